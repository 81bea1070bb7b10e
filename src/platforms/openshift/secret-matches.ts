// A Secret may be annotated with patterns of URLs. OpenShift makes it the sourceSecret of a BuildConfig that one fits.
import { type JsonRecord, recordOf, textOf } from '../../common/json.js'
import type { PathSet } from '../../common/path.js'
import { type Matcher, wildcard } from '../../common/wildcard.js'
import { NamespacedMap } from '../../model/neighbours/namespaced-map.js'
import { partsOf } from '../../model/url.js'

const ANNOTATION = 'build.openshift.io/source-secret-match-uri-'
const PATTERN = /^(?:\*|ssh):\/\/(\*|(?:\*\.)?[^@/*]+)(\/.*)$/
/** Beyond so many patterns for one host, any path is taken to fit, so that a look-up stays cheap. */
const MOST_PER_HOST = 100

/** It keeps the patterns that an ssh URL could fit. */
export class SecretMatches {
  /** By a pattern's host, its paths. */
  readonly #hosts: NamespacedMap<Map<string, Matcher>>

  constructor(outer?: SecretMatches) {
    this.#hosts = new NamespacedMap(() => new Map(), outer ? outer.#hosts : undefined)
  }

  add(secret: JsonRecord, namespace: string, unknown: PathSet): void {
    if (secret.type === 'kubernetes.io/basic-auth') return
    for (const [key, value] of Object.entries(recordOf(recordOf(secret.metadata).annotations))) {
      if (!key.startsWith(ANNOTATION)) continue
      const pattern = unknown.covers(['metadata', 'annotations', key]) ? '*://*/*' : textOf(value).trim()
      const [, host, path] = PATTERN.exec(pattern) ?? []
      if (host && path) for (const paths of this.#hosts.open(host, namespace)) paths.set(path, wildcard(path))
    }
  }

  /** The scp form fits none: OpenShift cannot parse it as a URL. */
  fit(uri: string, namespace: string): boolean {
    const { scheme, host = '', path = '' } = partsOf(uri) ?? {}
    if (scheme !== 'ssh') return false
    const labels = host.slice(-255).split('.')
    const hosts = [host, '*', ...labels.map((_, index) => `*.${labels.slice(index).join('.')}`)]
    return hosts
      .flatMap((pattern) => this.#hosts.find(pattern, namespace))
      .some((paths) => paths.size > MOST_PER_HOST || [...paths.values()].some((fits) => fits(path)))
  }
}
