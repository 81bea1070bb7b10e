import { type JsonRecord, listOf, recordOf, textOf } from '../common/json.js'
import type { Inventory } from '../rules/rule.js'

/** Whether something else adds keys to it once it is in a cluster. */
function isFilledLater({ type, metadata, keys }: JsonRecord): boolean {
  const { labels, annotations } = recordOf(metadata)
  const marks = [...Object.keys(recordOf(labels)), ...Object.keys(recordOf(annotations))]
  return (
    type === 'kubernetes.io/service-account-token' ||
    marks.some((mark) => mark.includes('openshift.io/inject-')) ||
    listOf(keys).length === 0 ||
    listOf(keys).some((key) => /[${]/.test(textOf(key)))
  )
}

/** The keys of the Secrets and ConfigMaps among the checked files. */
export class FileInventory implements Inventory {
  /** By kind and name, then by namespace. Where overlays define one object twice, a key in either counts. */
  readonly #objects = new Map<string, Map<string, Set<unknown>>>()

  add(holder: JsonRecord): void {
    const metadata = recordOf(holder.metadata)
    const written = textOf(metadata.namespace)
    // Copied, since a slice of a file's text would keep all of it in memory.
    const [id = '', namespace = '', ...keys] = JSON.parse(
      JSON.stringify([
        `${holder.kind}/${textOf(metadata.name)}`,
        /[${]/.test(written) ? '' : written,
        ...listOf(holder.keys),
      ]),
    )
    const namespaces = this.#objects.get(id) ?? new Map<string, Set<unknown>>()
    const known = namespaces.get(namespace) ?? new Set()
    for (const key of keys) known.add(key)
    if (isFilledLater(holder)) known.add(ANY_KEY)
    this.#objects.set(id, namespaces.set(namespace, known))
  }

  lacksKey(type: string, name: string, namespace: string, key: string): boolean {
    const candidates = [...(this.#objects.get(`${type}/${name}`) ?? [])].filter(
      ([own]) => !own || !namespace || own === namespace,
    )
    return candidates.length > 0 && candidates.every(([, keys]) => !keys.has(key) && !keys.has(ANY_KEY))
  }
}

const ANY_KEY = Symbol('any key')
