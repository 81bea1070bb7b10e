// Why a BuildConfig gives no Build.

import type { JsonRecord } from '../../common/json.js'
import { valueAt } from '../../common/path.js'
import { either } from '../../common/text.js'
import { decodeObject } from '../../platforms/openshift/object.js'
import { triggersOf } from '../../platforms/openshift/triggers.js'
import { metadataOf, textAt } from '../objects.js'
import type { Cause } from './cause.js'
import { createdAt, type Event } from './facts.js'
import { refusalCauses } from './refusals.js'

const PAUSED = ['metadata', 'annotations', 'openshift.io/build-config.paused']

export function startCommand(config: JsonRecord): string {
  const isBinary = decodeObject(config, 'BuildConfig').source.binary !== undefined
  return `"oc start-build ${metadataOf(config).name}${isBinary ? ' --from-dir=.' : ''}"`
}

export function startCauses(config: JsonRecord, events: Event[], latest: JsonRecord | undefined): Cause[] {
  if (textAt(config, ...PAUSED).toLowerCase() === 'true')
    return [
      { id: 'paused', path: PAUSED, problem: 'It is paused, so no Build can start.', remedy: 'Remove the annotation.' },
    ]
  const failure = events.find(({ reason }) => /^BuildConfig(Instantiate|Trigger)Failed$/.test(reason))
  if (!failure || (latest && failure.time < createdAt(latest))) return []
  const causes = refusalCauses('a new Build', failure.message, {
    id: 'start-failed',
    problem: 'A trigger fired, and OpenShift could not make a Build.',
    remedy: 'Mend what it names.',
  })
  // The controller does not try a ConfigChange trigger again.
  return causes.map((cause) => ({ ...cause, remedy: `${cause.remedy} Then run ${startCommand(config)}.` }))
}

/** Where nothing is wrong, and there is no Build. */
export function idleCause(config: JsonRecord): Cause {
  const triggers = triggersOf(decodeObject(config, 'BuildConfig')).flatMap(({ type, isKept, written }) =>
    type && isKept && !written.imageChange?.paused ? type : [],
  )
  const waiting =
    triggers.length > 0
      ? `No ${either([...new Set(triggers)])} trigger has started a Build yet.`
      : 'It has no trigger at work, so nothing starts a Build.'
  return {
    id: 'not-started',
    severity: 'warning',
    path: ['spec', 'triggers'],
    problem: valueAt(config, ['status', 'lastVersion']) ? 'Its Builds have all been deleted.' : waiting,
    remedy: `Run ${startCommand(config)}.`,
  }
}
