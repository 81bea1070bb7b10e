// Finds a team's PolicyTest files, and runs their cases as the webhook would.
import { attempt } from '../common/errors.js'
import { type Finding, isError } from '../engine/findings.js'
import { judgeBuild } from '../engine/judge-build.js'
import { judgePod } from '../engine/judge-pod.js'
import { decodeText, readBytes } from '../manifests/encoding.js'
import { type Case, type CaseSources, readCases } from '../policy/cases.js'
import { type FileLine, type PolicyDocument, readDocument } from '../policy/document.js'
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

function faultsOf({ expect, rules }: Case, findings: Finding[]): string[] {
  const allowed = !findings.some(isError)
  const verdict = allowed ? (findings.length > 0 ? 'warn' : 'allow') : 'deny'
  const found = [...new Set(findings.map(({ rule }) => rule))]
  return [
    ...(!expect || expect === verdict || (expect === 'admit' && allowed)
      ? []
      : [`expected ${expect}, and got ${verdict}`]),
    ...(rules ?? []).filter((rule) => !found.includes(rule)).map((rule) => `expected a finding of ${rule}`),
    ...found.filter((rule) => rules?.includes(rule) === false).map((rule) => `expected no finding of ${rule}`),
  ]
}

function runCase(testCase: Case, today: number): CaseResult {
  const { file, line, name, kind, object, policy, oldObject, namespace, namespaceLabels, now = today } = testCase
  const context = { policy, oldObject, namespace, namespaceLabels, now }
  const verdict = kind === 'Pod' ? judgePod(object, context) : judgeBuild(object, kind, context)
  // The mutating webhook would have wired a pod before this.
  const findings = verdict.findings.filter(({ rule }) => rule !== podWiring.id)
  return { file, line, name, faults: faultsOf(testCase, findings), findings }
}

/** Throws a BuildgateError for a file that cannot be read, before any case is run. */
export async function runPolicyTests(
  paths: string[],
  policy: CaseSources['policy'],
  now: number,
): Promise<CaseResult[]> {
  const sources = { rules: RULES, policy, object: (file: string) => read(file, ({ value }) => value) }
  const inputs = [...(await listInputs(paths, () => false)).values()].filter(holdsCases)
  return inputs
    .flatMap(({ file }) => read(file, (source) => readCases(source, sources)))
    .map((each) => runCase(each, now))
}
