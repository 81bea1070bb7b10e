import { expect, test, vi } from 'vitest'
import { review } from '../../src/index.js'
import volumeMounts from '../../src/rules/volumes/volume-mounts.js'
import { asBuild, buildConfig, policyOf, reviewOf, secretVolume, withVolumes } from '../support/objects.js'

const doomed = withVolumes(secretVolume('A', 'a'), secretVolume('b', 'b', 'opt'))
const answer = (object, request = {}, keys = {}) =>
  review('validate', reviewOf(object, request), { policy: policyOf(keys) }).response

test('a denial lists every error with its field, remedy and rule, in the same words each time', () => {
  const { allowed, status } = answer(doomed)
  expect([allowed, status.code, status.reason]).toEqual([false, 403, 'Forbidden'])
  expect(status.message.split('\n')).toEqual([
    'this BuildConfig has 2 errors:',
    expect.stringMatching(/^- spec\S+volumes\[0\]\.name: .*"A".* Use at most 63 .* \[volume-name\]$/),
    '- spec.strategy.dockerStrategy.volumes[1].mounts[0].destinationPath: OpenShift refuses "opt", which is not absolute. Start it with "/". [destination-path]',
  ])
  expect(status.details.causes.map(({ field, message }) => `- ${field}: ${message}`)).toEqual(
    status.message.split('\n').slice(1),
  )
  expect(answer(doomed, { uid: 'another' }).status).toEqual(status)
})

test("warnings fit the API server's limits, and say how many are left out", () => {
  const fields = Array.from({ length: 200 }, (_, index) => [`é\n${'x'.repeat(70)}${index}`, 1])
  const { warnings } = answer(buildConfig(Object.fromEntries(fields)))
  expect(Buffer.byteLength(warnings.join(''))).toBeLessThanOrEqual(4096)
  expect(warnings.filter((warning) => warning.length > 256 || /\p{Cc}/u.test(warning))).toEqual([])
  expect(warnings.at(-1)).toMatch(/^\d+ more warnings/)
})

test.each([
  ['another kind', { kind: { group: 'shipwright.io', version: 'v1', kind: 'Build' } }],
  ['a deletion', { operation: 'DELETE' }],
  ['a subresource', { subResource: 'instantiate' }],
])('%s is allowed', (_, request) => expect(answer(doomed, request)).toEqual({ uid: 'a-uid', allowed: true }))

test('/mutate leaves BuildConfigs and updates alone', () => {
  const options = { policy: policyOf({ volumes: { defaults: [secretVolume('corp')] } }) }
  const patchOf = (object, request = {}) => review('mutate', reviewOf(object, request), options).response.patch
  expect(patchOf(asBuild(buildConfig()))).toBeTruthy()
  expect([patchOf(buildConfig()), patchOf(asBuild(buildConfig()), { operation: 'UPDATE' })]).toEqual([
    undefined,
    undefined,
  ])
})

test('audit annotations say what each mode did', () => {
  const rules = 'volume-name,destination-path'
  expect(answer(doomed).auditAnnotations).toEqual({ denied: rules })
  expect(answer(doomed, {}, { mode: 'warn' })).toMatchObject({
    allowed: true,
    warnings: { length: 2 },
    auditAnnotations: { 'would-deny': rules },
  })
  expect(answer(doomed, {}, { mode: 'audit' })).toEqual({
    uid: 'a-uid',
    allowed: true,
    auditAnnotations: { 'would-deny': rules },
  })
})

test('no user is exempt', () => {
  expect(
    answer(asBuild(doomed), { userInfo: { username: 'system:apiserver', groups: ['system:masters'] } }).allowed,
  ).toBe(false)
})

test('a bug in a rule denies, without its message, and the other rules still run', () => {
  const spy = vi.spyOn(volumeMounts, 'check').mockImplementation(() => {
    throw new TypeError('hunter2')
  })
  const [sound, { status }] = [answer(withVolumes(secretVolume('a'))), answer(doomed)]
  spy.mockRestore()
  expect(sound.status.message).toMatch(/failed in rule volume-mounts.*\[internal-error\]/)
  expect(status.message).toContain('[destination-path]')
  expect(status.message).not.toContain('hunter2')
})
