// Joins what the rules find in an object with the causes that are known of it, so that each fault is reported once.

import { coveredBy, formatPath, type Path } from '../common/path.js'
import type { BuildLog } from '../model/logs/reader.js'
import { type Facts, isFinished, isUnstarted, phaseOf, textAt } from '../platforms/openshift/facts.js'
import type { BuildKind } from '../platforms/openshift/object.js'
import { CAUSES, type Cause, type CauseSubject } from '../rules/causes/catalogue.js'
import { failureCauses } from '../rules/causes/failure.js'
import { logCause } from '../rules/causes/log.js'
import { accountCauses, imageCauses, pushLoginCause, queueCauses } from '../rules/causes/needs.js'
import { reasonCauses } from '../rules/causes/reasons.js'
import { idleCause, startCauses } from '../rules/causes/unstarted.js'
import { waitingCauses } from '../rules/causes/waiting.js'
import type { Subject } from '../rules/subject.js'
import { type Finding, isError } from './findings.js'
import { identityOf, matcherOf } from './identity.js'
import { type JudgeContext, judgeBuild } from './judge-build.js'

export interface WhyFinding extends Finding, Pick<Cause, 'evidence' | 'log' | 'step' | 'volume'> {
  source: 'rule' | 'cluster' | 'log'
}

/** These rules only warn, since the object may be made later. For a build that is waiting now, they are the answer. */
const AWAITED = ['object-missing', 'env-key', 'volume-item-key', 'image-stream-missing', 'image-tag-missing']

const whileWaiting = (finding: Finding): Finding =>
  AWAITED.includes(finding.rule) && finding.path[1] !== 'triggers' ? { ...finding, severity: 'error' } : finding

function findingOf(cause: Cause, object: unknown): WhyFinding {
  const { rule, path, problem, remedy, mayPass } = cause
  const severity = mayPass ? 'warning' : (CAUSES.find(({ id }) => id === rule)?.severity ?? 'error')
  const identity = (): string => identityOf(rule, cause, object)
  return { ...cause, severity, identity, field: formatPath(path), message: `${problem} ${remedy}`, source: 'cluster' }
}

function buildCauses(facts: Facts, subject: CauseSubject): Cause[] {
  const phase = phaseOf(facts.object)
  if (phase === 'Complete') return []
  if (phase === 'Cancelled') {
    const problem = 'It was cancelled, by someone or by a later SerialLatestOnly build.'
    const remedy = `Run "oc start-build --from-build=${subject.build.name}" to try it again.`
    return [{ rule: 'cancelled', path: [], problem, remedy }]
  }
  // The pod knows of its end before the Build does.
  if (isFinished(facts.object) || textAt(facts.pod, 'status', 'phase') === 'Failed')
    return failureCauses(facts, subject)
  return [...reasonCauses(facts, subject), ...waitingCauses(facts, subject)]
}

const isDecoded = (subject: Subject | undefined): subject is CauseSubject => subject?.openshift !== undefined

/** Why a build failed, from its log alone or with the build's analysis. None for a build that succeeded. */
export function judgeLog(log: BuildLog, analysis?: Subject): WhyFinding[] {
  const cause = logCause(log, isDecoded(analysis) ? analysis : undefined)
  return cause ? [{ ...findingOf(cause, analysis?.raw), source: 'log' }] : []
}

/** The causes, and then the findings of the rules. */
export function judgeWithFacts(facts: Facts, kind: BuildKind, context: JudgeContext): WhyFinding[] {
  const { analysis, findings } = judgeBuild(facts.object, kind, context)
  const fromRules = (list: Finding[]): WhyFinding[] => list.map((finding) => ({ ...finding, source: 'rule' }))
  if (!isDecoded(analysis)) return fromRules(findings)
  const isConfig = kind === 'BuildConfig'
  const own = isConfig ? [] : buildCauses(facts, analysis)
  // Once a build runs, it has all that it needed.
  const isWaiting =
    isConfig || (isUnstarted(facts) && (!isFinished(facts.object) || own.some((each) => each.isSymptom)))
  const found = isWaiting ? findings.map(whileWaiting) : findings
  const needs = isWaiting ? [...accountCauses(facts, analysis), ...imageCauses(facts)] : []
  const causes = [...(isConfig ? startCauses(facts, analysis) : queueCauses(facts)), ...needs, ...own]
  if (isConfig && facts.builds?.length === 0 && causes.length === 0 && !found.some(isError))
    causes.push(idleCause(analysis))
  const isYetToPush = isConfig ? facts.builds?.length === 0 : !isFinished(facts.object)
  const login = isYetToPush && pushLoginCause(facts, analysis)
  if (login) causes.push(login)

  const explained: Path[] = found.filter(isError).map(({ path }) => path)
  const told = causes.flatMap((cause) => {
    const { isSymptom, path, log } = cause
    if (isSymptom && path.length > 0 && !log && explained.some(coveredBy([path]))) return []
    const finding = findingOf(cause, facts.object)
    if (isError(finding)) explained.push(path)
    return finding
  })
  return [...told, ...fromRules(found)]
}

/** What a Build has from its BuildConfig is reported once, for the first of the objects that has it. */
export function withoutRepeats<T extends { findings: WhyFinding[] }>(objects: T[]): T[] {
  return objects.map((object, index) => {
    const isRepeat = matcherOf(objects.slice(0, index).flatMap(({ findings }) => findings))
    return { ...object, findings: object.findings.filter((finding) => !isRepeat(finding)) }
  })
}
