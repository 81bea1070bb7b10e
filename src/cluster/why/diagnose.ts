// `why`: follows a BuildConfig to its latest Build, and a Build to the one that it waits for. It only reads.

import { BuildgateError } from '../../common/errors.js'
import type { JsonRecord } from '../../common/json.js'
import { valueAt } from '../../common/path.js'
import { hint } from '../../common/suggest.js'
import { type Finding, isError } from '../../engine/findings.js'
import { judgeBuild } from '../../engine/judge-build.js'
import { type BuildKind, decodeObject } from '../../platforms/openshift/object.js'
import type { Diagnosis, Reason } from '../../reports/why.js'
import { type Cluster, hasStatus, METADATA_LIST } from '../api.js'
import { noBuildApi } from '../batches.js'
import { isFinished, metadataOf, pathOf, phaseOf, textAt } from '../objects.js'
import { Reader } from '../reader.js'
import { ClusterObjects, dataUsesOf } from '../surroundings.js'
import type { Cause } from './cause.js'
import { buildsOf, configNameOf, eventsOf, type Facts, factsOf, hasStarted } from './facts.js'
import { failureCauses } from './failure.js'
import { asStopping, type Examined, reasonsOf } from './findings.js'
import { accountCauses, imageCauses } from './needs.js'
import { blockersOf, queueCauses } from './queue.js'
import { reasonCauses } from './reasons.js'
import { Secrecy } from './secrecy.js'
import { idleCause, startCauses } from './unstarted.js'
import { waitingCauses } from './waiting.js'

export interface Question {
  kind: BuildKind
  namespace: string
  name: string
}

async function find(reader: Reader, { kind, namespace, name }: Question): Promise<JsonRecord> {
  try {
    return await reader.cluster.call('GET', pathOf(kind, namespace, name))
  } catch (error) {
    if (!hasStatus(error, 404)) throw error
    if (!textAt(error.answer, 'details', 'name')) throw noBuildApi()
    const keep = (item: JsonRecord): string => metadataOf(item).name
    const names = await reader.list(kind, namespace, { accept: METADATA_LIST, keep, loss: undefined })
    throw new BuildgateError(
      `namespace ${namespace} has no ${kind} ${name}; ${hint(name, names ?? [], '-n names another namespace')}`,
    )
  }
}

class Inquiry {
  readonly examined: Examined[] = []
  readonly secrecy = new Secrecy()
  readonly #reader: Reader
  readonly #surroundings: ClusterObjects
  readonly #namespace: string

  constructor(reader: Reader, namespace: string) {
    this.#reader = reader
    this.#namespace = namespace
    this.#surroundings = new ClusterObjects(reader, (secret) => this.secrecy.addSecret(secret))
  }

