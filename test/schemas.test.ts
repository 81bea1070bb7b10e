import { readFileSync } from 'node:fs'
import { Ajv } from 'ajv'
import { expect, test } from 'vitest'
import { generatedFiles } from '../scripts/schema/outputs.js'
import { bases, cases, patched } from './support/objects.js'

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

test('the policy schema takes the recorded policies', () => {
  const isPolicy = compile('policy')
  expect([cases('policy').every(({ policy }) => isPolicy(policy)), isPolicy({ kind: 'Policy' })]).toEqual([true, false])
})

test('OpenAPI v2 and v3 give the same files, with no descriptions and no `required`', () => {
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
  expect(v2['schemas/buildconfig.json']).not.toMatch(/prose|required|foreign/)
  expect(v2['schemas/buildconfig.json']).toContain('2147483647')
  expect(() => generatedFiles({ definitions: {} })).toThrow('does not define BuildConfig')
})
