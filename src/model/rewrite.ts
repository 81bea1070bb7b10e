// The walk over an object's keys and strings that Templates and placeholders share.
import { isList, isRecord, type JsonRecord, setOwn } from '../common/json.js'
import type { Path } from '../common/path.js'

export interface Site {
  /** Of the value, or of the map that has the key. It changes as the walk goes on, so copy it to keep it. */
  path: Path
  /** Whether `$X` and braces are the user's own language here. */
  isFree: boolean
}

export interface Rewriter {
  /** The strings that do not match are left alone. */
  concerns: RegExp
  key(text: string, site: Site): string
  value(text: string, site: Site): unknown
}

const FREE_TEXT = new Set([
  ...['dockerfile', 'jenkinsfile', 'script', 'command', 'args', 'value'],
  ...['annotations', 'status', 'data', 'stringData'],
])

/** With no quotes around it, YAML reads `{NAME}` as a map of one key. */
function bracedWord(map: JsonRecord): string | undefined {
  const [key, another] = Object.keys(map)
  return key && another === undefined && map[key] === null && /^[A-Z][A-Z0-9_]*$/.test(key) ? `{${key}}` : undefined
}

/** What holds no change is shared with `root`, not copied. */
export function rewrite(root: unknown, rewriter: Rewriter): unknown {
  const path: (string | number)[] = []

  function visitChild(step: string | number, value: unknown, isFree: boolean): unknown {
    path.push(step)
    const result = visit(value, isFree)
    path.pop()
    return result
  }

  function visit(value: unknown, isFree: boolean): unknown {
    if (typeof value === 'string')
      return rewriter.concerns.test(value) ? rewriter.value(value, { path, isFree }) : value
    if (isList(value)) return visitList(value, isFree)
    if (!isRecord(value)) return value
    const word = isFree ? undefined : bracedWord(value)
    return word && rewriter.concerns.test(word) ? rewriter.value(word, { path, isFree }) : visitMap(value, isFree)
  }

  function visitList(value: unknown[], isFree: boolean): unknown[] {
    let list = value
    value.forEach((item, index) => {
      const child = visitChild(index, item, isFree)
      if (child === item) return
      if (list === value) list = [...value]
      list[index] = child
    })
    return list
  }

  function visitMap(value: JsonRecord, isFree: boolean): JsonRecord {
    let map = value
    for (const written in value) {
      const key = rewriter.concerns.test(written) ? rewriter.key(written, { path, isFree }) : written
      const child = visitChild(key, value[written], isFree || FREE_TEXT.has(key))
      if (key === written && child === value[written]) continue
      if (map === value) map = { ...value }
      if (key !== written) delete map[written]
      setOwn(map, key, child)
    }
    return map
  }

  return visit(root, false)
}

/** How the engine is told of an unknown word in a Dockerfile or a key. */
export const unknownWord = (name: string): string => `{{${name}}}`
