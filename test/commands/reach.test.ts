// How a cluster is reached, on stand-ins. The cluster suite holds the same ways against kubectl.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test, vi } from 'vitest'
import { Cluster } from '../../src/cluster/api.js'
import { chooseCluster } from '../../src/cluster/client/kubeconfig.js'
import { proxyFor } from '../../src/cluster/client/proxy.js'
import { execUser, expectArrival, plugin, travel, WAYS } from '../support/kubeconfigs.js'
import { FAR_HOST, kubeconfigOf, leafFor, mockApi, trusting } from '../support/mock-api.js'
import { scratch, startBuildgate } from '../support/programs.js'

const audit = (flags, options) => startBuildgate(['audit', ...flags], options)
const withPlugin = (text, more, flags) => ({ setUp: () => ({ user: execUser(more), files: { plugin: text }, flags }) })
const throughProxy = (status) => ({
  proxy: { status },
  setUp: (server, proxy) => ({
    cluster: trusting(server, { 'proxy-url': proxy.replace('//', '//a:hunter2@') }),
    flags: ['--timeout=1'],
  }),
})
const otherLeaf = await leafFor(FAR_HOST)

// An audit of an empty cluster makes three calls: one asks for Shipwright's API, and two list builds.
describe.concurrent('audit', () => {
  test.each(Object.entries(WAYS))('reaches a cluster by %s, on one connection', async (_, way) => {
    const result = await travel(way, audit)
    expectArrival(way, result)
    expect([result.calls.length, result.connections]).toEqual([3, 1])
  })

  test.each([
    [/issuer certificate; name its CA/, { setUp: (server) => ({ cluster: { server } }) }],
    [/does not match certificate/, { api: { leaf: otherLeaf } }],
    [/through the proxy 127.0.0.1:\d+: the proxy answered 403$/, throughProxy(403)],
    [/through the proxy 127.0.0.1:\d+: timed out after 1 s/, throughProxy(0)],
    [/cannot read the tokenFile .*gone: no such file/, { setUp: () => ({ user: { tokenFile: 'gone' } }) }],
    [/cannot read the kubeconfig kube\/config: it holds a list/, { setUp: () => ({ files: { config: '- a' } }) }],
    [/no context named b: did you mean "a"/, { setUp: () => ({ flags: ['--context=b'] }) }],
    [
      /plugin .\/gone failed: no such file or folder. Get it here/,
      withPlugin('', { command: './gone', installHint: 'Get it\nhere' }),
    ],
    [/plugin .\/plugin failed: it exited with code 3/, withPlugin('#!/bin/sh\nexit 3')],
    [/it printed no ExecCredential of/, withPlugin(plugin('{ token: "hunter2" }', 'v0'))],
    [/it needs a terminal/, withPlugin(plugin('{}'), { interactiveMode: 'Always' })],
    [/plugin failed: timed out/, withPlugin(plugin('setInterval(() => {}, 99) && {}'), {}, ['--timeout=0.2'])],
  ])('fails in one line: %s', async (cause, way) => {
    const { status, stderr, calls } = await travel(way, audit)
    expect([status, stderr.split('\n'), calls]).toEqual([2, [expect.stringMatching(cause), ''], []])
    expect(stderr).not.toContain('hunter2')
  })

  test.each([
    ['once for a token with no end', '{ token: `${process.pid}` }', undefined, [1, 3]],
    [
      'again when its token ends',
      '{ token: `${process.pid}`, expirationTimestamp: new Date(1000) }',
      undefined,
      [3, 3],
    ],
    ['again when its token is refused', '{ token: `${process.pid}` }', (_, count) => (count === 1 ? 401 : {}), [2, 4]],
  ])('runs a plugin %s', async (_, status, answer, counts) => {
    const { calls } = await travel(withPlugin(plugin(status)), audit, answer)
    expect([new Set(calls.map(({ headers }) => headers.authorization[0])).size, calls.length]).toEqual(counts)
  })
})

async function connected(answer, user = undefined) {
  const api = await mockApi(answer)
  const folder = scratch({ config: kubeconfigOf(trusting(api.url), user), token: 'one' })
  const cluster = new Cluster({ kubeconfig: join(folder, 'config'), timeout: 20 })
  return { ...api, cluster, folder }
}

async function all(items) {
  const found = []
  for await (const item of items) found.push(item)
  return found
}

