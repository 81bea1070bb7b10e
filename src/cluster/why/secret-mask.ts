// Keeps secrets out of what logs and events say: those whose values were seen, and whatever looks like one.

import { type JsonRecord, recordOf, textOf } from '../../common/json.js'
import { isSecretName, withoutLogSecrets } from '../../common/secrets.js'
import { envSources } from '../../platforms/openshift/data-uses.js'
import type { OpenShiftParts } from '../../platforms/openshift/describe.js'
import { buildOfPod, readPod } from '../../platforms/openshift/pod.js'
import { webhooksOf } from '../../platforms/openshift/triggers.js'
import { metadataOf } from '../objects.js'

/** Masking shorter values would leave nothing to read. */
const SHORTEST = 4
/** A name and its value, in JSON, a properties file, XML or a .netrc. */
const NAMED_VALUE = /(?<![\w.-])([\w.-]+)["']?[ \t]{0,9}[=:> ][ \t]{0,9}["']?(?=([^\s"'<]{1,4096}))/g

const decoded = (base64: string): string => Buffer.from(base64, 'base64').toString()

export class SecretMask {
  /** The Secrets whose values are known. */
  readonly seen = new Set<string>()
  readonly #values = new Set<string>()

  addSecret(secret: JsonRecord): void {
    this.seen.add(metadataOf(secret).name)
    for (const value of Object.values(recordOf(secret.data))) this.#add(decoded(textOf(value)))
  }

  /** A BuildConfig's or a Build's own secrets. In its pod, the controller has filled in what `env` takes from Secrets. */
  addBuild({ openshift: build, triggers }: Pick<OpenShiftParts, 'openshift' | 'triggers'>, pod?: JsonRecord): void {
    const { env = [], buildArgs = [] } = build.strategy?.options ?? {}
    for (const { hook } of webhooksOf(triggers)) this.#add(hook?.secret)
    for (const { name = '', value } of [...env, ...buildArgs]) if (isSecretName(name)) this.#add(value)
    const fromSecrets = envSources(build).filter(({ kind }) => kind === 'Secret')
    const names = new Set(fromSecrets.map(({ path }) => env[Number(path.at(-3))]?.name))
    const filled = pod && buildOfPod(readPod(pod))?.openshift.strategy?.options.env
    for (const { name, value } of filled ?? []) if (names.has(name)) this.#add(value)
  }

  mask(text: string): string {
    const present = [...this.#values].filter((value) => text.includes(value)).sort((a, b) => b.length - a.length)
    return withoutLogSecrets(present.reduce((rest, value) => rest.replaceAll(value, '***'), text))
  }

  /** A log may show a value whole, a line of it, a password within it, or any of these encoded. */
  #add(value = ''): void {
    const inner = [...value.matchAll(NAMED_VALUE)].flatMap(([, name = '', own = '']) => {
      // A registry's login is `user:password` in base64.
      if (/^_?auth$/.test(name)) return [own, decoded(own).replace(/^[^:]*:/, '')]
      return isSecretName(name) ? own : []
    })
    for (const part of [value, ...[value, ...value.split('\n'), ...inner].map((each) => each.trim())]) {
      if (part.length < SHORTEST) continue
      const bytes = Buffer.from(part)
      const forms = [
        part,
        bytes.toString('base64'),
        encodeURIComponent(bytes.toString()),
        JSON.stringify(part).slice(1, -1),
      ]
      for (const form of forms) this.#values.add(form)
    }
  }
}
