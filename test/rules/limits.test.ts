// What lies beyond a limit is unknown, so each fault is found up to its limit, and not after it.
import { expect, test } from 'vitest'
import { BASE } from '../support/dockerfile-rows.js'
import { buildConfig, inlineBuild, ruleIds, secretVolume } from '../support/objects.js'

const input = (index, destinationDir = `in${index}`) => ({ configMap: { name: `c${index}` }, destinationDir })
const inputs = (length) => Array.from({ length }, (_, index) => input(index))
const path = (length) => `${'a/'.repeat(length).slice(0, length - 1)}b`
const withVolume = (steps) => inlineBuild(`${BASE}\n${steps}`, { volumes: [secretVolume('v', 'v', '/v')] })

const watching = (length) =>
  buildConfig({
    strategy: { dockerStrategy: { from: { kind: 'ImageStreamTag', namespace: 'n'.repeat(length - 3), name: 'a:1' } } },
    triggers: [{ type: 'ImageChange' }, { type: 'ImageChange' }],
  })

test.each([
  ['the length of a source', 255, 'copy-source-missing', (length) => inlineBuild(`${BASE}\nCOPY ${path(length)} /a`)],
  [
    'the number of sources',
    200,
    'copy-source-missing',
    (count) => inlineBuild(`${BASE}\nCOPY ${'in0 '.repeat(count - 1)}absent /a/`, {}, { configMaps: inputs(1) }),
  ],
  [
    'the number of inputs',
    20,
    'copy-source-missing',
    (count) => inlineBuild(`${BASE}\nCOPY absent /a`, {}, { configMaps: inputs(count) }),
  ],
  [
    "the length of an input's folder",
    255,
    'copy-source-missing',
    (length) => inlineBuild(`${BASE}\nCOPY absent /a`, {}, { configMaps: [input(0, path(length))] }),
  ],
  [
    'the number of RUNs of five words',
    1000,
    'run-writes-volume',
    (count) => withVolume(`${'RUN touch /a\n'.repeat(count - 1)}RUN touch /v/a`),
  ],
  [
    'the length of a written path',
    255,
    'run-writes-volume',
    (length) => withVolume(`RUN touch /v/${path(length - 3)}`),
  ],
  ['the length of a watched tag', 1000, 'trigger-image-change', watching],
])('%s counts up to %i', (_, limit, rule, make) => {
  expect(ruleIds(make(limit))).toContain(rule)
  expect(ruleIds(make(limit + 1))).not.toContain(rule)
})
