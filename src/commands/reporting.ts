// What `check`, `plan` and `audit` share: the policy flag, progress, and the report.

import { isTerminal, STDERR, STDOUT, write } from '../common/descriptors.js'
import { plural } from '../common/text.js'
import type { Report } from '../engine/results.js'
import type { Policy } from '../policy/policy.js'
import { FORMATS } from '../reports/formats.js'
import { asideLines } from '../reports/summary.js'
import type { View } from '../reports/view.js'
import type { Look } from '../reports/wrap.js'
import { findPolicyFile } from '../repository/find-policy.js'
import { RULES } from '../rules/index.js'
import type { RuleInfo } from '../rules/rule.js'
import { oneOf, tell, wholeNumber } from './flags.js'

export const REPORT_FLAGS = {
  policy: { type: 'string' },
  format: { type: 'string', default: 'text' },
  'max-warnings': { type: 'string' },
  'no-fold': { type: 'boolean' },
} as const

export const POLICY_USAGE =
  "  --policy FILE          by default the nearest buildgate.yaml or .yml, up to the repository's root"

export const REPORT_USAGE = `${POLICY_USAGE}
  --format FORMAT        ${[...FORMATS.keys()].join(', ')}
  --max-warnings N       exit 1 with more warnings than this
  --no-fold              show repeated warnings and skipped files one by one`

export async function policyFrom(flag: string | undefined): Promise<Policy | undefined> {
  const file = flag ?? findPolicyFile('.', tell)
  if (file === undefined) return undefined
  const { loadPolicy } = await import('../repository/load-policy.js')
  const { policy, warnings } = loadPolicy(file)
  for (const warning of warnings) tell(`warning: ${warning}`)
  return policy
}

export const rulesUnder = (policy: Policy | undefined): RuleInfo[] => [...RULES, ...(policy?.houseRules ?? [])]

const PATIENCE = 500

export interface Progress {
  update(done: number, total?: number, noun?: string): void
  clear(): void
}

/** A line on stderr, once a run proves long. A terminal has it redrawn; a log gets one every few seconds, if `inLogs`. */
export function progress(usualNoun: string, inLogs = false): Progress {
  const isDrawable = isTerminal(STDERR)
  const interval = isDrawable ? 100 : 5000
  let due = isDrawable || inLogs ? Date.now() + Math.max(PATIENCE, interval) : Number.POSITIVE_INFINITY
  let isDrawn = false
  return {
    update(done, total, noun = usualNoun) {
      if (Date.now() < due) return
      due = Date.now() + interval
      const line = `checked ${done}${total ? ` of ${total}` : ''} ${noun}`
      isDrawn = isDrawable
      if (isDrawn) write(STDERR, `\r${line}\x1b[K`)
      else tell(line)
    },
    clear() {
      if (isDrawn) write(STDERR, '\r\x1b[K')
    },
  }
}

/** COLUMNS sets the width for a pipe too, which otherwise gets whole lines to search. */
export function lookOf(descriptor = STDOUT): Look {
  const { NO_COLOR, TERM, COLUMNS = '' } = process.env
  const terminal = isTerminal(descriptor) ? (descriptor === STDOUT ? process.stdout : process.stderr) : undefined
  return {
    colour: terminal !== undefined && !NO_COLOR && TERM !== 'dumb',
    width: /^[1-9]\d*$/.test(COLUMNS) ? Number(COLUMNS) : terminal?.columns || undefined,
  }
}

export interface ReportPrinter {
  /** The policy brings its house rules. */
  print(report: Report, policy?: Policy, view?: View): Promise<void>
  exitCode(report: Report): number
}

/** Checks its flags at once, before any work is done. */
export function reporter(flags: { format: string; 'max-warnings'?: string; 'no-fold'?: boolean }): ReportPrinter {
  const load = FORMATS.get(oneOf('format', flags.format, [...FORMATS.keys()]))
  const most =
    flags['max-warnings'] === undefined ? Number.POSITIVE_INFINITY : wholeNumber('max-warnings', flags['max-warnings'])
  return {
    async print(report, policy, given) {
      const format = await load?.()
      const view = { ...lookOf(STDOUT), rules: rulesUnder(policy), unfolded: flags['no-fold'], ...given }
      write(STDOUT, format?.(report, view) ?? '')
      // The other formats have no place for these, or none that their readers show.
      const unread = flags.format === 'github' ? [] : report.unread
      if (!['text', 'json'].includes(flags.format)) asideLines({ ...report, unread }, view).forEach(tell)
      report.notes.forEach(tell)
    },
    exitCode({ summary: { errors, warnings } }) {
      if (warnings > most) tell(`${plural(warnings, 'warning')}, where --max-warnings allows ${most}`)
      return errors > 0 || warnings > most ? 1 : 0
    },
  }
}
