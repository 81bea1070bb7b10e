// What is known of a value with a placeholder is judged, and nothing else of it.
import { expect, test } from 'vitest'
import { policyOf } from '../support/objects.js'
import { buildYaml, checked } from '../support/repositories.js'

const policy = policyOf({ volumes: { deniedSecrets: ['prod-*'], deniedDestinations: ['/opt/keys'] } })
const SOUND = { name: 'shop', volume: 'npm', secret: 'npm', destination: '/run/npm', image: 'quay.io/team/a:1' }

async function findingsOf(values, options = { policy }) {
  const { name, volume, secret, destination, image, kind = 'DockerImage' } = { ...SOUND, ...values }
  const source = { type: 'Secret', secret: { secretName: secret } }
  const strategy = {
    dockerStrategy: { volumes: [{ name: volume, source, mounts: [{ destinationPath: destination }] }] },
  }
  const text = buildYaml(`  output: {to: {kind: ${kind}, name: "${image}"}}`, `"${name}"`)
  return (await checked({ 'a.yaml': text.replace('{type: Docker}', JSON.stringify(strategy)) }, options)).findings
}

test.each([
  [{ destination: '../${X}/x' }, 'destination-path', '"../${X}/x", which is not absolute'],
  [{ destination: '/<dir>/a:b' }, 'destination-path', '"/<dir>/a:b", which holds ":"'],
  [{ destination: '${X}/a:b' }, 'destination-path', '"${X}/a:b", which holds ":"'],
  [{ destination: 'run/__DIR__' }, 'destination-path', 'not absolute'],
  [{ destination: '/opt/keys/${X}' }, 'destination-denied', '/opt/keys'],
  [{ name: '${APP}_web' }, 'object-name', '"${APP}_web"'],
  [{ volume: 'Npm-${X}' }, 'volume-name', '"Npm-${X}"'],
  [{ secret: '${A}_${B}' }, 'volume-object-name', '"${A}_${B}"'],
  [{ secret: 'prod-${X}' }, 'secret-denied', '"prod-${X}"'],
  [{ image: 'quay.io/Team/${X}:1' }, 'image-reference', '"quay.io/Team/${X}:1"'],
])('%j is wrong whatever fills it', async (values, rule, words) => {
  expect(await findingsOf(values)).toMatchObject([{ rule, severity: 'error', message: expect.stringContaining(words) }])
})

test.each([
  ...['${X}/x', '${X}x', '/a/.${X}./b', '/opt/${X}', '/opt/keys${X}', '${X:-/a}/b', 'TODO: a path'].map(
    (destination) => ({ destination }),
  ),
  ...['${A}-${B}', `${'a'.repeat(63)}\${X}`, 'a-${X}'].map((volume) => ({ volume })),
  ...['${R}/a@sha256:${D}', 'a@${D}', 'a${REST}', '${R}:${PORT}/a', '${R}/${N}-RC${V}', 'Reg${X}/a'].map((image) => ({
    image,
  })),
  { image: '${IMAGE}-dev', kind: 'ImageStreamTag' },
  { image: '${A}-${B}', kind: 'ImageStreamTag' },
  { secret: '${ENV}-npm' },
])('%j may be sound', async (values) => expect(await findingsOf(values)).toEqual([]))

test('a registry is judged where only the tag is unknown', async () => {
  const options = { policy: policyOf({ images: { allowedRegistries: ['quay.io/team'] } }) }
  expect(await findingsOf({ image: 'quay.io/${ORG}/a:1' }, options)).toEqual([])
  expect(await findingsOf({ image: 'quay.io/other/a:${TAG}' }, options)).toMatchObject([{ rule: 'registry-denied' }])
})
