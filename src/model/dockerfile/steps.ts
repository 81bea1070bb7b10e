// The builder parses a Dockerfile, edits it and writes it back, and buildah parses that anew. Steps are what buildah reads.
import { firstPast } from '../../common/search.js'
import type { BuildPostCommitSpec } from '../../generated/api.js'
import { type Instruction, KEYWORDS } from './instruction.js'
import { type Line, linesOf } from './lines.js'
import type { Span, Word } from './words.js'

export interface Step extends Instruction {
  /** The line that it was written as, or what the builder made it for. */
  origin: Line | 'postCommit' | 'builder'
  /** Whether an ONBUILD of an earlier stage brought it here. */
  isTriggered: boolean
  /** Whether this is the FROM that the builder took for the last, before it wrote the file back. */
  isLastFrom?: boolean
}

const KEPT_AS_TYPED = new Set(['ENV', 'LABEL', 'HEALTHCHECK'])

function writtenBack({ text, keyword, flags, rest, json, trigger }: Instruction): string {
  if (KEPT_AS_TYPED.has(keyword)) return text
  const head = [keyword, ...flags.map((flag) => flag.text)].join(' ')
  if (trigger)
    return `${head} ${trigger.keyword === 'ONBUILD' ? rest.text : writtenBack({ ...trigger, text: rest.text })}`
  // An ARG loses a backslash that has nothing to escape.
  if (keyword === 'ARG') return `${head} ${rest.text.replace(/\\(.?)/gs, (pair, escaped) => escaped && pair)}`
  if (json) return `${head} ${json.length > 0 ? JSON.stringify(json) : 'null'}`
  return KEYWORDS.has(keyword) ? `${head} ${rest.text}` : head
}

/** The ARGs above the first FROM are kept as they were typed. */
function textsOf(lines: Line[]): { text: string; origin: Line }[] {
  const first = lines.findIndex(({ instruction }) => instruction.keyword !== 'ARG')
  return lines.map((origin, index) => ({
    text: index < first ? origin.instruction.text : writtenBack(origin.instruction),
    origin,
  }))
}

/** The builder trims a line, and drops the escape directive. Either can leave a backslash that joins the next line to it. */
export const swallowingLine = (lines: Line[]): Line | undefined =>
  textsOf(lines).find(({ text }) => text.replaceAll(/[ \t\r]/g, '').endsWith('\\'))?.origin

/** Whether buildah finds the words where the builder did. A flag that loses its quotes may fall into several words. */
export function keepsItsWords({ origin, keyword, flags }: Step): boolean {
  if (typeof origin === 'string') return false
  const written = origin.instruction
  return written.keyword === keyword && written.flags.every(({ text }, index) => text === flags[index]?.text)
}

/** What follows RUN. The builder quotes nothing, and turns line breaks into spaces. */
export function hookCommand({ script, command = [], args = [] }: BuildPostCommitSpec = {}): string {
  return script ? `/bin/sh -ic '${[script, ...args].join(' ')}'` : [...command, ...args].join(' ').trim()
}

export const stageNameOf = ({ args: [, as, name] }: Instruction): string | undefined =>
  as?.text.toUpperCase() === 'AS' ? name?.text : undefined

interface Draft {
  text: string
  origin: Step['origin']
}

/** The builder appends its own ENV and LABEL, and runs the hook in a stage of its own. */
function drafted(lines: Line[], hook: string): Draft[] {
  const drafts: Draft[] = textsOf(lines)
  drafts.push({ text: 'LABEL "io.openshift.build.name"="name"', origin: 'builder' })
  const last = lines.findLastIndex(({ instruction }) => instruction.keyword === 'FROM')
  const [from, draft] = [lines[last]?.instruction, drafts[last]]
  if (!hook || !from || !draft) return drafts
  const name = stageNameOf(from) ?? 'appimage'
  if (from.args.length <= 1) draft.text += `${from.args.length === 0 ? 'scratch' : ''} as ${name}`
  const run = linesOf(`RUN ${hook.replaceAll('\n', ' ')}`, false).map(({ instruction }) => writtenBack(instruction))
  const again: Draft = { text: `FROM ${name}`, origin: 'builder' }
  return [...drafts, again, { text: run.join(), origin: 'postCommit' }, again]
}

export function stepsOf(lines: Line[], hook: string): Step[] {
  const drafts = drafted(lines, hook)
  const lastFrom = lines.findLast(({ instruction }) => instruction.keyword === 'FROM')
  let length = 0
  const ends = drafts.map(({ text }) => (length += text.length + 1))
  return linesOf(drafts.map(({ text }) => text).join('\n'), false).map(({ instruction, locate }) => {
    const { start } = locate({ start: 0, end: 1 })
    const draft = drafts[firstPast(ends.length, (index) => (ends[index] ?? 0) > start)]
    const origin = draft?.origin ?? 'builder'
    return Object.assign(instruction, { origin, isTriggered: false, isLastFrom: origin === lastFrom })
  })
}

/** A word of a step, or a part of one that starts at `offset` in its text. */
export interface Part {
  word: Word
  text: string
  offset: number
}

export const whole = (word: Word): Part => ({ word, text: word.text, offset: 0 })

/** Where a part stands in the file, if it stands there in one piece. */
export function spanOf({ origin, isTriggered, flags, args }: Step, { word, text, offset }: Part): Span | undefined {
  if (typeof origin === 'string' || text === '') return undefined
  const written = (isTriggered && origin.instruction.trigger) || origin.instruction
  if (written.flags.length !== flags.length) return undefined
  // Words are in order, so that one is found by its offset.
  const [own, theirs] =
    word.start < (args[0]?.start ?? Number.POSITIVE_INFINITY) ? [flags, written.flags] : [args, written.args]
  const typed = theirs[firstPast(own.length, (index) => (own[index]?.start ?? 0) >= word.start)]
  // Quotes that the builder drops only ever shift a part to the right.
  const found = typed ? written.text.slice(typed.start, typed.end).indexOf(text, offset) : -1
  return typed && found >= 0
    ? origin.locate({ start: typed.start + found, end: typed.start + found + text.length })
    : undefined
}
