// What a shell makes of a word, as far as its variables are known.

import type { ParsedScript, Word, WordPart } from 'unbash'
import { LONGEST_VALUE } from '../../dockerfile/words.js'
import { cleaned, resolved } from '../paths.js'
import type { Secret } from '../secrets.js'

export interface Argument {
  /** Undefined where it is not known. */
  text: string | undefined
  /** Whether the text starts with an unknown folder, such as "$HOME". */
  hasUnknownRoot?: boolean
  secret?: Secret
}

export const UNKNOWN_ARGUMENT: Argument = { text: undefined }

/** The text, where all of it is known. */
export const plainText = (argument: Argument | undefined): string | undefined =>
  argument?.hasUnknownRoot ? undefined : argument?.text

export function pathOf({ text, hasUnknownRoot }: Argument, folder: string): string | undefined {
  if (!text) return undefined
  return hasUnknownRoot ? cleaned(text) : resolved(text, folder)
}

export interface Expander {
  variable(name: string): Argument
  /** Runs the script of a "$(...)", and gives the secret that it prints. */
  substitute(script: ParsedScript | undefined): Secret | undefined
}

export function joined(head: Argument, tail: Argument): Argument {
  const secret = head.secret ?? tail.secret
  if (head.text === '') return { ...tail, secret }
  if (head.text === undefined || tail.text === undefined || tail.hasUnknownRoot) return { text: undefined, secret }
  const text = head.text + tail.text
  const extendsRoot = head.hasUnknownRoot && !head.text.includes('/') && /^[^/]/.test(tail.text)
  return extendsRoot || text.length > LONGEST_VALUE ? { text: undefined, secret } : { ...head, text, secret }
}

function parameterOf(part: Extract<WordPart, { type: 'ParameterExpansion' }>, expander: Expander): Argument {
  const { parameter, prefix, index, operation } = part
  if (prefix) return UNKNOWN_ARGUMENT
  const value = expander.variable(parameter)
  if (!index && !operation) return value
  if (operation?.type !== 'Default' || index) return { text: undefined, secret: value.secret }
  const operand = expandWord(operation.operand, expander)
  if (operation.operator.endsWith('+')) return { text: undefined, secret: operand.secret }
  return plainText(value) ? value : { text: undefined, secret: value.secret ?? operand.secret }
}

function partOf(part: WordPart, expander: Expander, isQuoted: boolean): Argument {
  // Outside quotes, a value falls into words at its spaces.
  const unsplit = (value: Argument): Argument =>
    !isQuoted && /\s/.test(value.text ?? '') ? { text: undefined, secret: value.secret } : value
  switch (part.type) {
    case 'Literal':
    case 'SingleQuoted':
      return { text: part.value }
    case 'Glob':
      return { text: part.text }
    case 'DoubleQuoted':
      return partsOf(part.parts, expander, true)
    case 'SimpleExpansion':
      return unsplit(expander.variable(part.text.slice(1)))
    case 'ParameterExpansion':
      return unsplit(parameterOf(part, expander))
    case 'CommandExpansion':
    case 'ProcessSubstitution':
      return { text: undefined, secret: expander.substitute(part.script) }
    default:
      return UNKNOWN_ARGUMENT
  }
}

export const partsOf = (parts: readonly WordPart[], expander: Expander, isQuoted: boolean): Argument =>
  parts.reduce<Argument>((head, part) => joined(head, partOf(part, expander, isQuoted)), { text: '' })

/** `isQuoted` is for the value of an assignment, which is not split. */
export function expandWord(word: Word, expander: Expander, isQuoted = false): Argument {
  const value = word.parts ? partsOf(word.parts, expander, isQuoted) : { text: word.value }
  if (!word.text.startsWith('~') || value.text === undefined) return value
  const rest = { ...value, text: value.text.slice(1) }
  return /^~(\/|$)/.test(word.text)
    ? joined(expander.variable('HOME'), rest)
    : { text: undefined, secret: value.secret }
}
