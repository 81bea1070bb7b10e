// Makes a Jinja template, or a file with a bare `@x@` or `[${X}]`, parse as YAML. Every character keeps its place.
import { rewrite } from '../../model/rewrite.js'

const blank = (text: string): string => text.replace(/[^\r\n]/g, ' ')

/** Guillemets stand in for the braces, since they may start a plain value. */
const masked = (expression: string): string => `««${expression.slice(2, -2).replace(/[^\w. \r\n-]/g, '_')}»»`

/** Gives the masked expressions and marks of a parsed value their own brackets back. */
export const unmasked = (value: unknown): unknown => {
  const restore = (text: string): string =>
    text
      .replaceAll('««', '{{')
      .replaceAll('»»', '}}')
      .replace(/\$«([\w.-]{1,100})»/g, '$${$1}')
      .replace(/«([\w.-]{1,100})»/g, '@$1@')
  return rewrite(value, { concerns: /«/, key: restore, value: restore })
}

/** From each `open` to the next `close`, in one pass. */
function replaceBetween(text: string, open: string, close: string, replace: (span: string) => string): string {
  let result = ''
  let done = 0
  for (let start = text.indexOf(open); start >= 0; start = text.indexOf(open, done)) {
    const end = text.indexOf(close, start + open.length)
    if (end < 0) break
    result += text.slice(done, start) + replace(text.slice(start, end + close.length))
    done = end + close.length
  }
  return result + text.slice(done)
}

function maskLine(line: string): string {
  const [start, end] = [line.indexOf('{%'), line.lastIndexOf('%}') + 2]
  const whole =
    start >= 0 && end > start ? line.slice(0, start) + masked(line.slice(start, end)) + line.slice(end) : line
  return replaceBetween(whole, '{{', '}}', (span) =>
    /^\{\{\w+\}\}$/.test(span) && whole.includes(`$${span}`) ? span : masked(span),
  )
    .replace(/(?<=[:,[-] {0,80})([@%])([\w.-]{1,100})\1/g, '«$2»')
    .replace(/\$\{([\w.-]{1,100})\}/g, '$$«$1»')
}

interface Block {
  /** The numbers of the lines that open each branch, and of the one that ends the last. */
  bounds: number[]
  hasElse: boolean
}

/** The first word of a statement that has a line to itself. */
function statementOn(line: string): string | undefined {
  const text = line.trim()
  const isAlone = text.endsWith('%}') && text.indexOf('%}') === text.length - 2
  return isAlone ? /^\{%[-+]?\s*(\w+)/.exec(text)?.[1] : undefined
}

const UNDERSTOOD = /^((end)?(if|for|raw|with)|elif|else|set)$/
const MOST_BLOCKS = 1000

/** Undefined where the statements do not pair up, or bring in text from elsewhere. */
function blocksOf(lines: string[]): Block[] | undefined {
  const [open, blocks]: [Block[], Block[]] = [[], []]
  for (const [index, line] of lines.entries()) {
    const word = statementOn(line)
    if (word === undefined) continue
    if (!UNDERSTOOD.test(word)) return undefined
    if (word === 'if' || word === 'for') open.push({ bounds: [index], hasElse: false })
    if (!/^(elif|else|endif|endfor)$/.test(word)) continue
    const block = open.at(-1)
    if (!block) return undefined
    block.bounds.push(index)
    block.hasElse ||= word === 'else'
    if (word.startsWith('end')) blocks.push(...open.splice(-1))
  }
  return open.length === 0 && blocks.length <= MOST_BLOCKS ? blocks : undefined
}

/**
 * The text with the first branch of every block and, if it has blocks, with the `else` branch or none. What is wrong in
 * both is wrong whatever the variables are. A block around whole objects is entered both times.
 */
export function jinjaReadings(template: string): string[] {
  const lines = replaceBetween(template, '{#', '#}', blank).split(/(?<=\n)/)
  const blocks = blocksOf(lines)
  if (!blocks) return []
  const plain = lines.map((line) => (statementOn(line) ? blank(line) : maskLine(line)))
  const reading = (takesFirst: boolean): string => {
    const isLeftOut = new Uint8Array(lines.length)
    for (const { bounds, hasElse } of blocks) {
      const [start = 0, second] = bounds
      const entersFirst = takesFirst || lines.slice(start, second).some((line) => line.includes('apiVersion:'))
      if (entersFirst) isLeftOut.fill(1, second, bounds.at(-1))
      else isLeftOut.fill(1, start, bounds.at(hasElse ? -2 : -1))
    }
    return plain.map((line, index) => (isLeftOut[index] ? blank(line) : line)).join('')
  }
  return [...new Set([reading(true), reading(false)])]
}
