// The values that would switch a chart's builds on, read from the conditions around them.
import { join } from 'node:path'
import { type JsonRecord, listOf, recordOf, textOf } from '../../../common/json.js'
import { valueAt } from '../../../common/path.js'
import { textIn } from '../../read.js'
import { ACTION, markOf, merged, nested } from './blanks.js'
import { type ChartFolder, mapIn } from './chart-folder.js'

export const DECLARES_BUILD = /^[ -]{0,40}kind: *["']?Build(Config)?\b|buildgate\.dev\/build["']?:/m

interface Block {
  /** Empty for a `range`, a `with` or a `define`. */
  condition: string
  isElse: boolean
}

/** The blocks that are open at each build of a template. */
function guardsIn(text: string): Block[] {
  const [open, guards]: [Block[], Set<Block>] = [[], new Set()]
  let done = 0
  for (const { 0: action, index } of text.matchAll(ACTION)) {
    if (DECLARES_BUILD.test(text.slice(done, index))) for (const block of open.slice(0, 20)) guards.add(block)
    done = index + action.length
    const [, word = '', rest = ''] = /^\{\{-?\s*(else if|\w+)(.*)/s.exec(action) ?? []
    const closed = /^(end|else)/.test(word) ? open.pop() : undefined
    if (word === 'else') open.push({ condition: closed?.condition ?? '', isElse: true })
    else if (word.endsWith('if')) open.push({ condition: rest, isElse: false })
    else if (/^(range|with|define|block)$/.test(word)) open.push({ condition: '', isElse: false })
  }
  return [...guards]
}

const TEST = /(?:\b(not|eq|ne)[ (]{1,5})?\$?\.Values\.([\w.]+)(?: +("[^"]*"|true|false))?/g

/** The value that makes one test of a condition come out as wanted, or undefined if it does already. */
function valueFor([, operator, chain = '', operand]: string[], isElse: boolean, value: unknown): unknown {
  const isWanted = (operator === 'not' || operator === 'ne') === isElse
  if (operator === 'eq' || operator === 'ne') {
    const wanted = operand?.startsWith('"') ? operand.slice(1, -1) : operand === 'true'
    return operand && isWanted && value !== wanted ? wanted : undefined
  }
  if (typeof value === 'boolean') return value === isWanted ? undefined : isWanted
  return isWanted && !value ? markOf(chain.split('.')) : undefined
}

const neededBy = ({ condition, isElse }: Block, values: JsonRecord): JsonRecord[] =>
  [...condition.matchAll(TEST)].flatMap((test) => {
    const path = (test[2] ?? '').split('.')
    const needed = valueFor(test, isElse, valueAt(values, path))
    return needed === undefined ? [] : [nested(path, needed)]
  })

const declaresBuild = ({ family }: ChartFolder): boolean =>
  family.some(({ templates }) => templates.some((file) => DECLARES_BUILD.test(textIn(file))))

/** A dependency is switched by the values that its `condition` and its `tags` name. */
function neededFor({ condition, tags }: JsonRecord, values: JsonRecord): JsonRecord[] {
  const conditions = textOf(condition).split(',')
  const paths = [
    ...conditions.map((path) => path.trim().split('.')),
    ...listOf(tags).map((tag) => ['tags', textOf(tag)]),
  ]
  return paths.filter((path) => valueAt(values, path) === false).map((path) => nested(path, true))
}

/** Empty where no build is switched off. `given` are the values that the chart gets from outside. */
export function switchesOf(chart: ChartFolder, given: JsonRecord[]): JsonRecord {
  const values = given.reduce(merged, mapIn(join(chart.folder, 'values.yaml')))
  const own = chart.templates.flatMap((file) => guardsIn(textIn(file))).flatMap((guard) => neededBy(guard, values))
  const inherited = [...chart.subcharts].flatMap(([key, subchart]) => {
    if (!declaresBuild(subchart)) return []
    const entry = chart.dependencies.find(({ name, alias }) => (alias ?? name) === key) ?? {}
    const passed = [recordOf(values[key]), { global: recordOf(values.global) }]
    const { global, ...inner } = switchesOf(subchart, passed)
    const effective = merged({ [key]: mapIn(join(subchart.folder, 'values.yaml')) }, values)
    return [
      ...neededFor(entry, effective),
      global ? { global } : {},
      Object.keys(inner).length > 0 ? { [key]: inner } : {},
    ]
  })
  return [...own, ...inherited].reduce(merged, {})
}
