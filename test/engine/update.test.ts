import { expect, test } from 'vitest'
import { validate } from '../../src/index.js'
import { buildConfig, secretVolume, verdictOf, withVolumes } from '../support/objects.js'

const good = secretVolume('good')
const climbing = secretVolume('bad', 'bad', '/opt/../etc')
const unmounted = (name) => ({ ...secretVolume(name), mounts: [] })
const secret = secretVolume('one', 'shop')
const configMap = { ...secretVolume('two'), source: { type: 'ConfigMap', configMap: { name: 'shop' } } }

test.each([
  ['an old error', [climbing], [climbing, good], 'warn'],
  ['an old error, reordered', [climbing, good], [good, climbing], 'warn'],
  ['an old collision, reordered', [secret, configMap], [configMap, good, secret], 'warn'],
  ['an old missing field, reordered', [unmounted('a'), good], [good, unmounted('a')], 'warn'],
  ['a mended error', [climbing], [good], 'allow'],
  ['a new error', [good], [good, climbing], 'deny'],
  ['another bad value in the same field', [climbing], [secretVolume('bad', 'bad', '/opt/../root')], 'deny'],
  ['the same fault in another volume', [unmounted('a')], [secretVolume('a'), unmounted('b')], 'deny'],
  [
    'a third party to an old collision',
    [secret, configMap],
    [secret, configMap, secretVolume('three', 'shop')],
    'deny',
  ],
])('%s', (_, before, after, verdict) => {
  expect(verdictOf(validate(withVolumes(...after), { oldObject: withVolumes(...before) }))).toBe(verdict)
})

test('lowering a limit further below its request is a new error', () => {
  const limited = (memory) => buildConfig({ resources: { requests: { memory: '2Gi' }, limits: { memory } } })
  expect(verdictOf(validate(limited('1Gi'), { oldObject: limited('1Gi') }))).toBe('warn')
  expect(verdictOf(validate(limited('1Mi'), { oldObject: limited('1Gi') }))).toBe('deny')
})
