// The steps that buildah reads in an edited Dockerfile, each with the way back to what the user wrote.

import { firstPast } from '../../common/search.js'
import type { EditedLine, LineOrigin } from './edits.js'
import { textOfLines } from './edits.js'
import type { Instruction } from './instruction.js'
import type { Line } from './lines.js'
import { linesOf } from './lines.js'
import type { Span, Word } from './words.js'

export interface Step extends Instruction, Omit<EditedLine, 'text'> {
  /** Whether an ONBUILD of an earlier stage brought it here. */
  isTriggered: boolean
}

/** Whether buildah finds the words where the platform did. A flag that loses its quotes may fall into several words. */
export function keepsItsWords({ keyword, flags }: Instruction, origin: LineOrigin): boolean {
  if (typeof origin === 'string') return false
  const written = origin.instruction
  return written.keyword === keyword && written.flags.every(({ text }, index) => text === flags[index]?.text)
}

/** The text is parsed anew, as buildah does, since an edit can join two lines or split a word. */
export function stepsOf(edited: EditedLine[]): Step[] {
  let length = 0
  const ends = edited.map(({ text }) => (length += text.length + 1))
  return linesOf(textOfLines(edited), false).map(({ instruction, locate }) => {
    const { start } = locate({ start: 0, end: 1 })
    const {
      origin = 'builder',
      substitutes,
      env,
    } = edited[firstPast(ends.length, (index) => (ends[index] ?? 0) > start)] ?? {}
    const kept = substitutes && keepsItsWords(instruction, origin) ? substitutes : undefined
    return Object.assign(instruction, { origin, substitutes: kept, env, isTriggered: false })
  })
}

/** The first line that ends in a backslash only once it is edited, and so swallows the next. */
export function swallowingLine(edited: EditedLine[]): Line | undefined {
  for (const { text, origin } of edited)
    if (typeof origin === 'object' && text.replaceAll(/[ \t\r]/g, '').endsWith('\\')) return origin
  return undefined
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
