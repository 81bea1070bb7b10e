// `certs change-issuer`. An issuer's injector writes its own CA alone, so for the length of the rollout buildgate
// writes caBundle itself. Every step can be repeated, so a run that is killed is finished by the next.
import { setTimeout as sleep } from 'node:timers/promises'
import { expiryOf } from '../certs/inspect.js'
import { type JsonRecord, recordOf } from '../common/json.js'
import { toPointer, valueAt } from '../common/path.js'
import { type Cluster, hasStatus } from './api.js'
import { labelsAt, pathOf, recordsAt, textAt } from './objects.js'

export const ISSUERS = ['openshift', 'cert-manager', 'self-managed'] as const
export type Issuer = (typeof ISSUERS)[number]

/** On both registrations while the issuer changes. Its value is the new issuer. */
export const CHANGING_ISSUER = 'buildgate.dev/changing-issuer'
const OPENSHIFT_INJECTOR = 'service.beta.openshift.io/inject-cabundle'
const CERT_MANAGER_INJECTOR = 'cert-manager.io/inject-ca-from'
export const INJECTORS = [OPENSHIFT_INJECTOR, CERT_MANAGER_INJECTOR]

const NAME = 'buildgate'
const VALIDATING = pathOf('ValidatingWebhookConfiguration', '', NAME)
/** The validating one tells the chart whether a change is under way, so it comes last. */
const REGISTRATIONS = [VALIDATING.replace('validating', 'mutating'), VALIDATING]
const POLLING_INTERVAL = 500

export interface IssuerChange {
  namespace: string
  issuer: Issuer
  /** The Secret that the new issuer writes. */
  secret: string
  /** Milliseconds for every API server to notice a new CA, and for the old replicas to stop. */
  overlap: number
  say: (line: string) => void
}

type Api = Pick<Cluster, 'call'>

const fromBase64 = (text: string): string => Buffer.from(text, 'base64').toString()
const annotationsOf = (object: unknown): Record<string, string> => labelsAt(object, 'metadata', 'annotations')

function isRolledOut(deployment: JsonRecord): boolean {
  const count = (...path: string[]): number => Number(valueAt(deployment, path) ?? 0)
  const updated = count('status', 'updatedReplicas')
  return (
    count('status', 'observedGeneration') >= count('metadata', 'generation') &&
    updated >= count('spec', 'replicas') &&
    updated === count('status', 'replicas') &&
    updated === count('status', 'availableReplicas')
  )
}

class Handover {
  readonly #api: Api
  readonly #options: IssuerChange
  readonly #deployment: string
  readonly #injector: Record<string, string>

  constructor(api: Api, options: IssuerChange) {
    const { namespace, issuer } = options
    this.#api = api
    this.#options = options
    this.#deployment = `/apis/apps/v1/namespaces/${namespace}/deployments/${NAME}`
    this.#injector = {
      openshift: { [OPENSHIFT_INJECTOR]: 'true' },
      'cert-manager': { [CERT_MANAGER_INJECTOR]: `${namespace}/${NAME}` },
      'self-managed': {},
    }[issuer]
  }

  async run(): Promise<void> {
    const { issuer, overlap, say } = this.#options
    if ((await this.#until('the upgrade to reach the registrations', () => this.#state())) === 'done')
      return say(`${issuer} is the issuer already`)
    const ca = await this.#until(`${issuer} to issue the certificate`, () => this.#newCa())
    const besideOld = (old: string): string => (old.includes(ca.trim()) ? old : `${old.trim()}\n${ca}`.trimStart())
    await this.#register(besideOld, { [CHANGING_ISSUER]: issuer })
    say('both CAs are trusted')
    await sleep(overlap)

    await this.#api.call('PATCH', this.#deployment, [{ op: 'add', path: '/spec/paused', value: false }])
    await this.#until('the rollout', async () => isRolledOut(await this.#api.call('GET', this.#deployment)))
    await sleep(overlap)

    await this.#register(() => ca, this.#injector)
    say(`${issuer} is the issuer now`)
  }

  async #state(): Promise<'changing' | 'done' | undefined> {
    const annotations = annotationsOf(await this.#api.call('GET', VALIDATING))
    if (CHANGING_ISSUER in annotations)
      return annotations[CHANGING_ISSUER] === this.#options.issuer ? 'changing' : undefined
    const { paused } = recordOf((await this.#api.call('GET', this.#deployment)).spec)
    return !paused && INJECTORS.every((key) => annotations[key] === this.#injector[key]) ? 'done' : undefined
  }

  /** Empty until the new issuer has put a valid certificate into its Secret. */
  async #newCa(): Promise<string> {
    const { namespace, issuer, secret: name } = this.#options
    const secret = await this.#api.call('GET', pathOf('Secret', namespace, name))
    const cert = fromBase64(textAt(secret, 'data', 'tls.crt'))
    if (!cert || !(expiryOf(cert) > Date.now())) return ''
    if (issuer !== 'openshift') return fromBase64(textAt(secret, 'data', 'ca.crt'))
    const published = await this.#api.call('GET', pathOf('ConfigMap', namespace, 'openshift-service-ca.crt'))
    return textAt(published, 'data', 'service-ca.crt')
  }

  /** Writes caBundle, and leaves `wanted` as the only annotations that say who owns it. */
  async #register(bundleFrom: (old: string) => string, wanted: Record<string, string>): Promise<void> {
    for (const path of REGISTRATIONS)
      await this.#until(undefined, async () => {
        const registration = await this.#api.call('GET', path)
        const others = Object.entries(annotationsOf(registration)).filter(
          ([key]) => key !== CHANGING_ISSUER && !INJECTORS.includes(key),
        )
        const bundles = recordsAt(registration, 'webhooks').map((webhook, index) => ({
          op: 'add',
          path: toPointer(['webhooks', index, 'clientConfig', 'caBundle']),
          value: Buffer.from(bundleFrom(fromBase64(textAt(webhook, 'clientConfig', 'caBundle')))).toString('base64'),
        }))
        return this.#api.call('PATCH', path, [
          // With this, a write by someone else since the read gives a 409.
          { op: 'add', path: '/metadata/resourceVersion', value: textAt(registration, 'metadata', 'resourceVersion') },
          { op: 'add', path: '/metadata/annotations', value: { ...Object.fromEntries(others), ...wanted } },
          ...bundles,
        ])
      })
  }

  /** Tries again while an object is missing or changed meanwhile. The Job's deadline ends the wait. */
  async #until<T>(awaited: string | undefined, attempt: () => Promise<T>): Promise<T & {}> {
    if (awaited) this.#options.say(`waiting for ${awaited}`)
    for (; ; await sleep(POLLING_INTERVAL)) {
      const result = await attempt().catch((error: unknown) => {
        if (!hasStatus(error, 404, 409)) throw error
      })
      if (result) return result
    }
  }
}

export const changeIssuer = (api: Api, options: IssuerChange): Promise<void> => new Handover(api, options).run()
