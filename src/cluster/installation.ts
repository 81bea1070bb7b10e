// The buildgate that is installed in a cluster: which namespaces its registration covers, and its policy.
import { posix } from 'node:path'
import { BuildgateError } from '../common/errors.js'
import { type JsonRecord, listOf, recordOf, textOf } from '../common/json.js'
import { compileSelector, type Selector } from '../policy/selector.js'
import type { Requirement } from '../policy/written.js'
import type { LoadedPolicy } from '../repository/load-policy.js'
import { type Cluster, hasStatus } from './api.js'
import { labelsAt, pathOf, recordsAt, textAt } from './objects.js'
import { Reader } from './reader.js'

const NAME = 'buildgate'
const POLICY_CONFIG_MAP = 'buildgate-policy'
/** Where the webhook's pod mounts that ConfigMap. */
const POLICY_FOLDER = '/etc/buildgate/policy'
const OPERATORS = ['In', 'NotIn', 'Exists', 'DoesNotExist'] as const

async function buildsWebhook(reader: Reader, loss: string): Promise<JsonRecord | undefined> {
  const registration = await reader.get('ValidatingWebhookConfiguration', '', NAME, loss)
  return recordsAt(registration, 'webhooks').find(({ name }) => name === 'builds.buildgate.dev')
}

function requirementOf({ key, operator, values }: JsonRecord): Requirement | [] {
  const known = OPERATORS.find((each) => each === operator)
  return known ? { key: textOf(key), operator: known, values: listOf(values).map(textOf) } : []
}

/** Selects every namespace where buildgate is not registered yet, or its registration cannot be read. */
export async function registeredNamespaces(reader: Reader): Promise<Selector> {
  const webhook = await buildsWebhook(reader, "namespaces that buildgate's registration excludes are audited too")
  const matchLabels = labelsAt(webhook, 'namespaceSelector', 'matchLabels')
  const matchExpressions = recordsAt(webhook, 'namespaceSelector', 'matchExpressions').flatMap(requirementOf)
  return compileSelector({ matchLabels, matchExpressions }, [])
}

/** The policy that the webhook enforces. Its ConfigMap is in the namespace of the Service that the registration names. */
export async function installedPolicy(cluster: Cluster): Promise<LoadedPolicy & { name: string }> {
  const webhook = await buildsWebhook(new Reader(cluster), '')
  const namespace = textAt(webhook, 'clientConfig', 'service', 'namespace') || NAME
  const name = `ConfigMap ${namespace}/${POLICY_CONFIG_MAP}`
  const { data } = await cluster.call('GET', pathOf('ConfigMap', namespace, POLICY_CONFIG_MAP)).catch((error) => {
    if (!hasStatus(error, 403, 404)) throw error
    const cause = error.status === 403 ? `you are forbidden to get ${name} (403)` : `the cluster has no ${name}`
    throw new BuildgateError(`cannot read the installed policy: ${cause}; name a copy of it with --policy`)
  })
  // A key cannot hold a "/", so the chart writes "__" for it.
  const keyOf = (file: string): string =>
    posix.relative(POLICY_FOLDER, file.replaceAll('\\', '/')).replaceAll('/', '__')
  const list = (folder: string): string[] => {
    const prefix = keyOf(folder) && `${keyOf(folder)}__`
    const inside = Object.keys(recordOf(data)).filter((key) => key.startsWith(prefix))
    return [...new Set(inside.flatMap((key) => key.slice(prefix.length).split('__', 1)))]
  }
  const read = (file: string): Buffer => {
    const text = recordOf(data)[keyOf(file)]
    if (typeof text === 'string') return Buffer.from(text)
    throw new Error(`${name} has no such key`)
  }
  const { loadPolicy } = await import('../repository/load-policy.js')
  return { ...loadPolicy(`${POLICY_FOLDER}/policy.yaml`, read, list), name }
}
