// The variables of a Source build: those of .s2i/environment, and the one ENV that S2I writes for them.

import type { SourceFile } from '../../../model/context/tree.js'
import { type FileLine, linesIn } from './file-lines.js'

export const ENVIRONMENT_FILE = '.s2i/environment'

export interface Assignment {
  name: string
  value: string
}

export interface EnvironmentEntry extends Assignment {
  line: FileLine
}

export interface Environment {
  entries: EnvironmentEntry[]
  /** The lines that are neither blank, a comment nor an entry. */
  skipped: FileLine[]
}

const SPACES = '\\t-\\r \\x85\\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000'
const FIRST_VISIBLE = new RegExp(`[^${SPACES}]`)
const LAST_VISIBLE = new RegExp(`[^${SPACES}][${SPACES}]*$`)

/** Go's TrimSpace, which unlike `trim` keeps a byte order mark. */
export function trimSpace(text: string): string {
  const start = text.search(FIRST_VISIBLE)
  return start < 0 ? '' : text.slice(start, text.search(LAST_VISIBLE) + 1)
}

export function readEnvironment(file: SourceFile | undefined): Environment {
  const environment: Environment = { entries: [], skipped: [] }
  for (const line of file ? linesIn(file) : []) {
    const { text } = line
    const equals = text.indexOf('=')
    if (text.startsWith('#')) continue
    if (equals > 0)
      environment.entries.push({
        name: trimSpace(text.slice(0, equals)),
        value: trimSpace(text.slice(equals + 1)),
        line,
      })
    else if (/^[^#]/.test(text.trim())) environment.skipped.push(line)
  }
  return environment
}

/** Names go in as they are. Values are quoted, and nothing in them is expanded. */
export const envInstruction = (assignments: Assignment[]): string =>
  `ENV ${assignments.map(({ name, value }) => `${name}="${trimSpace(value).replace(/[$"\\]/g, '\\$&')}"`).join(' \\\n    ')}`
