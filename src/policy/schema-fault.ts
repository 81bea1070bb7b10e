// The validator's account of a policy, in the words of its author.
import type { ErrorObject } from 'ajv'
import { isList, listOf, recordOf, typeName } from '../common/json.js'
import { childOf, type Path } from '../common/path.js'
import { hint, likelySpelling } from '../common/suggest.js'
import { either, quote } from '../common/text.js'
import { PolicyFault, suggestion } from './fault.js'

const TYPES: Record<string, string> = {
  object: 'a map',
  array: 'a list',
  string: 'a string',
  integer: 'a whole number',
  boolean: 'a boolean',
}

function pathOf(pointer: string, file: unknown): Path {
  let parent = file
  return pointer
    .split('/')
    .slice(1)
    .map((token) => {
      const step = isList(parent) ? Number(token) : token.replaceAll('~1', '/').replaceAll('~0', '~')
      parent = childOf(parent, step)
      return step
    })
}

/** The keys of a map's schema. */
const keysOf = (schema: unknown): string[] => Object.keys(recordOf(recordOf(schema).properties))

export const unknownKey = (path: Path, key: string, keys: string[]): PolicyFault =>
  new PolicyFault([...path, key], `unknown key; ${hint(key, keys, `use ${either(keys)}`)}`)

/** A key that belongs one level down is placed there; any other is matched by its spelling. */
function misplacedKey(path: Path, key: string, schema: unknown): PolicyFault {
  const sections = Object.entries(recordOf(recordOf(schema).properties))
  const [section] = sections.find(([, inner]) => keysOf(inner).includes(key)) ?? []
  return section
    ? new PolicyFault([...path, key], `unknown key; did you mean ${section}.${key}?`)
    : unknownKey(path, key, keysOf(schema))
}

/** What people write for a value, and is too far from it to pass for a typing mistake. */
const SYNONYMS = new Map(Object.entries({ warn: 'warning', warning: 'warn', deny: 'enforce', dryrun: 'audit' }))

export function wrongChoice(written: unknown, choices: readonly string[]): string {
  if (typeof written !== 'string') return `must be ${either(choices)}, not ${typeName(written)}`
  const meant = SYNONYMS.get(written.toLowerCase()) ?? written
  return `must be ${either(choices)}, not ${quote(written)}${suggestion(meant, choices)}`
}

function wrongType(written: unknown, types: string[]): string {
  const needsQuotes = types.includes('string') && typeof written !== 'object'
  return `must be ${either(types.map((type) => TYPES[type] ?? type))}, not ${typeName(written)}${needsQuotes ? ': quote it' : ''}`
}

export function schemaFault(
  { instancePath, keyword, params, data, parentSchema }: ErrorObject,
  file: unknown,
): PolicyFault {
  const path = pathOf(instancePath, file)
  if (keyword === 'required' || keyword === 'additionalProperties') {
    // A misspelt key is the likelier cause of a missing one.
    const unknown = Object.keys(recordOf(data)).find((key) => !keysOf(parentSchema).includes(key))
    if (unknown !== undefined && (keyword !== 'required' || likelySpelling(unknown, [params.missingProperty])))
      return misplacedKey(path, unknown, parentSchema)
    return new PolicyFault([...path, params.missingProperty], 'is required')
  }
  if (keyword === 'enum')
    return new PolicyFault(path, wrongChoice(data, listOf(params.allowedValues).filter(Boolean).map(String)))
  if (keyword === 'type') return new PolicyFault(path, wrongType(data, [params.type].flat()))
  return new PolicyFault(path, keyword === 'minimum' ? 'may not be negative' : 'may not be empty')
}