  /** Returns its latest Build: null if it has none, and undefined if that is not known. */
  async examineConfig(config: JsonRecord): Promise<JsonRecord | null | undefined> {
    const { name } = metadataOf(config)
    this.secrecy.addBuild(config)
    const builds = await buildsOf(this.#reader, this.#namespace, name)
    const last = valueAt(config, ['status', 'lastVersion'])
    const numbered = () =>
      last ? this.#reader.get('Build', this.#namespace, `${name}-${last}`, 'the latest was not examined') : null
    const latest = builds?.at(-1) ?? (await numbered())
    const others = (await this.#surroundings.configsIn(this.#namespace)).filter(
      (other) => metadataOf(other).name !== name,
    )
    const findings = (await this.#judge('BuildConfig', config, [config, ...others])).map(asStopping)
    const causes = [
      ...startCauses(config, await eventsOf(this.#reader, 'BuildConfig', config), latest ?? undefined),
      ...(await this.#needs(config)),
    ]
    if (latest === null && causes.length === 0 && !findings.some(isError)) causes.push(idleCause(config))
    this.examined.push({ kind: 'BuildConfig', object: config, findings, causes })
    if (latest && phaseOf(latest) !== 'Complete') await this.examineBuild(latest, builds)
    return latest
  }

  async examineBuild(object: JsonRecord, known?: JsonRecord[]): Promise<void> {
    const facts = await factsOf(this.#reader, object)
    const config = facts.phase === 'New' && !facts.pod ? configNameOf(object) : undefined
    const siblings = config ? (known ?? (await buildsOf(this.#reader, this.#namespace, config)) ?? []) : []
    const blockers = blockersOf(object, siblings)
    // Once a build runs, it has all that it needed.
    const isHeld = !/^(Running|Complete|Cancelled)$/.test(facts.phase) && !hasStarted(facts.pod)
    const neverRan = isHeld && (!isFinished(object) || reasonCauses(facts).some(({ isSymptom }) => isSymptom))
    this.secrecy.addBuild(object, facts.pod)
    const findings = await this.#judge('Build', object)
    const causes = [
      ...queueCauses(blockers),
      ...(neverRan && !facts.pod ? await this.#needs(object) : []),
      ...(await this.#causesIn(facts)),
    ]
    this.examined.push({ kind: 'Build', object, findings: neverRan ? findings.map(asStopping) : findings, causes })
    if (blockers[0] && phaseOf(blockers[0]) !== 'Running') await this.examineBuild(blockers[0], [])
  }

  async #causesIn(facts: Facts): Promise<Cause[]> {
    const { phase, object } = facts
    if (phase === 'Complete') return []
    if (phase === 'Cancelled') {
      const remedy = `Run "oc start-build --from-build=${metadataOf(object).name}" to try it again.`
      return [
        {
          id: 'cancelled',
          severity: 'warning',
          problem: 'It was cancelled, by someone or by a later SerialLatestOnly build.',
          remedy,
        },
      ]
    }
    // The pod knows of its end before the Build does.
    if (isFinished(object) || textAt(facts.pod, 'status', 'phase') === 'Failed')
      return failureCauses(this.#reader, facts)
    return [...reasonCauses(facts), ...waitingCauses(facts)]
  }

  async #judge(kind: BuildKind, object: JsonRecord, configs?: JsonRecord[]): Promise<Finding[]> {
    const namespace = this.#namespace
    const neighbours =
      phaseOf(object) === 'Complete' ? undefined : await this.#surroundings.around(namespace, [object], configs)
    return judgeBuild(object, kind, { namespace, neighbours }).findings
  }

  async #needs(object: JsonRecord): Promise<Cause[]> {
    const build = decodeObject(object, 'BuildConfig')
    return [
      ...(await accountCauses(this.#reader, build, this.#namespace)),
      ...(await imageCauses(this.#surroundings, build, this.#namespace)),
    ]
  }
}

/** What a Build has from its BuildConfig is said once, where it is to be mended. */
function distinct(reasons: Reason[]): Reason[] {
  const said = new Set<string>()
  return reasons.filter(({ rule, field, message }) => {
    const key = `${rule} ${field} ${message}`
    return !said.has(key) && said.add(key)
  })
}

function notesOf({ examined, secrecy }: Inquiry): string[] {
  const shown = examined.filter(({ causes }) => causes.some(({ log }) => log))
  const uses = shown.flatMap(({ object }) => dataUsesOf(object))
  const isBlind = uses.some(({ kind, name }) => kind === 'Secret' && !secrecy.seen.has(name))
  return isBlind
    ? ["some of the build's Secrets were not read, so only what looks like a secret is masked in the log"]
    : []
}

export async function diagnose(cluster: Cluster, question: Question): Promise<Diagnosis> {
  const reader = new Reader(cluster)
  const object = await find(reader, question)
  const inquiry = new Inquiry(reader, question.namespace)
  const build =
    question.kind === 'Build'
      ? await inquiry.examineBuild(object).then(() => object)
      : await inquiry.examineConfig(object)
  const reasons = distinct(inquiry.examined.flatMap((examined) => reasonsOf(examined, inquiry.secrecy)))
  const status = (key: string): string | undefined => inquiry.secrecy.mask(textAt(build, 'status', key)) || undefined
  return {
    ...question,
    build: build && {
      name: metadataOf(build).name,
      phase: phaseOf(build),
      reason: status('reason'),
      message: status('message'),
    },
    findings: [...reasons.filter(isError), ...reasons.filter((reason) => !isError(reason))],
    unread: [...reader.notes(), ...notesOf(inquiry)],
  }
}
