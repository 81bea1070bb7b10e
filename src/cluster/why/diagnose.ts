// `why`: follows a BuildConfig to its latest Build, and a Build to the one that it waits for. It only reads.

import { BuildgateError } from '../../common/errors.js'
import type { JsonRecord } from '../../common/json.js'
import { valueAt } from '../../common/path.js'
import { hint } from '../../common/suggest.js'
import { judgeWithFacts, type WhyFinding, withoutRepeats } from '../../engine/diagnose.js'
import { isError } from '../../engine/findings.js'
import type { Place } from '../../engine/results.js'
import { dataUses } from '../../platforms/openshift/data-uses.js'
import { type DecodedOpenShiftBuild, decodeOpenShift } from '../../platforms/openshift/describe.js'
import { blockersOf, type Facts, isUnstarted, nameOf } from '../../platforms/openshift/facts.js'
import { type BuildKind, hasPod } from '../../platforms/openshift/object.js'
import type { Diagnosis } from '../../reports/why.js'
import { type Cluster, hasStatus, METADATA_LIST } from '../api.js'
import { noBuildApi } from '../batches.js'
import { pathOf, phaseOf, placeOf, textAt } from '../objects.js'
import { Reader } from '../reader.js'
import { ClusterObjects } from '../surroundings.js'
import { placedWithEvidence, stateOf } from './answer.js'
import { buildsOf, emptyTagsOf, eventsOf, otherAccountsOf, podFactsOf, quotasOf, registriesOf } from './collect.js'
import { SecretMask } from './secret-mask.js'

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
    const names = await reader.list(kind, namespace, { accept: METADATA_LIST, keep: nameOf, loss: undefined })
    throw new BuildgateError(
      `namespace ${namespace} has no ${kind} ${name}; ${hint(name, names ?? [], '-n names another namespace')}`,
    )
  }
}

const UNREAD_SECRET = "some of the build's Secrets were not read, so only what looks like a secret is masked in the log"
const SILENT_LOG = "the pod's log did not arrive, so only the lines that the Build kept are shown"

class Collector {
  readonly judged: { place: Place; findings: WhyFinding[] }[] = []
  readonly secrets = new SecretMask()
  readonly notes = new Set<string>()
  /** By the name of their Secret. */
  readonly #registries = new Map<string, string[]>()
  readonly #reader: Reader
  readonly #objects: ClusterObjects
  readonly #namespace: string

  constructor(reader: Reader, namespace: string) {
    this.#reader = reader
    this.#namespace = namespace
    this.#objects = new ClusterObjects(reader, (secret) => {
      this.secrets.addSecret(secret)
      this.#registries.set(nameOf(secret), registriesOf(secret))
    })
  }

  /** Returns its latest Build: null if it has none, and undefined if that is not known. */
  async addConfig(object: JsonRecord): Promise<JsonRecord | null | undefined> {
    const name = nameOf(object)
    const builds = await buildsOf(this.#reader, this.#namespace, name)
    const last = valueAt(object, ['status', 'lastVersion'])
    const numbered = () =>
      last ? this.#reader.get('Build', this.#namespace, `${name}-${last}`, 'the latest was not examined') : null
    const latest = builds?.at(-1) ?? (await numbered())
    const others = (await this.#objects.configsIn(this.#namespace)).filter((other) => nameOf(other) !== name)
    const facts = { object, builds: latest ? [latest] : latest === null ? [] : undefined }
    await this.#judge(decodeOpenShift(object, 'BuildConfig'), facts, [object, ...others])
    if (latest && phaseOf(latest) !== 'Complete') await this.addBuild(latest, builds)
    return latest
  }

  async addBuild(object: JsonRecord, known?: JsonRecord[]): Promise<JsonRecord> {
    const decoded = decodeOpenShift(object, 'Build')
    const facts: Facts = {
      object,
      ...(hasPod(decoded.openshift) && (await podFactsOf(this.#reader, object, () => this.notes.add(SILENT_LOG)))),
    }
    const config = decoded.build.names[1]
    if (config && phaseOf(object) === 'New' && !facts.pod)
      facts.builds = known ?? (await buildsOf(this.#reader, this.#namespace, config))
    await this.#judge(decoded, facts)
    const [blocker] = blockersOf(facts)
    if (blocker && phaseOf(blocker) !== 'Running') await this.addBuild(blocker, [])
    return object
  }

  async #judge(decoded: DecodedOpenShiftBuild, facts: Facts, configs?: JsonRecord[]): Promise<void> {
    const [{ object, pod }, { openshift }, namespace] = [facts, decoded, this.#namespace]
    this.secrets.addBuild(decoded, pod)
    facts.events = await eventsOf(this.#reader, openshift.kind, object)
    const neighbours =
      phaseOf(object) === 'Complete' ? undefined : await this.#objects.around(namespace, [object], configs)
    if (!pod && isUnstarted(facts)) {
      facts.otherAccounts = await otherAccountsOf(this.#reader, openshift, namespace)
      facts.emptyTags = await emptyTagsOf(this.#objects, openshift, namespace)
      facts.quotas = await quotasOf(this.#reader, facts)
    }
    facts.pushRegistries = this.#registries.get(openshift.spec.output?.pushSecret?.name ?? '')
    const mask = (text: string): string => this.secrets.mask(text)
    const findings = judgeWithFacts({ ...facts, mask, now: Date.now() }, openshift.kind, {
      namespace,
      neighbours,
      decoded,
    })
    this.judged.push({ place: placeOf(openshift.kind, object), findings })
    const isUnread = dataUses(decoded).some(({ kind, name }) => kind === 'Secret' && !this.secrets.seen.has(name))
    if (isUnread && findings.some(({ log }) => log)) this.notes.add(UNREAD_SECRET)
  }
}

export async function diagnose(cluster: Cluster, question: Question): Promise<Diagnosis> {
  const reader = new Reader(cluster)
  const object = await find(reader, question)
  const collector = new Collector(reader, question.namespace)
  const build = await (question.kind === 'Build' ? collector.addBuild(object) : collector.addConfig(object))
  const { judged, secrets, notes } = collector
  const findings = withoutRepeats(judged).flatMap(({ place, findings }) =>
    findings.map((finding) => placedWithEvidence(finding, place, secrets)),
  )
  return {
    ...question,
    build: build && stateOf(build, secrets),
    findings: findings.sort((a, b) => Number(isError(b)) - Number(isError(a))),
    unread: [...reader.notes(), ...notes],
  }
}
