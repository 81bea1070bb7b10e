import { join } from 'node:path'
import { afterAll } from 'vitest'
import { BUILDS } from '../../scripts/cluster/control-plane.js'
import { certificateOf } from '../../src/certs/inspect.js'
import { buildConfig } from './objects.js'
import { project, scratch, serve, startBuildgate, until } from './programs.js'

const NAMESPACE = '/api/v1/namespaces/buildgate'

/** Applies the self-managed overlay as it is shipped, and plays the kubelet for it. */
export function install(cluster) {
  cluster.kubectl('apply -k deploy/overlays/self-managed')
  return kubeletFor(cluster)
}

/** Runs the pods of whatever is installed at the time, with their own commands, variables, files and rights. */
export function kubeletFor({ plane, kubectl, get, envOf }) {
  kubectl('create namespace demo')
  const { clusterIP, ports } = get('service buildgate -n buildgate').spec
  if (!clusterIP.startsWith('127.')) throw new Error(`${clusterIP} is not on loopback`)
  const [secrets, policy] = [scratch(), scratch()]
  const secretOf = ({ volumes }) => volumes[0].secret.secretName
  const replicas = []
  const read = async (path) => JSON.parse((await plane.call('GET', `${NAMESPACE}/${path}`)).text).data
  async function podOf(path) {
    const { spec } = JSON.parse((await plane.call('GET', `/apis/${path.replace('*', 'v1/namespaces/buildgate')}`)).text)
    return (spec.jobTemplate?.spec ?? spec).template.spec
  }
  const servingPod = () => podOf('apps/*/deployments/buildgate')
  const argsOf = ({ containers }) => containers[0].args.map((arg) => arg.replace('/etc/buildgate/policy', policy))
  const variablesOf = ({ containers, serviceAccountName, automountServiceAccountToken = true }) => ({
    ...Object.fromEntries((containers[0].env ?? []).map(({ name, value }) => [name, value])),
    ...(automountServiceAccountToken ? envOf('buildgate', serviceAccountName) : { HOME: scratch() }),
  })
  const runJob = (pod, flags = []) => startBuildgate([...argsOf(pod), ...flags], { env: variablesOf(pod) })
  afterAll(() => Promise.all(replicas.map((replica) => replica.kill())))

  async function projectSecret() {
    const name = secretOf(await servingPod())
    const data = await read(`secrets/${name}`)
    const files = Object.fromEntries(Object.entries(data).map(([key, text]) => [key, Buffer.from(text, 'base64')]))
    project(join(secrets, name), {
      'tls.crt': files['tls.crt'],
      'tls.key': files['tls.key'],
      'ca.crt': files['ca.crt'] ?? '',
    })
    return certificateOf(files['tls.crt'].toString()).fingerprint256
  }
  async function projectPolicy() {
    const data = await read('configmaps/buildgate-policy')
    const { items } = (await servingPod()).volumes[1].configMap
    project(policy, items ? Object.fromEntries(items.map(({ key, path }) => [path, data[key]])) : data)
  }

  return {
    service: { host: clusterIP, port: ports[0].port },
    replicas,
    projectSecret,
    projectPolicy,
    syncCertificates: (...flags) => runJob(get('job buildgate-certs -n buildgate').spec.template.spec, flags),
    startJob: async (name, ...flags) => runJob(await podOf(`batch/*/jobs/${name}`), flags),
    runCronJob: async (name) => runJob(await podOf(`batch/*/cronjobs/${name}`)).done,
    /** The Deployment's command, on loopback and with local folders. */
    async startReplica(...more) {
      const pod = await servingPod()
      const certs = join(secrets, secretOf(pod))
      const local = ['--host=127.0.0.1', '--port=0', `--cert-dir=${certs}`]
      const replica = await serve([...argsOf(pod).slice(1), ...local, ...more], { certs, env: variablesOf(pod) })
      const probe = (path) => replica.call(path, undefined, { rejectUnauthorized: false })
      replicas.push(Object.assign(replica, { probe }))
      await until(async () => (await probe(pod.containers[0].readinessProbe.httpGet.path)).status === 200)
      return replica
    },
    /** The API server takes a moment to notice a registration or its CA. */
    untilDenying: () =>
      until(async () => {
        const { status } = await plane.call(
          'POST',
          `${BUILDS}/namespaces/demo/buildconfigs?dryRun=All`,
          buildConfig({ runPolicy: 'x' }),
        )
        return status === 403
      }),
  }
}
