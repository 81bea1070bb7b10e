// All of `check` between its flags and its output, which the library offers too.
import { BuildgateError } from '../common/errors.js'
import { isError } from '../engine/findings.js'
import type { Report, Results } from '../engine/results.js'
import type { Repairs } from '../fixes/fix-files.js'
import { enforced } from '../policy/policy.js'
import type { Baseline } from '../reports/baseline.js'
import { type CheckOptions, checkPaths } from '../repository/check.js'

export interface GateOptions {
  /** A file of findings that do not count. */
  baseline?: string
  /** A file to record the findings in. */
  writeBaseline?: string
  /** Whether warnings are only counted. */
  quiet?: boolean
  /** Whether files are repaired first, or the repairs only given as a patch. */
  repair?: 'fix' | 'diff'
}

/** Gives the results as they are afterwards. */
async function checkAndRepair(
  paths: string[],
  options: CheckOptions & GateOptions,
): Promise<Repairs & { results: Results }> {
  const { policy, repair } = options
  const results = await checkPaths(paths, options)
  if (!repair) return { results, notes: [] }
  const { fixFiles } = await import('../fixes/fix-files.js')
  // What the policy's audit mode withholds is repaired too.
  const all = policy && results.withholds ? await checkPaths(paths, { ...options, policy: enforced(policy) }) : results
  const repairs = await fixFiles(all.report().findings, options, repair === 'diff')
  return { ...repairs, results: repairs.hasWritten ? await checkPaths(paths, options) : results }
}

async function openBaseline(paths: string[], options: CheckOptions & GateOptions): Promise<Baseline | undefined> {
  const { writeBaseline, baseline = options.policy?.check?.baseline } = options
  const file = writeBaseline ?? baseline
  if (file === undefined) return undefined
  if (file === '' || file === '-') throw new BuildgateError('a baseline needs the name of a file')
  const loaded = await import('../reports/baseline.js')
  return new loaded.Baseline(file, writeBaseline === undefined ? 'read' : 'write', paths)
}

export async function runCheck(
  paths: string[],
  options: CheckOptions & GateOptions,
): Promise<{ report: Report; patch?: Buffer }> {
  const { repair, writeBaseline, quiet = options.policy?.check?.quiet } = options
  if (repair === 'fix' && paths.includes('-'))
    throw new BuildgateError('--fix cannot rewrite stdin: name a file, or use --diff')
  if (repair === 'diff' && writeBaseline !== undefined)
    throw new BuildgateError('--diff changes nothing, so it cannot go with --write-baseline')
  const baseline = await openBaseline(paths, options)

  const { results, notes, patch } = await checkAndRepair(paths, options)
  const report = baseline ? baseline.apply(results) : results.report()
  const findings = quiet ? report.findings.filter(isError) : report.findings
  return { report: { ...report, findings, notes: [...notes, ...report.notes] }, patch }
}
