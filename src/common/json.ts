export type JsonRecord = Record<string, unknown>

export const isRecord = (value: unknown): value is JsonRecord =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

export const isList = (value: unknown): value is unknown[] => Array.isArray(value)

export const recordOf = (value: unknown): JsonRecord => (isRecord(value) ? value : {})
export const listOf = (value: unknown): unknown[] => (isList(value) ? value : [])
export const textOf = (value: unknown): string => (typeof value === 'string' ? value : '')

/** Assigns any key, `__proto__` included, as plain data. */
export function setOwn(record: JsonRecord, key: string, value: unknown): void {
  if (key === '__proto__')
    Object.defineProperty(record, key, { value, enumerable: true, writable: true, configurable: true })
  else record[key] = value
}

/** Whether a value says nothing: `null`, `""`, `[]` or `{}`. */
export const isBlank = (value: unknown): boolean =>
  value === undefined ||
  value === null ||
  value === '' ||
  (typeof value === 'object' && Object.keys(value).length === 0)

/** Whether more than `most` values lie in a value. It stops there, and no depth can overflow the stack. */
export function holdsMoreThan(value: unknown, most: number): boolean {
  const open = [value]
  let count = 0
  const see = (child: unknown): void => {
    if (++count <= most && typeof child === 'object') open.push(child)
  }
  while (open.length > 0 && count <= most) {
    const next = open.pop()
    if (isList(next)) next.forEach(see)
    else if (isRecord(next)) for (const key in next) see(next[key])
  }
  return count > most
}

/** No depth can overflow the stack. */
export function isSameJson(one: unknown, other: unknown): boolean {
  const open = [[one, other]]
  for (const [mine, theirs] of open) {
    if (isList(mine) && isList(theirs) && mine.length === theirs.length) {
      for (const [index, item] of mine.entries()) open.push([item, theirs[index]])
    } else if (isRecord(mine) && isRecord(theirs) && Object.keys(mine).length === Object.keys(theirs).length) {
      for (const key in mine) open.push([mine[key], theirs[key]])
    } else if (mine !== theirs) return false
  }
  return true
}

export function typeName(value: unknown): string {
  if (value === null || value === undefined) return 'null'
  if (isList(value)) return 'a list'
  return isRecord(value) ? 'a map' : `a ${typeof value}`
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    // V8's message quotes the text, which may hold secrets.
    return undefined
  }
}

/** A Kubernetes object's name, or else its generateName. */
export function nameOfObject(object: unknown): string {
  const metadata = recordOf(recordOf(object).metadata)
  return textOf(metadata.name) || textOf(metadata.generateName)
}
