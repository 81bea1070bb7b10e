// The parts of the chart that repeat the policy's schema and the ids of the rules.
import { readFileSync } from 'node:fs'
import { APPENDED_KEYS } from '../../src/policy/joined-files.js'
import type { Definitions, Schema } from './schema.js'

const VALUES_SCHEMA = 'deploy/chart/values.schema.json'

/** Less the prose. A field may have such a name too, but is then no string. */
const read = (file: string): Schema =>
  JSON.parse(readFileSync(file, 'utf8'), (key, value) =>
    key === 'description' && typeof value === 'string' ? undefined : value,
  )

/** `definitions` in the values' schema is generated, and the rest of it is written by hand. */
export function chartFiles(rules: readonly { id: string; locked?: boolean }[]): Record<string, string> {
  const { properties = {}, definitions } = read('schemas/policy.json')
  const { namespaces = {}, apiVersion = {}, kind = {} } = properties
  const ids = rules.flatMap(({ id, locked }) => (locked ? [] : id)).sort()
  const record = (fields: Definitions): Schema => ({ type: 'object', additionalProperties: false, properties: fields })
  const lists = Object.fromEntries(
    APPENDED_KEYS.map((key) => [key, { $ref: `#/definitions/Policy/properties/${key}` }]),
  )
  const generated = {
    Policy: record(properties),
    IncludedPolicy: record({ apiVersion, kind, ...lists }),
    LabelSelector: namespaces.items?.properties?.selector,
    BuiltInRule: { enum: ids },
    ...definitions,
  }
  return {
    [VALUES_SCHEMA]: `${JSON.stringify({ ...read(VALUES_SCHEMA), definitions: generated }, null, 2)}\n`,
    'deploy/chart/files/rule-ids.txt': `${ids.join('\n')}\n`,
  }
}
