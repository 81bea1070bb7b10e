// Ways to reach a cluster. The unit suite takes `audit` along each, and the cluster suite kubectl, to the same end.
import { chmodSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { expect } from 'vitest'
import { base64, ca, FAR_HOST, kubeconfigOf, leafFor, mockApi, mockProxy, trusting } from './mock-api.js'
import { scratch } from './programs.js'

const client = await leafFor('client.test')
const farOnly = await leafFor(FAR_HOST)
const FAR = `${FAR_HOST}:6443`
const EXEC = 'client.authentication.k8s.io/v1'

/** `status` is JavaScript, which may read `info`. */
export const plugin = (status, apiVersion = EXEC) => `#!${process.execPath}
const info = JSON.parse(process.env.KUBERNETES_EXEC_INFO)
console.log(JSON.stringify({ apiVersion: '${apiVersion}', kind: 'ExecCredential', status: ${status} }))`

export const execUser = (more) => ({
  exec: { apiVersion: EXEC, command: './plugin', interactiveMode: 'Never', ...more },
})

const bearer = (token) => ({ headers: { authorization: [`Bearer ${token}`] } })
const NO_TOKEN = { headers: expect.not.objectContaining({ authorization: expect.anything() }) }
const jwt = ['{"alg":"none"}', '{"exp":99999999999}', 'x']
  .map((part) => Buffer.from(part).toString('base64url'))
  .join('.')

/**
 * Each gives, from the URLs of the server and the proxy, what differs from a plain kubeconfig in `kube/config`. `sees` is
 * the call that must arrive, and `asked` what the proxy must be asked.
 */
export const WAYS = {
  'tokenFile, relative to its kubeconfig': {
    setUp: () => ({ user: { tokenFile: 'token' }, files: { token: 'filed\n' } }),
    sees: bearer('filed'),
  },
  'tokenFile over a token': {
    setUp: () => ({ user: { token: 'old', tokenFile: 'token' }, files: { token: 'filed' } }),
    sees: bearer('filed'),
  },
  'a user name and a password': {
    setUp: () => ({ user: { username: 'a', password: 'b' } }),
    sees: { headers: { authorization: [`Basic ${base64('a:b')}`] } },
  },
  'a CA and a client certificate in relative files': {
    setUp: (server) => ({
      cluster: { server, 'certificate-authority': 'ca.crt' },
      user: { 'client-certificate': 'me/crt', 'client-key': 'me/key' },
      files: { 'ca.crt': ca.cert, 'me/crt': client.cert, 'me/key': client.key },
    }),
    sees: { client: 'DNS:client.test' },
  },
  'an exec plugin that reads KUBERNETES_EXEC_INFO': {
    setUp: (server) => ({
      cluster: trusting(server, {
        extensions: [{ name: 'client.authentication.k8s.io/exec', extension: { id: 'c' } }],
      }),
      user: execUser({ args: ['a'], env: [{ name: 'B', value: 'b' }], provideClusterInfo: true }),
      files: {
        plugin: plugin(
          `{ token: [process.argv[2], process.env.B, info.spec.cluster.config.id, info.spec.interactive, info.spec.cluster.server === '${server}', info.apiVersion].join() }`,
        ),
      },
    }),
    sees: bearer(`a,b,c,false,true,${EXEC}`),
  },
  'a client certificate from an exec plugin': {
    setUp: () => ({
      user: execUser(),
      files: { plugin: plugin(JSON.stringify({ clientCertificateData: client.cert, clientKeyData: client.key })) },
    }),
    sees: { client: 'DNS:client.test' },
  },
  'a token over an exec plugin': { setUp: () => ({ user: { token: 't', ...execUser() } }), sees: bearer('t') },
  'the oidc auth-provider': {
    setUp: (server) => ({
      user: {
        'auth-provider': { name: 'oidc', config: { 'id-token': jwt, 'client-id': 'a', 'idp-issuer-url': server } },
      },
    }),
    sees: bearer(jwt),
  },
  impersonation: {
    setUp: () => ({
      user: { token: 't', as: 'ann', 'as-uid': '7', 'as-groups': ['x', 'y'], 'as-user-extra': { 'a/b': ['c'] } },
    }),
    sees: {
      headers: {
        'impersonate-user': ['ann'],
        'impersonate-uid': ['7'],
        'impersonate-group': ['x', 'y'],
        'impersonate-extra-a%2fb': ['c'],
      },
    },
  },
  '--as, --as-group and --server': {
    setUp: (server) => ({
      cluster: trusting('https://127.0.0.1:1'),
      flags: ['--as=bo', '--as-group=z', `--server=${server}`],
    }),
    sees: { headers: { 'impersonate-user': ['bo'], 'impersonate-group': ['z'] } },
  },
  'plain HTTP, which no token crosses': {
    api: { isPlain: true },
    setUp: (server) => ({ cluster: { server } }),
    sees: NO_TOKEN,
  },
  'a server with no scheme': {
    api: { isPlain: true },
    setUp: (server) => ({ cluster: { server: server.replace('http://', '') } }),
  },
  ...Object.fromEntries(
    ['', 'http://'].map((scheme) => [
      `${scheme || 'no scheme'} with insecure-skip-tls-verify, which no token crosses either`,
      {
        api: { isPlain: true },
        setUp: (server) => ({
          cluster: { server: server.replace('http://', scheme), 'insecure-skip-tls-verify': true },
        }),
        sees: NO_TOKEN,
      },
    ]),
  ),
  'a server with a path': {
    setUp: (server) => ({ cluster: trusting(`${server}/k8s/clusters/one/`) }),
    sees: { path: expect.stringMatching(/^\/k8s\/clusters\/one\/api/) },
  },
  'tls-server-name': {
    api: { leaf: farOnly },
    setUp: (server) => ({ cluster: trusting(server, { 'tls-server-name': FAR_HOST }) }),
  },
  'insecure-skip-tls-verify': {
    api: { leaf: farOnly },
    setUp: (server) => ({ cluster: { server, 'insecure-skip-tls-verify': true } }),
  },
  "the server's own certificate as its CA": {
    api: { leaf: farOnly },
    setUp: (server) => ({
      cluster: { server, 'tls-server-name': FAR_HOST, 'certificate-authority-data': base64(farOnly.cert) },
    }),
  },
  'a CA in SSL_CERT_FILE': {
    setUp: (server) => ({ cluster: { server }, files: { 'ca.crt': ca.cert }, env: { SSL_CERT_FILE: 'kube/ca.crt' } }),
  },
  'a CA in SSL_CERT_DIR': {
    setUp: (server) => ({
      cluster: { server },
      files: { 'cas/any': ca.cert },
      env: { SSL_CERT_DIR: `none${delimiter}kube/cas` },
    }),
  },
  'empty and absent files in KUBECONFIG': {
    setUp: () => ({ files: { empty: '', remark: '# none\n' }, list: ['empty', 'absent', 'remark', 'config'] }),
  },
  'unused entries that lack their parts': {
    setUp: () => ({
      files: {
        first: {
          contexts: [{ name: 'x', context: { cluster: '', user: '' } }],
          clusters: [{ name: 'x', cluster: {} }],
          users: null,
        },
      },
      list: ['first', 'config'],
    }),
  },
  'merged files, where the first wins and each has its own folder': {
    setUp: () => ({
      files: {
        'sub/first': { users: [{ name: 'a', user: { tokenFile: 'token' } }] },
        'sub/token': 'first',
        last: kubeconfigOf({ server: 'https://127.0.0.1:1' }),
      },
      list: ['sub/first', 'config', 'last'],
    }),
    sees: bearer('first'),
  },
  '--kubeconfig and --context': {
    setUp: (server) => ({
      files: { other: { ...kubeconfigOf(trusting(server), { token: 'other' }), 'current-context': 'gone' } },
      flags: ['--kubeconfig=kube/other', '--context=a'],
    }),
    sees: bearer('other'),
  },
  'HTTPS_PROXY with a password': {
    setUp: (_, proxy) => ({
      cluster: trusting(`https://${FAR}`),
      env: { HTTPS_PROXY: proxy.replace('//', '//a:b%40@'), NO_PROXY: 'other.test' },
    }),
    asked: `${FAR} Basic ${base64('a:b@')}`,
  },
  'https_proxy with no scheme': {
    setUp: (_, proxy) => ({ cluster: trusting(`https://${FAR}`), env: { https_proxy: proxy.replace('http://', '') } }),
    asked: FAR,
  },
  'a proxy that speaks TLS': {
    proxy: { scheme: 'https' },
    setUp: (_, proxy) => ({
      cluster: { server: `https://${FAR}` },
      files: { 'ca.crt': ca.cert },
      env: { HTTPS_PROXY: proxy, SSL_CERT_FILE: 'kube/ca.crt' },
    }),
    asked: FAR,
  },
  'HTTP_PROXY for plain HTTP': {
    api: { isPlain: true },
    setUp: (_, proxy) => ({ cluster: { server: `http://${FAR}` }, env: { HTTP_PROXY: proxy } }),
    asked: expect.stringContaining(`http://${FAR}/api`),
  },
  'loopback, which HTTPS_PROXY leaves out': { setUp: (_, proxy) => ({ env: { HTTPS_PROXY: proxy } }) },
  'proxy-url to an address, whatever NO_PROXY says': {
    setUp: (_, proxy) => ({ cluster: trusting('https://127.0.0.1:1', { 'proxy-url': proxy }), env: { NO_PROXY: '*' } }),
    asked: '127.0.0.1:1',
  },
  'a SOCKS proxy-url, which resolves the name': {
    proxy: { scheme: 'socks5' },
    setUp: (_, proxy) => ({ cluster: trusting(`https://${FAR}`, { 'proxy-url': proxy }) }),
    asked: FAR,
  },
}

/** Sets a way up, and has `start` run a client along it. */
export async function travel(way, start, answer = undefined) {
  const api = await mockApi(answer, way.api)
  const proxy = await mockProxy(api.port, way.proxy)
  const {
    cluster = trusting(api.url),
    user,
    files = {},
    list = ['config'],
    env,
    flags = [],
  } = way.setUp?.(api.url, proxy.url) ?? {}
  const all = Object.entries({ config: kubeconfigOf(cluster, user), ...files })
  const cwd = scratch(Object.fromEntries(all.map(([name, content]) => [`kube/${name}`, content])))
  if (files.plugin) chmodSync(join(cwd, 'kube/plugin'), 0o755)
  const KUBECONFIG = list.map((name) => `kube/${name}`).join(delimiter)
  const result = await start(flags, { cwd, env: { HOME: cwd, KUBECONFIG, ...env } }).done
  api.close()
  proxy.close()
  return { ...result, calls: api.calls, connections: api.sockets.length, asked: proxy.asked }
}

export function expectArrival(way, { status, stderr, calls, asked }) {
  expect(status, stderr).toBe(0)
  expect(calls.at(-1)).toMatchObject(way.sees ?? {})
  expect(asked[0]).toEqual(way.asked)
}
