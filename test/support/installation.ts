import { afterAll } from 'vitest'
import { BUILDS } from '../../scripts/cluster/control-plane.js'
import { certificateOf } from '../../src/certs/inspect.js'
import { buildConfig } from './objects.js'
import { project, scratch, serve, startBuildgate, until } from './programs.js'

const NAMESPACE = '/api/v1/namespaces/buildgate'

/** Applies the self-managed overlay as it is shipped, and plays the kubelet for it. */
export async function install({ plane, kubectl, get, envOf }) {
  kubectl('apply -k deploy/overlays/self-managed')
  kubectl('create namespace demo')
  const { clusterIP, ports } = get('service buildgate -n buildgate').spec
  if (!clusterIP.startsWith('127.')) throw new Error(`${clusterIP} is not on loopback`)
  const [certs, policy] = [scratch(), scratch()]
  const replicas = []
  const account = envOf('buildgate', 'buildgate-certs')
  const [job, pod] = ['job buildgate-certs', 'deployment buildgate'].map(
    (name) => get(`${name} -n buildgate`).spec.template.spec,
  )
  const read = async (path) => JSON.parse((await plane.call('GET', `${NAMESPACE}/${path}`)).text).data
  afterAll(() => Promise.all(replicas.map((replica) => replica.kill())))

  async function projectSecret() {
    const data = await read('secrets/buildgate-tls')
    const files = Object.fromEntries(Object.entries(data).map(([key, text]) => [key, Buffer.from(text, 'base64')]))
    project(certs, { 'tls.crt': files['tls.crt'], 'tls.key': files['tls.key'], 'ca.crt': files['ca.crt'] })
    return certificateOf(files['tls.crt'].toString()).fingerprint256
  }
  const projectPolicy = async () => project(policy, await read('configmaps/buildgate-policy'))

  return {
    service: { host: clusterIP, port: ports[0].port },
    replicas,
    projectSecret,
    projectPolicy,
    /** The Job's command, with the Job's rights. */
    syncCertificates: (...flags) => startBuildgate([...job.containers[0].args, ...flags], { env: account }),
    /** The Deployment's command, on loopback and with local folders. */
    async startReplica(...more) {
      const local = ['--host=127.0.0.1', '--port=0', `--cert-dir=${certs}`, `--policy=${policy}/policy.yaml`]
      const replica = await serve([...pod.containers[0].args.slice(1), ...local, ...more], { certs })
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
