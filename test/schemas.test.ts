import { readFileSync } from 'node:fs'
import { Ajv } from 'ajv'
import { expect, test } from 'vitest'
import { chartFiles } from '../scripts/schema/chart.js'
import { generatedFiles } from '../scripts/schema/outputs.js'
import { SHAPES } from '../src/generated/validators.js'
import { RULES } from '../src/rules/index.js'
import { bases, buildConfig, cases, patched } from './support/objects.js'

const compile = (name) =>
  new Ajv({ allowUnionTypes: true }).compile(JSON.parse(readFileSync(`schemas/${name}.json`, 'utf8')))
const schemas = { BuildConfig: compile('buildconfig'), Build: compile('build') }
const fits = (object) => schemas[object.kind](object)

test('the schemas stand alone, and take every object that OpenShift runs', () => {
  const all = bases()
  const admitted = cases('sweep')
    .filter((item) => item.expect === 'admit')
    .map(({ base, patch }) => patched(all[base], patch))
  expect(admitted.length).toBeGreaterThan(500)
  expect(admitted.filter((object) => !fits(object))).toEqual([])
})

test.each([
  'name-upper',
  'name-64',
  'path-relative',
  'path-colon',
  'path-dotdot-inside',
  'mounts-empty',
  'host-path',
  'type-mismatch',
  'two-sources',
  'no-source',
])('they hold what the reference says in prose: %s', (id) =>
  expect(fits(cases('builds').find((item) => item.id === id).object)).toBe(false),
)

test.each([
  [{ runPolicy: 'SerialLatestOnly' }, true],
  [{ runPolicy: '' }, true],
  [{ runPolicy: null }, true],
  [{ runPolicy: 'serial' }, false],
  [{ triggers: [{ type: 'imageChange' }] }, true],
  [{ strategy: { dockerStrategy: { imageOptimizationPolicy: 'Squash' } } }, false],
  [{ strategy: { type: 'docker', dockerStrategy: {} } }, true],
])('an editor, given %j, accepts it: %s', (spec, isAccepted) => expect(fits(buildConfig(spec))).toBe(isAccepted))

test("an editor gets a description of each of OpenShift's fields, and the decoder gets types alone", () => {
  const { definitions } = JSON.parse(readFileSync('schemas/buildconfig.json', 'utf8'))
  const { properties } = definitions.BuildConfigSpec
  expect(Object.keys(properties).filter((name) => !properties[name].description)).toEqual([])
  expect(definitions.BuildStrategy.properties.type.anyOf[0].enum).toContain('Docker')
  expect(JSON.stringify(SHAPES)).not.toMatch(/"(enum|anyOf|description)":/)
})

test('the policy schema takes the recorded policies', () => {
  const isPolicy = compile('policy')
  expect([cases('policy').every(({ policy }) => isPolicy(policy)), isPolicy({ kind: 'Policy' })]).toEqual([true, false])
})

test("the chart's copy of the policy's schema and of the rule ids is current", () => {
  for (const [file, content] of Object.entries(chartFiles(RULES))) expect(readFileSync(file, 'utf8')).toBe(content)
})

test('OpenAPI v2 and v3 give the same files, with their descriptions and no `required`', () => {
  const name = (kind) => `com.github.openshift.api.build.v1.${kind}`
  const definitions = (link) => ({
    'io.shipwright.v1.Build': { properties: { foreign: { type: 'string' } } },
    [name('BuildConfig')]: { description: 'prose', required: ['spec'], properties: { spec: link(name('Build')) } },
    [name('Build')]: { properties: { count: { type: 'integer', format: 'int32' } } },
    [name('BuildVolume')]: { properties: { name: { type: 'string' } } },
  })
  const v2 = generatedFiles({ definitions: definitions((target) => ({ $ref: `#/definitions/${target}` })) })
  expect(
    generatedFiles({
      components: { schemas: definitions((target) => ({ allOf: [{ $ref: `#/components/schemas/${target}` }] })) },
    }),
  ).toEqual(v2)
  expect(v2['schemas/buildconfig.json']).not.toMatch(/required|foreign/)
  expect(JSON.parse(v2['schemas/buildconfig.json']).description).toBe('prose')
  expect(v2['schemas/buildconfig.json']).toContain('2147483647')
  expect(() => generatedFiles({ definitions: {} })).toThrow('does not define BuildConfig')
})