describe('a call', () => {
  test.each([429, 503])('is made again after a %i with Retry-After', async (status) => {
    const times = []
    using api = await connected((_, count) =>
      times.push(Date.now()) && count === 1 ? [status, {}, { 'retry-after': '1' }] : { a: 1 },
    )
    expect(await api.cluster.call('POST', '/a', {})).toEqual({ a: 1 })
    expect(times[1] - times[0]).toBeGreaterThan(900)
  })

  test.each([
    [429, '0', 10],
    [429, '3600', 1],
    [500, undefined, 1],
    [401, undefined, 1],
  ])('gives up on %i with Retry-After %s after %i', async (status, after, tries) => {
    using api = await connected(() => [status, {}, after && { 'retry-after': after }])
    await expect(api.cluster.call('GET', '/a')).rejects.toMatchObject({ status })
    expect(api.calls.length).toBe(tries)
  })

  test('is made again on a dropped connection only if it reads', async () => {
    using api = await connected(({ reply }, count) => (count % 2 === 1 ? void reply.destroy() : {}))
    expect(await api.cluster.call('GET', '/a')).toEqual({})
    await expect(api.cluster.call('POST', '/a', {})).rejects.toThrow('no answer')
  })

  test('takes a replaced tokenFile within a minute, and at once on a 401', async () => {
    using api = await connected((_, count) => (count === 3 ? 401 : {}), { tokenFile: 'token' })
    await api.cluster.call('GET', '/a')
    writeFileSync(join(api.folder, 'token'), 'two')
    using _ = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 61_000)
    await api.cluster.call('GET', '/a')
    writeFileSync(join(api.folder, 'token'), 'three')
    await api.cluster.call('GET', '/a')
    expect(api.calls.map(({ headers }) => headers.authorization[0].slice(7))).toEqual(['one', 'two', 'two', 'three'])
  })
})

describe('a list whose token expires', () => {
  const page = (token, ...ids) => ({
    metadata: { continue: token },
    items: ids.map((id) => ({ metadata: { namespace: id[0], name: id[1] } })),
  })
  const first = page('old', 'a1', 'b1')
  test.each([
    ['goes on with the token offered', [first, [410, page('new')], page('', 'b2', 'c1')], [null, 'old', 'new']],
    ['or starts again', [first, 410, page('new', 'a1', 'b1', 'b2'), page('', 'c1')], [null, 'old', null, 'new']],
  ])('%s, and gives each item once', async (_, answers, tokens) => {
    using api = await connected((_, count) => answers[count - 1])
    const items = (await all(api.cluster.list('/a'))).flatMap((each) => each.items)
    expect(items.map(({ metadata }) => metadata.namespace + metadata.name)).toEqual(['a1', 'b1', 'b2', 'c1'])
    expect(api.calls.map(({ query }) => query.get('continue'))).toEqual(tokens)
  })
})

describe('a watch', () => {
  test('gives events however they are cut, and throws the error that ends it', async () => {
    const text = Buffer.from('{"type":"ADDED","object":{"a":"é"}}\n{"type":"ERROR","object":{"code":410}}\n')
    using api = await connected(
      ({ reply }) => void reply.write(text.subarray(0, 32), () => reply.end(text.subarray(32))),
    )
    const events = api.cluster.watch('/a', { resourceVersion: '7' })
    expect((await events.next()).value).toEqual({ type: 'ADDED', object: { a: 'é' } })
    await expect(events.next()).rejects.toMatchObject({ status: 410 })
  })

  test('ends on its signal', async () => {
    using api = await connected(({ reply }) => void reply.write('{"type":"ADDED","object":{}}\n'))
    const stop = new AbortController()
    const events = api.cluster.watch('/a', { resourceVersion: '7', signal: stop.signal })
    await events.next()
    stop.abort()
    await expect(events.next()).rejects.toThrow('no answer')
  })
})

test.each([
  ['*', 'api.a.test', true],
  ['a.test', 'a.test', true],
  ['x.test, A.test', 'api.a.test:6443', true],
  ['a.test', 'spa.test', false],
  ['.a.test', 'api.a.test', true],
  ['.a.test', 'a.test', false],
  ['*.a.test', 'api.a.test', true],
  ['a.test:443', 'a.test', true],
  ['a.test:443', 'a.test:6443', false],
  ['bücher.test', 'api.bücher.test', true],
  ['192.0.2.1', '192.0.2.1:6443', true],
  ['192.0.2.1:80', '192.0.2.1', false],
  ['2.1', '192.0.2.1', false],
  ['192.0.2.0/24', '192.0.2.9', true],
  ['192.0.2.0/30,192.0.2.0/99,,:', '192.0.2.9', false],
  ['2001:db8::/32', '[2001:db8::1]', true],
  ['2001:db8:0::1', '[2001:db8::1]', true],
  ['[2001:db8::1]:6443', '[2001:db8::1]:6443', true],
  ['', 'localhost', true],
  ['', '[::1]', true],
])('NO_PROXY=%s leaves out %s: %s', (no_proxy, host, isDirect) => {
  const proxy = proxyFor(new URL(`https://${host}`), '', { HTTPS_PROXY: 'proxy.test:3128', no_proxy })
  expect(proxy?.href).toBe(isDirect ? undefined : 'http://proxy.test:3128/')
})

test("with no context, a pod's service account is used", () => {
  const folder = scratch({ namespace: 'shop', empty: '' })
  const env = { KUBECONFIG: join(folder, 'empty'), KUBERNETES_SERVICE_HOST: '::1', KUBERNETES_SERVICE_PORT: '6443' }
  expect(chooseCluster({}, env, folder)).toEqual({
    cluster: { fields: { server: 'https://[::1]:6443', 'certificate-authority': 'ca.crt' }, folder },
    user: { fields: { tokenFile: 'token' }, folder },
    namespace: 'shop',
  })
})
