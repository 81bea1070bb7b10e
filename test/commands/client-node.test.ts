// What @kubernetes/client-node gets wrong, which is why src/cluster does it by hand. Once a test here fails, the library
// has caught up, and our code for that case can go.
import { once } from 'node:events'
import http from 'node:http'
import https from 'node:https'
import { delimiter, join } from 'node:path'
import { KubeConfig, Watch } from '@kubernetes/client-node'
import { afterEach, expect, test, vi } from 'vitest'
import { execUser, expectArrival, travel, WAYS } from '../support/kubeconfigs.js'
import { must } from '../support/programs.js'

afterEach(() => vi.unstubAllEnvs())

/** A client that ignores its proxy would ask the system's resolver. */
const lookup = (_host, _options, done) => done(new Error('only the proxy knows this name'))

async function get(config) {
  const options = { lookup }
  await config.applyToHTTPSOptions(options)
  const url = `${config.getCurrentCluster().server}/api`
  const [response] = await once((url.startsWith('https') ? https : http).get(url, options), 'response')
  await once(response.resume(), 'end')
}

const clientNode =
  (work = get) =>
  (_flags, { cwd, env }) => {
    const files = env.KUBECONFIG.split(delimiter).map((file) => join(cwd, file))
    for (const [name, value] of Object.entries({ ...env, KUBECONFIG: files.join(delimiter) })) vi.stubEnv(name, value)
    const run = async () => {
      const config = new KubeConfig()
      config.loadFromDefault({ onInvalidEntry: 'filter' })
      await work(config)
      return { status: 0 }
    }
    return { done: run().catch((error) => ({ status: 1, stderr: error.message })) }
  }

test('ways to a cluster that kubectl takes, and client-node does not', async () => {
  const failing = []
  // It has no flags, and it would ask the system's resolver for the name behind a SOCKS proxy.
  for (const [name, way] of Object.entries(WAYS).filter(([name]) => !/^--|SOCKS/.test(name))) {
    await travel(way, clientNode())
      .then((result) => expectArrival(way, result))
      .catch(() => failing.push(name))
    vi.unstubAllEnvs()
  }
  expect(failing).toEqual([
    'tokenFile, relative to its kubeconfig',
    'tokenFile over a token',
    'an exec plugin that reads KUBERNETES_EXEC_INFO',
    'a client certificate from an exec plugin',
    'a token over an exec plugin',
    'impersonation',
    'plain HTTP, which no token crosses',
    'a server with no scheme',
    'no scheme with insecure-skip-tls-verify, which no token crosses either',
    'http:// with insecure-skip-tls-verify, which no token crosses either',
    "the server's own certificate as its CA",
    'a CA in SSL_CERT_FILE',
    'a CA in SSL_CERT_DIR',
    'empty and absent files in KUBECONFIG',
    'merged files, where the first wins and each has its own folder',
    'HTTPS_PROXY with a password',
    'https_proxy with no scheme',
    'a proxy that speaks TLS',
    'HTTP_PROXY for plain HTTP',
  ])
})

test('it runs an exec plugin anew for each call, with no KUBERNETES_EXEC_INFO', async () => {
  const script =
    "console.log(JSON.stringify({ status: { token: [process.pid, 'KUBERNETES_EXEC_INFO' in process.env].join() } }))"
  const way = { setUp: () => ({ user: execUser({ command: process.execPath, args: ['-e', script] }) }) }
  const { calls } = await travel(
    way,
    clientNode((config) => get(config).then(() => get(config))),
  )
  const tokens = new Set(calls.map(({ headers }) => headers.authorization[0]))
  expect([...tokens]).toEqual([expect.stringMatching(/,false$/), expect.stringMatching(/,false$/)])
})

test('its watch opens a new connection each time, cannot ask for metadata alone, and ignores Retry-After', async () => {
  const watch = (config) => new Promise((done) => new Watch(config).watch('/a', {}, () => {}, done))
  const twice = clientNode((config) => watch(config).then(() => watch(config)))
  const { calls, connections } = await travel({}, twice, () => [429, {}, { 'retry-after': '0' }])
  expect([connections, calls.map(({ headers }) => headers.accept[0])]).toEqual([2, ['*/*', '*/*']])
})

test("KubeConfig alone takes over half of the webhook's 100 MiB", () => {
  const script = `const { rss } = process.memoryUsage()
    await import('@kubernetes/client-node/dist/config.js')
    console.log((process.memoryUsage().rss - rss) >> 20)`
  expect(Number(must(process.execPath, ['--input-type=module', '-e', script]))).toBeGreaterThan(50)
})
