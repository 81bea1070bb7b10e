// Finds a team's PolicyTest files, and runs their cases as the webhook would.
import { attempt } from '../common/errors.js'
import { objectUnderPolicy } from '../engine/explain.js'
import { type Finding, isError } from '../engine/findings.js'
import { type BuildVerdict, judgeBuild } from '../engine/judge-build.js'
import { judgePod } from '../engine/judge-pod.js'
import { decodeText, readBytes } from '../manifests/encoding.js'
import { type Case, type CaseSources, readCases } from '../policy/cases.js'
import type { NotEvaluated } from '../policy/cel/evaluation.js'
import { type FileLine, type PolicyDocument, readDocument } from '../policy/document.js'
import { type Policy, withParams } from '../policy/policy.js'
import { PolicyUsage } from '../policy/usage.js'
import { TEST_KIND } from '../policy/written.js'
import { RULES } from '../rules/index.js'
import podWiring from '../rules/pod/pod-wiring.js'
import { parseDocuments } from '../syntax/parse.js'
import { type InputFile, listInputs } from './walk.js'

export interface CaseResult extends FileLine {
  name: string
  /** How the verdict differs from what is expected. None if the case passes. */
  faults: string[]
  findings: Finding[]
  notEvaluated: NotEvaluated[]
}

const bytesOf = (file: string): Buffer => attempt(`cannot read ${file}`, () => readBytes(file))

const read = <T>(file: string, use: (source: PolicyDocument) => T): T =>
  readDocument(file, { text: () => decodeText(bytesOf(file)).text, parse: parseDocuments, warnings: [] }, use)

const DECLARES_TESTS = new RegExp(`\\bkind["']?\\s*:\\s*["']?${TEST_KIND}\\b`, 'i')

/** A file in a folder counts by its name too, so that a misspelt kind cannot hide its cases. */
function holdsCases({ file, isNamed }: InputFile): boolean {
  if (isNamed) return true
  const text = bytesOf(file).toString('latin1').replaceAll('\0', '')
  return DECLARES_TESTS.test(text) || (/\.test\.\w+$/.test(file) && text.includes('buildgate.dev/v1'))
}

function differences(expected: string[] | undefined, found: string[], noun: string): string[] {
  if (!expected) return []
  return [
    ...expected.filter((name) => !found.includes(name)).map((name) => `expected a ${noun} ${name}`),
    ...found.filter((name) => !expected.includes(name)).map((name) => `expected no ${noun} ${name}`),
  ]
}

function faultsOf({ expect, rules, defaults }: Case, findings: Finding[], added: string[]): string[] {
  const allowed = !findings.some(isError)
  const verdict = allowed ? (findings.length > 0 ? 'warn' : 'allow') : 'deny'
  const found = [...new Set(findings.map(({ rule }) => rule))]
  return [
    ...(!expect || expect === verdict || (expect === 'admit' && allowed)
      ? []
      : [`expected ${expect}, and got ${verdict}`]),
    ...differences(rules, found, 'finding of'),
    ...differences(defaults, added, 'default volume'),
  ]
}

function runCase(testCase: Case, today: number, usage: PolicyUsage): CaseResult {
  const { file, line, name, kind, object, policy, params, now = today } = testCase
  const { oldObject, request, namespace, namespaceLabels, namespaceAnnotations } = testCase
  const known = { oldObject, request, namespace, namespaceLabels, namespaceAnnotations, now }
  const context = { ...known, policy: params ? withParams(policy, params) : policy }
  const verdict: BuildVerdict = kind === 'Pod' ? judgePod(object, context) : judgeBuild(object, kind, context)
  const { names, defaults } = objectUnderPolicy(policy, { kind, value: object, context, verdict })
  usage.addNamespace(namespace, namespaceLabels)
  usage.addExempted(
    namespace,
    names,
    now,
    verdict.exempted.map(({ rule }) => rule),
  )
  // The mutating webhook would have wired a pod before this.
  const findings = verdict.findings.filter(({ rule }) => rule !== podWiring.id)
  const faults = faultsOf(
    testCase,
    findings,
    defaults.map(({ declared }) => declared.name ?? ''),
  )
  return { file, line, name, faults, findings, notEvaluated: verdict.notEvaluated }
}

/** Throws a BuildgateError for a file that cannot be read, before any case is run. `usages` gets one for each policy. */
export async function runPolicyTests(
  paths: string[],
  policy: CaseSources['policy'],
  now: number,
  usages = new Map<Policy, PolicyUsage>(),
): Promise<CaseResult[]> {
  const sources = { rules: RULES, policy, object: (file: string) => read(file, ({ value }) => value) }
  const inputs = [...(await listInputs(paths, () => false)).values()].filter(holdsCases)
  return inputs
    .flatMap(({ file }) => read(file, (source) => readCases(source, sources)))
    .map((each) => {
      const usage = usages.get(each.policy) ?? new PolicyUsage(each.policy)
      usages.set(each.policy, usage)
      return runCase(each, now, usage)
    })
}
