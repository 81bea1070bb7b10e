import { resolve } from 'node:path'
import { STDOUT, write } from '../common/descriptors.js'
import { BuildgateError } from '../common/errors.js'
import { notAmong } from '../common/suggest.js'
import { explain } from '../engine/explain.js'
import { writtenKind } from '../platforms/kinds.js'
import type { Policy } from '../policy/policy.js'
import type { PolicyUsage } from '../policy/usage.js'
import { type Explanation, explanationJson, explanationText } from '../reports/policy-explain.js'
import { TEST_FORMATS } from '../reports/policy-test.js'
import { asideLines } from '../reports/summary.js'
import { checkPaths } from '../repository/check.js'
import { findPolicyFile } from '../repository/find-policy.js'
import type { Judged } from '../repository/judge.js'
import { loadPolicy } from '../repository/load-policy.js'
import { policyHash } from '../repository/policy-hash.js'
import { runPolicyTests } from '../repository/policy-tests.js'
import { oneOf, parseFlags, tell } from './flags.js'
import { INPUT_FLAGS, INPUT_USAGE, inputOptions } from './inputs.js'
import { lookOf, POLICY_USAGE } from './reporting.js'

const USAGE = `Usage: buildgate policy test [PATH...] [--policy FILE] [--format ${[...TEST_FORMATS.keys()].join('|')}]
       buildgate policy explain PATH... [flags]
       buildgate policy hash [--policy FILE]

test runs the cases of each file of kind PolicyTest, by default in the working folder.
It exits 1 if one fails. --policy wins over the policy that a file names.

explain shows which entries of the policy apply (+) or do not (-) to each build, with their lines.
It reads files as check does, and exits 1 if a build is denied.

hash prints the hash that a server with this policy reports in its log and metrics.

${POLICY_USAGE}
  --format FORMAT        text or json
${INPUT_USAGE}`

const FLAGS = { policy: { type: 'string' }, format: { type: 'string', default: 'text' } } as const

const NO_POLICY_FILE = 'no buildgate.yaml was found: name the policy with --policy'

async function test(args: string[]): Promise<number> {
  const { values: flags, positionals } = parseFlags(args, FLAGS, USAGE, true)
  const format = TEST_FORMATS.get(oneOf('format', flags.format, [...TEST_FORMATS.keys()]))
  const policies = new Map<string, Policy>()
  const usages = new Map<Policy, PolicyUsage>()
  const policyFor = (named: string | undefined): Policy => {
    const file = flags.policy ?? named ?? findPolicyFile()
    if (file === undefined) throw new BuildgateError(NO_POLICY_FILE)
    const policy = policies.get(resolve(file)) ?? policyIn(file)
    policies.set(resolve(file), policy)
    return policy
  }
  const results = await runPolicyTests(positionals.length > 0 ? positionals : ['.'], policyFor, Date.now(), usages)
  if (results.length === 0) throw new BuildgateError('no file of kind PolicyTest was found, so nothing was tested')
  for (const usage of usages.values())
    for (const warning of usage.warnings('cases', Date.now())) tell(`warning: ${warning}`)
  write(STDOUT, format?.(results, lookOf()) ?? '')
  return results.some(({ faults }) => faults.length > 0) ? 1 : 0
}

function policyIn(file: string): Policy {
  const { policy, warnings } = loadPolicy(file)
  for (const warning of warnings) tell(`warning: ${warning}`)
  return policy
}

async function explainPaths(args: string[]): Promise<number> {
  const { values: flags, positionals } = parseFlags(args, { ...FLAGS, ...INPUT_FLAGS }, USAGE, true)
  const format = oneOf('format', flags.format, ['text', 'json'])
  if (positionals.length === 0) throw new BuildgateError('policy explain needs a file, a folder or "-"')
  const options = await inputOptions(flags)
  const { policy } = options
  if (!policy) throw new BuildgateError(NO_POLICY_FILE)
  const explanations: Explanation[] = []
  const onJudged = (judged: Judged): void => {
    const { file, line, kind, name, context, verdict } = judged
    explanations.push({
      file,
      line,
      kind: writtenKind(kind),
      name,
      namespace: context.namespace ?? '',
      steps: explain(policy, judged),
      verdict,
    })
  }
  const report = (await checkPaths(positionals, { ...options, onJudged })).report()
  const unread = report.findings.filter(({ rule }) => rule === 'syntax')
  for (const { file, line, message } of unread) tell(`${file}:${line}: ${message}`)
  for (const line of [...asideLines(report, {}), ...report.notes]) tell(line)
  if (explanations.length + unread.length === 0)
    throw new BuildgateError('no build was found, so there is nothing to explain')
  write(STDOUT, format === 'json' ? explanationJson(explanations) : explanationText(explanations, lookOf()))
  return report.summary.errors > 0 ? 1 : 0
}

function hash(args: string[]): number {
  const file = parseFlags(args, { policy: FLAGS.policy }, USAGE).values.policy ?? findPolicyFile()
  if (file === undefined) throw new BuildgateError(NO_POLICY_FILE)
  write(STDOUT, `${policyHash(loadPolicy(file))}\n`)
  return 0
}

export async function run([action, ...args]: string[]): Promise<number> {
  if (action === 'test') return test(args)
  if (action === 'explain') return explainPaths(args)
  if (action === 'hash') return hash(args)
  parseFlags(action?.startsWith('-') ? [action] : [], {}, USAGE)
  throw notAmong('policy', action, ['test', 'explain', 'hash'])
}
