// Finds the cluster and the user as kubectl does. client-node refuses absent, empty and overlapping files: see "ways to a
// cluster" in test/commands/client-node.test.ts.
import { existsSync, readFileSync } from 'node:fs'
import { isIPv6 } from 'node:net'
import { homedir } from 'node:os'
import { delimiter, dirname, join, resolve } from 'node:path'
import { attempt, BuildgateError } from '../../common/errors.js'
import { isRecord, type JsonRecord, listOf, recordOf, textOf, typeName } from '../../common/json.js'
import { likelySpelling } from '../../common/suggest.js'
import { quote } from '../../common/text.js'
import { decodeText } from '../../manifests/encoding.js'
import { parseDocuments } from '../../syntax/parse.js'

/** A kubeconfig's cluster, user or context. */
export interface KubeconfigEntry {
  fields: JsonRecord
  /** What its relative paths start from. */
  folder: string
}

export interface ChosenCluster {
  cluster: KubeconfigEntry
  user: KubeconfigEntry
  namespace: string
}

export interface KubeconfigOptions {
  kubeconfig?: string
  context?: string
  /** In place of the context's. */
  server?: string
}

const SERVICE_ACCOUNT = '/var/run/secrets/kubernetes.io/serviceaccount'
const NO_ENTRY: KubeconfigEntry = { fields: {}, folder: '.' }

export const readNamed = ({ folder }: KubeconfigEntry, key: string, file: string): Buffer =>
  attempt(`cannot read the ${key} ${resolve(folder, file)}`, () => readFileSync(resolve(folder, file)))

/** What `KEY-data` holds, or else the file that `KEY` names. */
export function bytesOf(entry: KubeconfigEntry, key: string): Buffer | undefined {
  const [data, file] = [textOf(entry.fields[`${key}-data`]), textOf(entry.fields[key])]
  if (data) return Buffer.from(data, 'base64')
  return file ? readNamed(entry, key, file) : undefined
}

function read(file: string): KubeconfigEntry {
  return attempt(`cannot read the kubeconfig ${file}`, () => {
    const fields = parseDocuments(decodeText(readFileSync(file)).text)[0]?.value ?? {}
    if (!isRecord(fields)) throw new Error(`it holds ${typeName(fields)}, not a map`)
    return { fields, folder: dirname(resolve(file)) }
  })
}

/** The first file to define a name wins. */
function find(files: KubeconfigEntry[], what: 'cluster' | 'user' | 'context', name: string): KubeconfigEntry {
  if (!name) return NO_ENTRY
  const entries = files.flatMap(({ fields, folder }) =>
    listOf(fields[`${what}s`])
      .map(recordOf)
      .map((item) => ({ name: textOf(item.name), fields: recordOf(item[what]), folder })),
  )
  const found = entries.find((entry) => entry.name === name)
  if (found || what === 'user') return found ?? NO_ENTRY
  const meant = likelySpelling(
    name,
    entries.map((entry) => entry.name),
  )
  throw new BuildgateError(
    `the kubeconfig has no ${what} named ${name}: ${meant ? `did you mean ${quote(meant)}?` : 'log in with oc'}`,
  )
}

function inPod(env: NodeJS.ProcessEnv, folder: string): ChosenCluster | undefined {
  const { KUBERNETES_SERVICE_HOST: host, KUBERNETES_SERVICE_PORT: port = '443' } = env
  if (!host) return undefined
  const server = `https://${isIPv6(host) ? `[${host}]` : host}:${port}`
  const user = { fields: { tokenFile: 'token' }, folder }
  const own = existsSync(join(folder, 'namespace')) ? readNamed(user, 'namespace', 'namespace').toString().trim() : ''
  return {
    cluster: { fields: { server, 'certificate-authority': 'ca.crt' }, folder },
    user,
    namespace: env.POD_NAMESPACE || own || 'default',
  }
}

export function chooseCluster(
  options: KubeconfigOptions,
  env = process.env,
  serviceAccount = SERVICE_ACCOUNT,
): ChosenCluster {
  const listed = env.KUBECONFIG?.split(delimiter).filter(Boolean) ?? []
  const usual = listed.length > 0 ? listed : [join(env.HOME || homedir(), '.kube', 'config')]
  const wanted = options.kubeconfig ? [options.kubeconfig] : usual
  const files = wanted.filter((file) => existsSync(file)).map(read)
  const absent = new BuildgateError(`no kubeconfig at ${wanted.join(' or ')}: log in with oc, or set KUBECONFIG`)
  if (options.kubeconfig && files.length === 0) throw absent

  const name = options.context || files.map(({ fields }) => textOf(fields['current-context'])).find(Boolean) || ''
  if (!name && !options.server) {
    const pod = inPod(env, serviceAccount)
    if (pod) return pod
    throw files.length === 0 ? absent : new BuildgateError('the kubeconfig has no current context: log in with oc')
  }
  const context = find(files, 'context', name).fields
  const { fields, folder } = find(files, 'cluster', textOf(context.cluster))
  const server = options.server || textOf(fields.server)
  if (!server) throw new BuildgateError(`the kubeconfig's context ${name} names no server: log in with oc`)
  return {
    cluster: { fields: { ...fields, server }, folder },
    user: find(files, 'user', textOf(context.user)),
    namespace: textOf(context.namespace) || 'default',
  }
}

export const skipsVerification = ({ fields }: KubeconfigEntry): boolean => fields['insecure-skip-tls-verify'] === true

export function serverOf({ fields }: KubeconfigEntry): URL {
  const written = textOf(fields.server)
  const url = written.includes('://') ? written : `http://${written}`
  if (/^https?:/i.test(url) && URL.canParse(url)) return new URL(url)
  throw new BuildgateError(`the cluster's server ${quote(written)} is not an http or https URL`)
}
