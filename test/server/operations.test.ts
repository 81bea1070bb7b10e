import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { Agent } from 'node:https'
import { connect as connectPlain } from 'node:net'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { writeDevelopmentPair } from '../../src/certs/development.js'
import { certificateOf, DAY, expiryOf } from '../../src/certs/inspect.js'
import { issueCa, issueLeaf } from '../../src/certs/issue.js'
import { VERSION } from '../../src/common/version.js'
import { loadPolicy } from '../../src/repository/load-policy.js'
import { policyHash } from '../../src/repository/policy-hash.js'
import { buildConfig, policyFile, reviewOf } from '../support/objects.js'
import { opened, project, requestHead, scratch, serve, until } from '../support/programs.js'

const ca = await issueCa('test', Date.now(), 2)
const leaf = (now = Date.now()) => issueLeaf(ca, ['127.0.0.1'], now, 1)
const files = ({ cert, key }) => ({ 'ca.crt': ca.cert, 'tls.crt': cert, 'tls.key': key })
const doomed = reviewOf(buildConfig({ runPolicy: 'x' }))
const logged = (server, start) => server.logs().filter(({ msg }) => msg.startsWith(start)).length

describe.concurrent('a running server', () => {
  test('follows each rotation of its pair, and ignores a bad one', async () => {
    const [first, second, third] = [await leaf(), await leaf(), await leaf()]
    await using server = await serve([], { certs: project(scratch(), files(first)) })
    const serves = async ({ cert }) =>
      (await server.call('/readyz')).certificate.fingerprint256 === certificateOf(cert).fingerprint256
    project(server.certs, files(second))
    await until(() => serves(second))
    const bad = [
      { cert: '', key: '' },
      { ...third, key: first.key },
      { ...third, cert: third.cert + ca.cert.slice(0, 200) },
    ]
    for (const [index, pair] of bad.entries()) {
      project(server.certs, files(pair))
      await until(() => logged(server, 'certificate not reloaded') > index)
      expect(await serves(second)).toBe(true)
    }
    project(server.certs, files(third))
    await until(() => serves(third))
    expect((await server.call('/metrics')).text).toContain(
      `buildgate_certificate_expiry_timestamp_seconds ${expiryOf(third.cert) / 1000}\n`,
    )
  })

  test('follows included files as they come and go, and says which policy is in force', async () => {
    const exemptions = [{ rule: 'git-*', namespace: 'shop', name: 'web', reason: 'a', expires: '2999-01-01' }]
    const main = {
      'policy.yaml': policyFile({ include: ['teams/*.yaml'] }),
      'teams/a.yaml': policyFile({ exemptions }),
    }
    const folder = project(scratch(), main)
    const file = join(folder, 'policy.yaml')
    await using server = await serve([`--policy=${file}`])
    const review = reviewOf(buildConfig({ runPolicy: 'x' }), { dryRun: true, userInfo: { username: 'dev' } })
    const allows = async () => (await server.call('/validate', review)).response.allowed
    const samples = async (name) =>
      (await server.call('/metrics')).text.match(new RegExp(`(?<=^buildgate_${name}).*`, 'gm'))
    const hashes = [policyHash(loadPolicy(file))]

    expect([await allows(), await samples('build_info')]).toEqual([false, [`{version="${VERSION}"} 1`]])
    const [labels, seconds] = (await samples('exemption_expires_in_seconds'))[0].split(' ')
    expect(labels).toBe('{rule="git-*",exempt_namespace="shop",name="web"}')
    expect(Math.abs(Date.now() + seconds * 1000 - Date.parse('2999-01-02'))).toBeLessThan(60_000)

    project(folder, { ...main, 'teams/b.yaml': policyFile({ namespaces: [{ match: ['demo'], mode: 'warn' }] }) })
    hashes.push(policyHash(loadPolicy(file)))
    await until(allows)
    expect(await samples('policy_info')).toEqual([`{hash="${hashes[1]}"} 1`])
    project(folder, { 'policy.yaml': main['policy.yaml'], 'teams/c.yaml': policyFile() })
    await until(async () => !(await allows()))
    expect(await samples('exemption_expires_in_seconds')).toBeNull()
    const decisions = server.logs().filter(({ msg }) => msg === 'decision')
    expect(decisions[0]).toMatchObject({ user: 'dev', dryRun: true, policy: hashes[0] })
    expect(decisions.find(({ verdict }) => verdict === 'warned').policy).toBe(hashes[1])
  })

  test('reloads its policy and source policy, and keeps the last good one', async () => {
    const policy = (mode) => policyFile({ mode, images: { sourcePolicy: 's.json' } })
    const folder = project(scratch(), { 'policy.yaml': policy('enforce'), 's.json': '{}' })
    await using server = await serve([], {
      env: { BUILDGATE_POLICY: join(folder, 'policy.yaml'), BUILDGATE_PORT: 'tcp://127.1.0.2:443' },
    })
    const allows = async () => (await server.call('/validate', doomed)).response.allowed
    const metrics = async () => (await server.call('/metrics')).text
    expect(await allows()).toBe(false)
    project(folder, { 'policy.yaml': policy('warn'), 's.json': '{}' })
    await until(allows)
    writeFileSync(join(folder, 's.json'), '{"rules": [{}]}')
    await until(() => logged(server, 'policy not reloaded'))
    expect(server.logs().find(({ cause }) => cause).cause).toMatch(/s.json:1:12: rules\[0\].action: is required/)
    expect([await allows(), await metrics()]).toEqual([
      true,
      expect.stringContaining('buildgate_policy_last_reload_successful 0'),
    ])
    project(folder, { 'policy.yaml': policy('enforce'), 's.json': '{}' })
    await until(async () => !(await allows()))
    expect(await metrics()).toContain('buildgate_policy_reloads_total{result="success"} 2')
  })

  test('counts a house rule under its id, from 0', async () => {
    const houseRules = [
      { id: 'deadline', expression: 'has(object.spec.completionDeadlineSeconds)', message: 'Set one.' },
    ]
    await using server = await serve([`--policy=${join(scratch({ policy: policyFile({ houseRules }) }), 'policy')}`])
    const series = 'buildgate_findings_total{rule="deadline",severity="error",action="denied"}'
    expect((await server.call('/metrics')).text).toContain(`${series} 0\n`)
    await server.call('/validate', reviewOf(buildConfig()))
    expect((await server.call('/metrics')).text).toContain(`${series} 1\n`)
  })

  test('on SIGTERM goes unready, keeps answering, finishes what is in flight, and exits 0', async () => {
    await using server = await serve(['--shutdown-delay=2'])
    const agent = new Agent({ keepAlive: true })
    expect((await server.call('/readyz', undefined, { agent })).headers['keep-alive']).toBe('timeout=120')
    const body = JSON.stringify(doomed)
    const inFlight = await opened(server, requestHead(body.length))
    server.running.child.kill('SIGTERM')
    await until(async () => (await server.call('/readyz')).status === 503)
    expect(await server.call('/validate', doomed, { agent })).toMatchObject({
      status: 200,
      headers: { connection: 'close' },
    })
    await until(() =>
      server.call('/healthz').then(
        () => false,
        () => true,
      ),
    )
    inFlight.write(body)
    expect(Buffer.concat(await inFlight.toArray()).toString()).toContain('[run-policy]')
    expect([(await server.running.done).status, logged(server, 'decision')]).toEqual([0, 2])
  })

  test('cuts off clients that stall, at any stage', async () => {
    await using server = await serve(['--request-timeout=1'])
    const stalled = [
      connectPlain(server.port, '127.0.0.1'),
      await opened(server, 'POST /val'),
      await opened(server, `${requestHead(9)}{`),
    ]
    for (const socket of stalled) socket.resume()
    await until(() => stalled.every(({ closed }) => closed))
    expect((await server.call('/healthz')).status).toBe(200)
  })

  test('holds a bounded amount of large bodies, and serves small ones meanwhile', async () => {
    await using server = await serve()
    const large = JSON.stringify(doomed).padEnd(100_000)
    const holders = await Promise.all([1, 2, 3, 4].map(() => opened(server, requestHead(8 * 1024 * 1024) + large)))
    const callLarge = () => server.call('/validate', large, { agent: new Agent({ keepAlive: true }) })
    await until(async () => (await callLarge()).headers['retry-after'])
    expect([(await callLarge()).status, (await server.call('/validate', doomed)).status]).toEqual([429, 200])
    for (const socket of holders) socket.destroy()
    await until(async () => (await callLarge()).status === 200)
  })

  test('with --client-ca reviews only for certificates from that CA, and still answers probes', async () => {
    const clients = await issueCa('clients', Date.now(), 1)
    await using server = await serve([`--client-ca=${join(scratch({ 'ca.crt': clients.cert }), 'ca.crt')}`])
    const statusFor = async (pair) => (await server.call('/validate', doomed, pair)).status
    // A self-signed CA is its own issuer, and has no key usage that bars it from being a client.
    expect([await statusFor(clients), await statusFor({}), (await server.call('/readyz')).status]).toEqual([
      200, 403, 200,
    ])
    expect(await statusFor(ca).catch(() => 403)).toBe(403)
  })

  test("renews its own expired pair, and never someone else's", async () => {
    const [ours, foreign] = [scratch(), files(await leaf(Date.now() - 9 * DAY))]
    await writeDevelopmentPair(ours, Date.now() - 400 * DAY)
    await using renewed = await serve([], { certs: ours })
    await using untouched = await serve([], { certs: scratch(foreign) })
    expect((await renewed.call('/readyz')).status).toBe(200)
    expect(readFileSync(join(untouched.certs, 'tls.crt'), 'utf8')).toBe(foreign['tls.crt'])
  })
})
test.each(['pause', 'destroy'])("it keeps answering, and stops, when its log's reader does a %s", async (action) => {
  await using server = await serve(['--shutdown-delay=0'])
  server.running.child.stdout[action]()
  const agent = new Agent({ keepAlive: true })
  const long = reviewOf(buildConfig({}, { metadata: { name: 'a'.repeat(300) } }))
  // More than a pipe holds.
  for (let count = 0; count < 1000; count++) expect((await server.call('/validate', long, { agent })).status).toBe(200)
  agent.destroy()
  server.running.child.kill('SIGTERM')
  expect(await once(server.running.child, 'exit')).toEqual([0, null])
  server.running.child.stdout.destroy()
})
