// Against an API server that can be made to misbehave. The cluster suite uses a real one.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { buildConfig, policyFile, reviewOf } from '../support/objects.js'
import { project, scratch, serve, until } from '../support/programs.js'

const SANDBOX = { tier: 'sandbox' }
const SELECTING = policyFile({ namespaces: [{ selector: { matchLabels: SANDBOX }, mode: 'warn' }] })

async function started(policy) {
  const api = { isAway: true, items: [{ metadata: { name: 'demo', labels: SANDBOX } }], calls: [], watch: undefined }
  const listener = createServer(({ url }, reply) => {
    api.calls.push(url)
    if (api.isAway) reply.writeHead(503).end()
    else if (url.includes('watch=')) api.watch = reply.writeHead(200)
    else reply.end(JSON.stringify({ metadata: { resourceVersion: '1' }, items: api.items }))
  }).listen(0, '127.0.0.1')
  await once(listener, 'listening')
  const kubeconfig = {
    'current-context': 'a',
    clusters: [{ name: 'a', cluster: { server: `http://127.0.0.1:${listener.address().port}` } }],
    contexts: [{ name: 'a', context: { cluster: 'a' } }],
  }
  const folder = project(scratch({ kubeconfig }), { policy })
  const server = await serve([`--policy=${join(folder, 'policy')}`], {
    env: { KUBECONFIG: join(folder, 'kubeconfig') },
  })
  return {
    api,
    server,
    reload: (next) => project(folder, { policy: next }),
    readiness: async () => (await server.call('/readyz')).status,
    untilLogged: (start) => until(() => server.logs().some(({ msg }) => msg.startsWith(start))),
    isLax: async (namespace = 'demo') =>
      (await server.call('/validate', reviewOf(buildConfig({ runPolicy: 'x' }), { namespace }))).response.allowed,
    async send(type, object) {
      await until(() => api.watch?.writableEnded === false)
      api.watch.write(`${JSON.stringify({ type, object })}\n`)
    },
    async [Symbol.asyncDispose]() {
      await server.kill()
      listener.close().closeAllConnections()
    },
  }
}

test('a house rule that reads namespaceObject has the server watch them, and is counted where one is unseen', async () => {
  const houseRules = [{ id: 'ours', expression: '"a" in namespaceObject.metadata.annotations', message: 'No.' }]
  await using gate = await started(policyFile({ houseRules }))
  const allows = async (namespace) =>
    (await gate.server.call('/validate', reviewOf(buildConfig(), { namespace }))).response.allowed
  expect(await gate.readiness()).toBe(503)
  gate.api.isAway = false
  await gate.untilLogged('namespaces listed')
  expect([await allows('demo'), await allows('unseen')]).toEqual([false, true])
  await until(() => gate.server.logs().some(({ notEvaluated }) => notEvaluated?.includes('ours')))
  expect((await gate.server.call('/metrics')).text).toContain('buildgate_rules_not_evaluated_total{rule="ours"} 1')
  await gate.send('MODIFIED', { metadata: { name: 'demo', annotations: { a: 'b' } } })
  await until(() => allows('demo'))
})

describe.concurrent('with a selector, the server', () => {
  test('is unready and strict until it has the list, and then follows each change', async () => {
    await using gate = await started(SELECTING)
    await gate.untilLogged('cannot watch namespaces')
    expect([await gate.readiness(), await gate.isLax()]).toEqual([503, false])
    expect((await gate.server.call('/metrics')).text).toContain('buildgate_namespaces_current 0')
    gate.api.isAway = false
    await until(async () => (await gate.readiness()) === 200)
    expect([await gate.isLax(), await gate.isLax('new')]).toEqual([true, false])
    await gate.send('ADDED', { metadata: { name: 'new', labels: SANDBOX, resourceVersion: '2' } })
    await until(() => gate.isLax('new'))
    await gate.send('DELETED', { metadata: { name: 'new', labels: SANDBOX, resourceVersion: '3' } })
    await until(async () => !(await gate.isLax('new')))

    await gate.send('BOOKMARK', { metadata: { resourceVersion: '9' } })
    gate.api.watch.end()
    await until(() => gate.api.calls.at(-1).includes('resourceVersion=9'))
    gate.api.items = []
    await gate.send('ERROR', { kind: 'Status', code: 410 })
    await until(async () => !(await gate.isLax()))
  })

  test('watches only while its policy needs it, and stays ready through the change', async () => {
    await using gate = await started(policyFile())
    expect([await gate.readiness(), gate.api.calls]).toEqual([200, []])
    gate.reload(SELECTING)
    await gate.untilLogged('cannot watch namespaces')
    expect([await gate.readiness(), await gate.isLax()]).toEqual([200, false])
    gate.api.isAway = false
    await until(async () => gate.api.watch && (await gate.isLax()))
    const closed = once(gate.api.watch, 'close')
    gate.reload(policyFile())
    await closed
    expect(await gate.isLax()).toBe(false)
  })
})
