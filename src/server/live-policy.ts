// The policy in force, and the namespaces where it selects by their labels or its house rules read them.
import type { Logger } from 'pino'
import { type NamespaceListener, NamespaceWatch } from '../cluster/namespaces.js'
import type { NamespaceMetadata } from '../policy/namespace-metadata.js'
import { hasSelectors, type Policy, readsNamespaceObject } from '../policy/policy.js'
import type { LoadedPolicy } from '../policy/read-policy.js'
import { policyHash } from '../repository/policy-hash.js'
import type { Metrics } from './metrics.js'

interface Version {
  policy: Policy
  hash: string
}

const versionOf = (loaded: LoadedPolicy): Version => ({ policy: loaded.policy, hash: policyHash(loaded) })
const needsNamespaces = (policy: Policy): boolean => hasSelectors(policy) || readsNamespaceObject(policy)

export class LivePolicy {
  current: Version
  /** Differs from `current` while it waits for the namespaces. */
  #newest: Version
  #namespaces: NamespaceWatch | undefined
  readonly #log: Logger
  readonly #metrics: Metrics

  constructor(first: LoadedPolicy, log: Logger, metrics: Metrics) {
    this.current = versionOf(first)
    this.#newest = this.current
    this.#log = log
    this.#metrics = metrics
    metrics.policyInForce(first.policy, this.current.hash)
  }

  get isReady(): boolean {
    return this.#canServe(this.current.policy)
  }

  /** Undefined for a namespace that has not been seen. */
  namespace(name: string): NamespaceMetadata | undefined {
    return this.#namespaces?.known?.get(name)
  }

  /** One that needs the namespaces waits for them. Going unready instead would take all replicas away at once. */
  adopt(loaded: LoadedPolicy): void {
    this.#newest = versionOf(loaded)
    if (needsNamespaces(loaded.policy)) this.#namespaces ??= new NamespaceWatch(this.#listener)
    else this.stop()
    if (this.#canServe(loaded.policy)) this.#takeNewest()
    else this.#log.info('the policy needs the namespaces, and waits for their list')
  }

  stop(): void {
    this.#namespaces?.stop()
    this.#namespaces = undefined
    this.#metrics.namespacesCurrent.set(1)
  }

  #takeNewest(): void {
    this.current = this.#newest
    this.#metrics.policyInForce(this.current.policy, this.current.hash)
  }

  #canServe(policy: Policy): boolean {
    return !needsNamespaces(policy) || this.#namespaces?.known !== undefined
  }

  readonly #listener: NamespaceListener = {
    listed: (count) => {
      this.#takeNewest()
      this.#metrics.namespacesCurrent.set(1)
      this.#log.info({ count }, 'namespaces listed')
    },
    failed: (cause) => {
      this.#metrics.namespacesCurrent.set(0)
      this.#log.error({ cause }, 'cannot watch namespaces; trying again')
    },
  }
}
