// The flags that say what `check` does with its findings.
import { STDOUT, write } from '../common/descriptors.js'
import { attempt } from '../common/errors.js'
import { notAmong } from '../common/suggest.js'
import { plural } from '../common/text.js'

import { readBytes } from '../manifests/encoding.js'
import type { CheckSettings } from '../policy/policy.js'
import { FORMATS } from '../reports/formats.js'
import { summaryLine, unreadLines } from '../reports/summary.js'
import type { CheckOptions } from '../repository/check.js'
import { runCheck } from './check-and-repair.js'
import { type FlagValues, tell, wholeNumber } from './flags.js'
import { progress, REPORT_FLAGS, REPORT_USAGE, reporter } from './reporting.js'

export const GATE_FLAGS = {
  ...REPORT_FLAGS,
  // With no default, so that the policy can give one.
  format: { type: 'string' },
  quiet: { type: 'boolean' },
  'min-builds': { type: 'string' },
  'max-skipped': { type: 'string' },
  'require-source': { type: 'boolean' },
  baseline: { type: 'string' },
  'write-baseline': { type: 'string' },
  fix: { type: 'boolean' },
  diff: { type: 'boolean' },
} as const

export const GATE_USAGE = `${REPORT_USAGE}
  --quiet                show errors alone
  --min-builds N         exit 1 with fewer builds than this
  --max-skipped N        exit 1 if more than this many files, overlays or charts could not be judged
  --require-source       exit 1 if the git source of a build was not read
  --write-baseline FILE  record today's findings
  --baseline FILE        report and fail on new findings only
  --fix                  repair what can be repaired safely
  --diff                 print what --fix would change as a patch, and change nothing`

type GateFlags = FlagValues<typeof GATE_FLAGS>

/** A flag wins over the policy. */
function withCheckSection(flags: GateFlags, section: Partial<CheckSettings> = {}) {
  if (section.format !== undefined && !FORMATS.has(section.format))
    throw notAmong("the policy's check.format", section.format, [...FORMATS.keys()])
  return {
    ...flags,
    format: flags.format ?? section.format ?? 'text',
    quiet: flags.quiet ?? section.quiet,
    'max-warnings': flags['max-warnings'] ?? section.maxWarnings?.toString(),
    'require-source': flags['require-source'] ?? section.requireSource,
    'min-builds': flags['min-builds'] ?? String(section.minBuilds ?? 0),
  }
}

export async function runGate(written: GateFlags, paths: string[], given: CheckOptions): Promise<number> {
  const { policy } = given
  const flags = withCheckSection(written, policy?.check)
  const { format, quiet, baseline } = flags
  const { print, exitCode } = reporter(flags)
  const least = wholeNumber('min-builds', flags['min-builds'])
  const mostSkipped =
    flags['max-skipped'] === undefined ? Number.POSITIVE_INFINITY : wholeNumber('max-skipped', flags['max-skipped'])
  const repair = flags.diff ? 'diff' : flags.fix ? 'fix' : undefined
  const stdin = flags.diff && paths.includes('-') ? attempt('cannot read stdin', () => readBytes('-')) : undefined

  const { update, clear } = progress('files')
  const options = { ...given, stdin, excerpts: format === 'text', onProgress: update }
  const gate = { baseline, writeBaseline: flags['write-baseline'], quiet, repair } as const
  const { report, patch } = await runCheck(paths, { ...options, ...gate }).finally(clear)

  if (patch) {
    // A preview's stdout is a patch and nothing else.
    write(STDOUT, patch)
    for (const line of [...unreadLines(report.unread, { quiet }), ...report.notes, summaryLine(report)]) tell(line)
  } else {
    if ((format === 'text' || format === 'sarif') && !repair && report.findings.some(({ origin }) => origin?.hasFix))
      (await import('../fixes/fix-files.js')).addEdits(report.findings, options)
    await print(report, policy, { quiet })
  }
  const { builds, skipped, unread } = report.summary
  const shortfalls = [
    builds < least && `found ${plural(builds, 'build')}, where --min-builds asks for ${least}`,
    skipped > mostSkipped && `skipped ${skipped}, where --max-skipped allows ${mostSkipped}`,
    flags['require-source'] &&
      unread > 0 &&
      `the source of ${plural(unread, 'build')} was not read, which --require-source forbids`,
  ].filter((line) => typeof line === 'string')
  shortfalls.forEach(tell)
  return Math.max(exitCode(report), shortfalls.length > 0 ? 1 : 0)
}
