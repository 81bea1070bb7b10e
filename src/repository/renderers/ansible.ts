// The objects that the `k8s` tasks of a playbook or a role define in place.
import { isList, isRecord, type JsonRecord, listOf, recordOf } from '../../common/json.js'
import type { Path } from '../../common/path.js'
import { valuesIn } from '../../syntax/parse.js'
import { jinjaReadings, unmasked } from './jinja.js'

export interface TaskDefinition {
  value: JsonRecord
  /** From the play or the task. */
  path: Path
  /** The same object where a template's conditions go the other way. */
  alternative?: JsonRecord
}

const MODULE = /^(\w+\.\w+\.)?(k8s|k8s_raw|openshift_raw)$/
const TASK_LISTS = ['pre_tasks', 'tasks', 'post_tasks', 'handlers', 'block', 'rescue', 'always']
const DEFINITION_KEYS = ['definition', 'resource_definition', 'inline']

/** The module's own arguments give what the definition leaves out. */
function completed(object: JsonRecord, { kind, api_version = 'v1', name, namespace }: JsonRecord): JsonRecord {
  const stated = (fields: JsonRecord): JsonRecord =>
    Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined))
  const metadata = { ...stated({ name, namespace }), ...recordOf(object.metadata) }
  return { ...stated({ kind, apiVersion: api_version }), ...object, metadata }
}

function objectsIn(value: unknown, options: JsonRecord, path: Path): TaskDefinition[] {
  if (isList(value)) return value.flatMap((item, index) => objectsIn(item, options, [...path, index]))
  return isRecord(value) ? [{ value: completed(value, options), path }] : []
}

function definedBy(options: JsonRecord, path: Path): TaskDefinition[] {
  const key = DEFINITION_KEYS.find((name) => name in options)
  if (key === undefined || options.state === 'absent' || options.state === 'patched') return []
  const written = options[key]
  if (typeof written !== 'string') return objectsIn(written, options, [...path, key])
  // Ansible renders a text as a template before the module parses it.
  const [first = [], second = []] = jinjaReadings(written).map((text) =>
    valuesIn(text).flatMap(([value, steps]) => objectsIn(unmasked(value), options, [...path, key, ...steps])),
  )
  return first.map((definition, index) => ({ ...definition, alternative: second[index]?.value }))
}

export function definitionsIn(task: JsonRecord, path: Path = []): TaskDefinition[] {
  return Object.keys(task).flatMap((key) => {
    if (MODULE.test(key)) return definedBy(recordOf(task[key]), [...path, key])
    if (!TASK_LISTS.includes(key)) return []
    return listOf(task[key]).flatMap((inner, index) => definitionsIn(recordOf(inner), [...path, key, index]))
  })
}
