// One simple command of a script, with its words expanded.

import type { Secret } from '../secrets.js'
import type { Scope } from './scope.js'
import { type Argument, plainText } from './words.js'

/** Whether a command runs, and what comes of its failure. */
export interface Flow {
  /** `sure` unless the step has failed before; `expected` after an "&&" that may be left; `maybe` in a branch or a loop. */
  reach: 'sure' | 'expected' | 'maybe'
  /** Whether its failure surely fails the step. */
  isDecisive: boolean
  /** Whether the script provides for its failure, as with "|| true" or `if`. */
  isTolerated: boolean
}

export const DECISIVE: Flow = { reach: 'sure', isDecisive: true, isTolerated: false }
export const MAYBE: Flow = { reach: 'maybe', isDecisive: false, isTolerated: false }

export interface Call {
  /** As written, but without "/bin/" or "/usr/bin/". */
  program: string
  args: Argument[]
  /** The variables that are set for this command alone. */
  assigned: ReadonlyMap<string, Argument>
  /** The secret on its standard input. */
  input: Secret | undefined
  flow: Flow
  scope: Scope
}

/** Whether what the command does has surely been done by the time that the next one runs. */
export const takesEffect = ({ flow }: Pick<Call, 'flow'>): boolean => flow.reach === 'sure' && !flow.isTolerated

export interface CommandLine {
  operands: Argument[]
  /** Whether any option matches. */
  has(pattern: RegExp): boolean
  /** The value of the last option that takes one and matches. */
  optionValue(pattern: RegExp): Argument | undefined
  /** False where a word could be any options. */
  isPlain: boolean
}

/** `takesValue` matches the options that the next word belongs to. */
export function commandLineOf(args: Argument[], takesValue?: RegExp): CommandLine {
  const options: { text: string; value?: Argument }[] = []
  const operands: Argument[] = []
  let hasEnded = false
  for (let index = 0; index < args.length; index++) {
    const text = hasEnded ? undefined : plainText(args[index])
    if (text === '--') hasEnded = true
    else if (!text || !/^-./.test(text)) operands.push(...args.slice(index, index + 1))
    else options.push({ text, value: takesValue?.test(text) ? args[++index] : undefined })
  }
  return {
    operands,
    has: (pattern) => options.some(({ text }) => pattern.test(text)),
    optionValue: (pattern) => options.findLast(({ text }) => pattern.test(text))?.value,
    isPlain: operands.every(
      ({ text, hasUnknownRoot }) => text !== undefined && (!hasUnknownRoot || text.includes('/')),
    ),
  }
}

/** The same call, where its failure is not certain to count. */
export const forgivenIf = (isForgiving: boolean, call: Call): Call =>
  isForgiving ? { ...call, flow: { ...call.flow, isDecisive: false } } : call

export const hasOddOptions = ({ has, isPlain }: CommandLine): boolean =>
  !isPlain || has(/^--(?!recursive|force|verbose)/)
export const isRecursive = ({ has }: CommandLine): boolean => has(/^-[a-zA-Z]*[rRa]|^--(recursive|archive)/)
