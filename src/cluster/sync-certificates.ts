// `certs sync`. Each pass reads everything afresh and makes one write, guarded by the version that it read. So two runs
// at once agree, and a run that is killed leaves a state from which the next goes on.
import { setTimeout as sleep } from 'node:timers/promises'
import { expiryOf } from '../certs/inspect.js'
import {
  bundleOf,
  type Certificates,
  isRotating,
  type RotationStep,
  repairStep,
  rotationStep,
  type Wishes,
} from '../certs/rotation.js'
import { BuildgateError } from '../common/errors.js'
import { type JsonRecord, listOf, recordOf } from '../common/json.js'
import { type Cluster, hasStatus } from './api.js'
import { readCertificates, withCertificates } from './certificate-secret.js'
import { CHANGING_ISSUER, INJECTORS } from './change-issuer.js'
import { textAt } from './objects.js'

export interface SyncOptions extends Omit<Wishes, 'hosts'> {
  namespace: string
  service: string
  secret: string
  registration: string
  /** Whether to sit out the overlaps, rather than leave the rest of a rotation to a later run. */
  wait: boolean
  /** Whether to replace a pair that another issuer left in the Secret. */
  takeOver?: boolean
  now: () => number
  say: (line: string) => void
}

type Api = Pick<Cluster, 'call'>

const REGISTRATIONS = ['validatingwebhookconfigurations', 'mutatingwebhookconfigurations']
const MOST_PASSES = 40

/** An injector would put its CA back, and no call would succeed until our next run. A Job that fails is tried again soon. */
function refuseIfInjected(registration: JsonRecord | undefined): void {
  const { name, annotations } = recordOf(registration?.metadata)
  const injector = INJECTORS.find((key) => key in recordOf(annotations))
  if (injector)
    throw new BuildgateError(`another issuer still writes caBundle: remove ${injector} from ${name}, and run again`)
}

class Sync {
  readonly #api: Api
  readonly #options: SyncOptions
  readonly #wishes: Wishes
  readonly #secrets: string

  constructor(api: Api, options: SyncOptions) {
    const host = `${options.service}.${options.namespace}.svc`
    this.#api = api
    this.#options = options
    this.#wishes = { ...options, hosts: [host, `${host}.cluster.local`] }
    this.#secrets = `/api/v1/namespaces/${options.namespace}/secrets`
  }

  /** True when there is nothing more to do. */
  async pass(): Promise<boolean> {
    const { secret: name, registration, takeOver, now } = this.#options
    // The registrations are read first. If the Secret changes after that, so do they, and our write to them fails.
    const paths = REGISTRATIONS.map((resource) => `/apis/admissionregistration.k8s.io/v1/${resource}/${registration}`)
    const registrations = await Promise.all(paths.map((path) => this.#read(path)))
    const isChangingIssuer = registrations.some((each) => textAt(each, 'metadata', 'annotations', CHANGING_ISSUER))
    if (takeOver && !isChangingIssuer) registrations.forEach(refuseIfInjected)
    const secret = await this.#read(`${this.#secrets}/${name}`)
    const current = secret && readCertificates(secret, takeOver)
    if (!current || isRotating(current)) this.#wishes.rotateCa = false

    const repair = await repairStep(current, this.#wishes, now())
    if (repair) await this.#store(secret, repair)
    this.#wishes.renew = false
    if (repair || !current) return false
    if (isChangingIssuer) {
      this.#options.say('the Secret is ready; caBundle is left alone while the issuer changes')
      return true
    }

    for (const [index, path] of paths.entries()) {
      if (await this.#publish(path, registrations[index], secret, current)) return false
    }
    const absent = REGISTRATIONS.filter((_, index) => !registrations[index])
    if (absent.length > 0)
      throw new BuildgateError(
        `the Secret is ready, but there is no ${registration} among the ${absent.join(' or ')}: apply it, and run again`,
      )

    const step = await rotationStep(current, this.#wishes, now())
    if (step) await this.#store(secret, step)
    if (step) this.#wishes.rotateCa = false
    return !step && (await this.#settle(current))
  }

  async #settle(current: Certificates): Promise<boolean> {
    const { wait, overlap, now, say } = this.#options
    const resumes = (current.since ?? 0) + overlap
    if (!isRotating(current))
      say(`up to date; the certificate is valid until ${new Date(expiryOf(current.leaf.cert)).toISOString()}`)
    else
      say(
        `the CA is rotating; ${wait ? 'waiting until' : 'a run goes on with it after'} ${new Date(resumes).toISOString()}`,
      )
    if (!wait || !isRotating(current)) return true
    await sleep(resumes - now())
    return false
  }

  async #read(path: string): Promise<JsonRecord | undefined> {
    try {
      return await this.#api.call('GET', path)
    } catch (error) {
      if (hasStatus(error, 404)) return undefined
      throw error
    }
  }

  async #store(secret: JsonRecord | undefined, { certificates, summary }: RotationStep): Promise<void> {
    const { secret: name, say } = this.#options
    const fresh = {
      apiVersion: 'v1',
      kind: 'Secret',
      type: 'kubernetes.io/tls',
      metadata: { name, labels: { 'app.kubernetes.io/name': 'buildgate' } },
    }
    if (secret) await this.#api.call('PUT', `${this.#secrets}/${name}`, withCertificates(secret, certificates))
    else await this.#api.call('POST', this.#secrets, withCertificates(fresh, certificates))
    say(summary)
  }

  /** Says whether it had to write. */
  async #publish(
    path: string,
    registration: JsonRecord | undefined,
    secret: JsonRecord | undefined,
    current: Certificates,
  ): Promise<boolean> {
    const value = Buffer.from(bundleOf(current)).toString('base64')
    const stale = listOf(registration?.webhooks).flatMap((webhook, index) =>
      recordOf(recordOf(webhook).clientConfig).caBundle === value
        ? []
        : [{ op: 'add', path: `/webhooks/${index}/clientConfig/caBundle`, value }],
    )
    if (stale.length === 0) return false
    if (current.nextCa && current.since !== undefined) {
      await this.#store(secret, {
        certificates: { ...current, since: undefined },
        summary: 'a registration lost the new CA, so the overlap starts again',
      })
      return true
    }
    const version = {
      op: 'test',
      path: '/metadata/resourceVersion',
      value: recordOf(registration?.metadata).resourceVersion,
    }
    await this.#api.call('PATCH', path, [version, ...stale])
    this.#options.say(`wrote caBundle into ${path.split('/').slice(-2).join('/')}`)
    return true
  }
}

export async function syncCertificates(api: Api, options: SyncOptions): Promise<void> {
  const sync = new Sync(api, options)
  let conflict = new BuildgateError('something else keeps changing the Secret or the registrations')
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    try {
      if (await sync.pass()) return
    } catch (error) {
      // 422 is what a failed `test` in a patch gets.
      if (!hasStatus(error, 409, 422)) throw error
      conflict = error
    }
  }
  throw conflict
}
