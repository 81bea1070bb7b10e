// Who we are to the cluster: a kubeconfig's user, kept fresh. client-node ignores tokenFile and impersonated groups: see
// "ways to a cluster" in test/commands/client-node.test.ts.
import type { OutgoingHttpHeaders } from 'node:http'
import { BuildgateError } from '../../common/errors.js'
import { isRecord, type JsonRecord, listOf, recordOf, textOf } from '../../common/json.js'
import { type Credentials, runPlugin } from './exec-plugin.js'
import { bytesOf, type ChosenCluster, readNamed } from './kubeconfig.js'

/** The kubelet replaces a pod's token well before it expires. */
const REREAD_AFTER = 60_000

export interface Impersonation {
  as?: string
  groups?: string[]
}

/** The flags replace all that the kubeconfig says about impersonation. */
export function impersonationHeaders(user: JsonRecord, { as, groups }: Impersonation): OutgoingHttpHeaders {
  const fields: JsonRecord = as ? { as, 'as-groups': groups } : { ...user, 'as-groups': groups ?? user['as-groups'] }
  const headers = [
    ['user', [fields.as]],
    ['uid', [fields['as-uid']]],
    ['group', fields['as-groups']],
    ...Object.entries(recordOf(fields['as-user-extra'])).map(([key, values]) => [
      `extra-${encodeURIComponent(key).replace(/[()]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`)}`,
      values,
    ]),
  ]
  // Node writes headers as Latin-1, and the server reads them as UTF-8.
  const written = (values: unknown): string[] =>
    listOf(values)
      .map(textOf)
      .filter(Boolean)
      .map((value) => Buffer.from(value).toString('latin1'))
  const set = headers
    .map(([name, values]) => [`impersonate-${name}`, written(values)] as const)
    .filter(([, values]) => values.length > 0)
  if (set.length > 0 && !fields.as) throw new BuildgateError('a group is impersonated only with a user: add --as')
  return Object.fromEntries(set)
}

export class Login {
  readonly #target: ChosenCluster
  readonly #timeout: number
  #current: Credentials | undefined
  #pending: Promise<Credentials> | undefined

  constructor(target: ChosenCluster, timeout: number) {
    this.#target = target
    this.#timeout = timeout
  }

  /** Calls that come together share one run of a plugin. */
  async credentials(): Promise<Credentials> {
    if (this.#current && Date.now() < (this.#current.expires ?? Number.POSITIVE_INFINITY)) return this.#current
    this.#pending ??= this.#obtain().finally(() => {
      this.#pending = undefined
    })
    this.#current = await this.#pending
    return this.#current
  }

  /** After a 401. Says whether there are other credentials to try. */
  async renew(refused: Credentials): Promise<boolean> {
    if (this.#current === refused) this.#current = undefined
    const { authorization, cert } = await this.credentials()
    return authorization !== refused.authorization || cert !== refused.cert
  }

  async #obtain(): Promise<Credentials> {
    const { user } = this.#target
    const cert = bytesOf(user, 'client-certificate')?.toString()
    const key = bytesOf(user, 'client-key')?.toString()
    const authorization = await this.#authorization()
    if (!authorization && !cert && isRecord(user.fields.exec)) return runPlugin(this.#target, this.#timeout)
    return { authorization, cert, key, expires: Date.now() + REREAD_AFTER }
  }

  async #authorization(): Promise<string | undefined> {
    const { user } = this.#target
    const { token, tokenFile, username, password, 'auth-provider': provider } = user.fields
    const bearer = this.#tokenIn(textOf(tokenFile), textOf(token))
    if (bearer) return `Bearer ${bearer}`
    if (username) return `Basic ${Buffer.from(`${username}:${password ?? ''}`).toString('base64')}`
    return isRecord(provider) ? (await import('./auth-provider.js')).authorizationFrom(provider) : undefined
  }

  /** The file wins, where it can be read. */
  #tokenIn(file: string, token: string): string {
    try {
      return (file && readNamed(this.#target.user, 'tokenFile', file).toString().trim()) || token
    } catch (error) {
      if (token) return token
      throw error
    }
  }
}
