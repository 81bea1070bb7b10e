// One logical line, taken apart as imagebuilder does.
import { isList, parseJson } from '../../common/json.js'
import { spanAt } from '../../common/json-spans.js'
import { isSpace, pastSpace, splitWords, type Word } from './words.js'

export const KEYWORDS: ReadonlySet<string> = new Set(
  'ADD ARG CMD COPY ENTRYPOINT ENV EXPOSE FROM HEALTHCHECK LABEL MAINTAINER ONBUILD RUN SHELL STOPSIGNAL USER VOLUME WORKDIR'.split(
    ' ',
  ),
)

export interface Instruction {
  /** The whole line, which the words' offsets are in. */
  text: string
  /** In capitals, whether or not it is a known one. */
  keyword: string
  /** Without their quotes and backslashes. */
  flags: Word[]
  /** All that follows the flags. */
  rest: Word
  args: Word[]
  /** Present for the form `["a", "b"]`. */
  json?: unknown[]
  /** What an ONBUILD runs in later stages. */
  trigger?: Instruction
}

const TAKES_JSON = new Set(['ADD', 'COPY', 'VOLUME', 'RUN', 'CMD', 'ENTRYPOINT', 'SHELL'])
const TAKES_LIST = new Set(['ADD', 'COPY', 'VOLUME', 'FROM', 'EXPOSE', 'HEALTHCHECK'])
const TAKES_PAIRS = new Set(['ARG', 'ENV', 'LABEL'])
const BARE_WORD = /[^\t\v\f\r ]*/y

/** Flags are split by bytes, so a character such as "à", whose last byte is a space in Latin-1, ends one too. */
function endsFlag(character: string): boolean {
  const code = character.charCodeAt(0)
  return code < 0x80 ? isSpace(character) : (code & 0x3f) === 0x05 || (code & 0x3f) === 0x20
}

function flagAt(line: string, start: number): Word {
  let [text, end, openQuote] = ['', start, '']
  while (end < line.length && (openQuote || !endsFlag(line.charAt(end)))) {
    const character = line.charAt(end++)
    if (character === openQuote) openQuote = ''
    else if (character === '\\') text += line.charAt(end++)
    else if (!openQuote && (character === '"' || character === "'")) openQuote = character
    else text += character
  }
  return { text, start, end: Math.min(end, line.length) }
}

function flagsAndRest(line: string, from: number): Pick<Instruction, 'flags' | 'rest'> {
  const flags: Word[] = []
  let start = pastSpace(line, from)
  while (line.startsWith('--', start)) {
    const flag = flagAt(line, start)
    start = pastSpace(line, Math.min(flag.end + 1, line.length))
    if (flag.text === '--') break
    flags.push(flag)
  }
  let end = line.length
  while (end > start && isSpace(line.charAt(end - 1))) end--
  return { flags, rest: { text: line.slice(start, end), start, end } }
}

/** Go's decoder stops at the closing bracket, whatever follows. */
function jsonListAt(text: string): unknown[] | undefined {
  if (!text.startsWith('[')) return undefined
  let end = 0
  do end = spanAt(text, end + 1).end
  while (text[end] === ',')
  const list = parseJson(text.slice(0, end + 1))
  return isList(list) ? list : undefined
}

function argumentsOf(keyword: string, line: string, rest: Word, escapeCharacter: string): Word[] {
  if (TAKES_PAIRS.has(keyword)) return splitWords(line, rest.start, escapeCharacter)
  if (!TAKES_LIST.has(keyword)) return rest.text ? [rest] : []
  return Array.from(rest.text.matchAll(/[^\t\v\f\r ]+/g), ({ 0: text, index }) => ({
    text,
    start: rest.start + index,
    end: rest.start + index + text.length,
  }))
}

export function parseInstruction(text: string, escapeCharacter = '\\', from = 0): Instruction {
  BARE_WORD.lastIndex = pastSpace(text, from)
  // Go lowers the keyword first, which turns a dotted capital I and the Kelvin sign into plain letters.
  const keyword = BARE_WORD.exec(text)?.[0].replaceAll('\u0130', 'I').replaceAll('\u212a', 'K').toUpperCase() ?? ''
  const { flags, rest } = flagsAndRest(text, BARE_WORD.lastIndex)
  const json = TAKES_JSON.has(keyword) ? jsonListAt(rest.text) : undefined
  const args =
    json?.map((item) => ({ ...rest, text: typeof item === 'string' ? item : '' })) ??
    argumentsOf(keyword, text, rest, escapeCharacter)
  const hasTrigger = keyword === 'ONBUILD' && from === 0 && rest.text !== ''
  const trigger = hasTrigger ? parseInstruction(text, escapeCharacter, rest.start) : undefined
  return { text, keyword, flags, rest, args, json, trigger }
}

/** An ENV's or a LABEL's names and values, still unexpanded. The old form, `ENV name value`, has one pair. */
export function pairsOf({ args, rest }: Instruction): [name: string, value: string][] {
  const [first, second] = args
  if (first && second && !first.text.includes('=')) return [[first.text, rest.text.slice(second.start - rest.start)]]
  return args.flatMap(({ text }) => {
    const equals = text.indexOf('=')
    return equals < 0 ? [] : [[text.slice(0, equals), text.slice(equals + 1)]]
  })
}

export const stageNameOf = ({ args: [, as, name] }: Instruction): string | undefined =>
  as?.text.toUpperCase() === 'AS' ? name?.text : undefined
