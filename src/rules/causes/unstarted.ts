// Why a BuildConfig gives no Build.

import { valueAt } from '../../common/path.js'
import { either } from '../../common/text.js'
import { createdAt, type Facts, textAt } from '../../platforms/openshift/facts.js'
import type { Cause, CauseSubject } from './catalogue.js'
import { refusalCause } from './refusals.js'

const PAUSED = ['metadata', 'annotations', 'openshift.io/build-config.paused']

const startCommand = ({ build }: CauseSubject): string =>
  `"oc start-build ${build.name}${build.source.isUpload ? ' --from-dir=.' : ''}"`

export function startCauses({ object, events, builds }: Facts, subject: CauseSubject): Cause[] {
  const remedy = 'Remove the annotation.'
  if (textAt(object, ...PAUSED).toLowerCase() === 'true')
    return [{ rule: 'paused', path: PAUSED, problem: 'It is paused, so no Build can start.', remedy }]
  const failure = events?.find(({ reason }) => /^BuildConfig(Instantiate|Trigger)Failed$/.test(reason))
  const latest = builds?.at(-1)
  if (!failure || (latest && failure.time < createdAt(latest))) return []
  const problem = 'A trigger fired, and OpenShift could not make a Build.'
  const unknown: Cause = { rule: 'start-failed', path: [], problem, remedy: 'Mend what it names.' }
  const cause = refusalCause('a new Build', failure.message) ?? unknown
  // The controller does not try a ConfigChange trigger again.
  return [{ ...cause, evidence: failure.message, remedy: `${cause.remedy} Then run ${startCommand(subject)}.` }]
}

/** Where nothing is wrong, and there is no Build. */
export function idleCause(subject: CauseSubject): Cause {
  const triggers = subject.triggers.flatMap(({ type, isKept, written }) =>
    type && isKept && !written.imageChange?.paused ? type : [],
  )
  const waiting =
    triggers.length > 0
      ? `No ${either([...new Set(triggers)])} trigger has started a Build yet.`
      : 'It has no active trigger, so nothing starts a Build.'
  const problem = valueAt(subject.raw, ['status', 'lastVersion']) ? 'Its Builds have all been deleted.' : waiting
  return { rule: 'not-started', path: ['spec', 'triggers'], problem, remedy: `Run ${startCommand(subject)}.` }
}
