// The values that a chart leaves blank for its installer. Helm is given a placeholder for each, which then reads as unknown.
import { join } from 'node:path'
import { isRecord, type JsonRecord, recordOf, setOwn } from '../../../common/json.js'
import { valueAt } from '../../../common/path.js'
import { namesABuild } from '../../../manifests/kinds.js'
import { type ChartFolder, mapIn } from './chart-folder.js'

export interface Blank {
  path: string[]
  /** Whether the templates only ever print or require it. Filling any other may switch a part of the chart on. */
  isPrinted: boolean
  isRequired: boolean
  /** Whether a template that holds a build names it. */
  isNearBuild: boolean
}

export const ACTION = /\{\{(?:[^{}]|\{(?!\{)|\}(?!\})){1,2000}\}\}/g
const DECIDES = /(?<![.\w])(if|with|default|coalesce|empty|ternary|or|and|dict|list|hasKey|kindIs)\b|:=/
const TAKES_A_COLLECTION = /(?<![.\w])(range|toYaml|toJson|n?indent|join|merge\w*)\b/

export function merged(under: JsonRecord, over: JsonRecord): JsonRecord {
  const result = { ...under }
  for (const [key, value] of Object.entries(over)) {
    const below = valueAt(under, [key])
    setOwn(result, key, isRecord(value) && isRecord(below) ? merged(below, value) : value)
  }
  return result
}

const isBlank = (value: unknown): boolean => value === undefined || value === null || value === ''

export const leavesOf = (value: unknown, path: string[] = []): string[][] =>
  isRecord(value) ? Object.entries(value).flatMap(([key, child]) => leavesOf(child, [...path, key])) : [path]

/** How the templates use each name that ends a chain of fields. A `with` hides the start of the chain. */
function usesIn(chart: ChartFolder): {
  actions: Map<string, { action: string; isNearBuild: boolean }[]>
  named: Set<string>
} {
  const uses: ReturnType<typeof usesIn> = { actions: new Map(), named: new Set() }
  for (const text of chart.templateTexts) {
    const isNearBuild = namesABuild(text)
    for (const action of text.match(ACTION) ?? []) {
      for (const chain of action.replace(/"[^"]*"/g, '""').match(/(\.\w+)+/g) ?? []) {
        const leaf = chain.slice(chain.lastIndexOf('.') + 1)
        const known = uses.actions.get(leaf) ?? []
        known.push({ action: action.replace(/"[^"]*"/g, ''), isNearBuild })
        uses.actions.set(leaf, known)
        if (chain.startsWith('.Values.')) uses.named.add(chain.slice('.Values.'.length))
      }
    }
  }
  return uses
}

/** `given` are the values that the chart gets from outside: its parent's for it, or those of `--values`. */
export function blanksOf(chart: ChartFolder, given: JsonRecord[]): Blank[] {
  const values = given.reduce(merged, mapIn(join(chart.folder, 'values.yaml')))
  const { actions, named } = usesIn(chart)
  const paths = [...named].map((chain) => chain.split('.'))
  const parents = new Set(paths.flatMap((path) => path.map((_, depth) => path.slice(0, depth).join('.'))))
  const isOpen = (path: string[]): boolean =>
    !parents.has(path.join('.')) &&
    isBlank(valueAt(values, path)) &&
    path.every((_, depth) => isRecord(valueAt(values, path.slice(0, depth)) ?? {}))
  const own = [...paths, ...leavesOf(values)].filter(isOpen).flatMap((path): Blank[] => {
    const uses = actions.get(path.at(-1) ?? '') ?? []
    const isRequired = uses.some(({ action }) => /\brequired\b/.test(action))
    if (uses.length === 0 || (!isRequired && uses.some(({ action }) => TAKES_A_COLLECTION.test(action)))) return []
    const isPrinted = isRequired || !uses.some(({ action }) => DECIDES.test(action))
    return [{ path, isPrinted, isRequired, isNearBuild: uses.some(({ isNearBuild }) => isNearBuild) }]
  })
  const inherited = [...chart.subcharts]
    .filter(([, { isLibrary }]) => !isLibrary)
    .flatMap(([name, subchart]) =>
      blanksOf(subchart, [recordOf(values[name]), { global: recordOf(values.global) }]).map((blank) => ({
        ...blank,
        path: blank.path[0] === 'global' ? blank.path : [name, ...blank.path],
      })),
    )
  return [...own, ...inherited]
}

export const nested = (path: string[], value: unknown): JsonRecord =>
  recordOf(path.reduceRight((inner, key) => ({ [key]: inner }), value))

/** `git.uri` gets `__GIT_URI__`. */
export function markOf(path: string[]): string {
  const name = path.join('_').toUpperCase().replace(/\W/g, '_')
  return `__${name.replace(/^[^A-Z]/, 'X').slice(0, 40)}__`
}

export const placeholdersFor = (blanks: Blank[]): JsonRecord =>
  blanks.map(({ path }) => nested(path, markOf(path))).reduce(merged, {})
