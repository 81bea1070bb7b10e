// The ways in which a cluster can fail us, played by a small server. The cluster suite audits a real one.
import { once } from 'node:events'
import { createServer } from 'node:https'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { issueCa, issueLeaf } from '../../src/certs/issue.js'
import { asBuild, policyFile, secretVolume, withVolumes } from '../support/objects.js'
import { scratch, startBuildgate } from '../support/programs.js'

const ca = await issueCa('test', Date.now(), 1)
const leaf = await issueLeaf(ca, ['127.0.0.1'], Date.now(), 1)

/** `answer` gives a status, a list's page, or nothing at all. */
async function audit(answer, flags = []) {
  const calls = []
  const server = createServer(leaf, (request, reply) => {
    calls.push(request)
    const url = new URL(request.url, 'https://a')
    const result = answer(url.pathname.split('/').at(-1), url.searchParams.get('continue'))
    if (typeof result === 'number') reply.writeHead(result).end('{"message": "no"}')
    else if (result) reply.end(JSON.stringify(result))
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  const cluster = {
    server: `https://127.0.0.1:${server.address().port}`,
    'certificate-authority-data': Buffer.from(ca.cert).toString('base64'),
  }
  const config = {
    'current-context': 'a',
    clusters: [{ name: 'a', cluster }],
    users: [{ name: 'a', user: { token: 't' } }],
    contexts: [{ name: 'a', context: { cluster: 'a', user: 'a', namespace: 'demo' } }],
  }
  const cwd = scratch({ config, 'buildgate.yaml': policyFile({ mode: 'audit' }) })
  const result = await startBuildgate(['audit', ...flags], { cwd, env: { KUBECONFIG: join(cwd, 'config') } }).done
  server.closeAllConnections()
  server.close()
  return { ...result, calls }
}

describe.concurrent('audit', () => {
  test.each([
    ['no build API', () => 404, /does not serve the build API/],
    ['401', () => 401, /log in again/],
    ['403', () => 403, /forbidden to list buildconfigs in namespace demo/],
    ['410', (_, token) => (token ? 410 : { metadata: { continue: 'a' }, items: [] }), /expired before its last page/],
    ['a timeout', () => undefined, /timed out after 3 s/],
  ])('%s is one clear line', async (_, answer, cause) => {
    const { status, stdout, stderr } = await audit(answer, ['--timeout=3'])
    expect([status, stdout, stderr.split('\n')]).toEqual([2, '', [expect.stringMatching(cause), '']])
  })

  test('no kubeconfig is one clear line', async () => {
    const { status, stderr } = await startBuildgate(['audit'], { env: { HOME: scratch() } }).done
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^buildgate: no kubeconfig at .*\n$/)])
  })

  test('it pages, reads metadata only, goes on without a right, and ignores the mode', async () => {
    const config = withVolumes(secretVolume('here'), secretVolume('gone'))
    const pages = {
      buildconfigs: (token) =>
        token
          ? { items: [withVolumes(secretVolume('A', 'here'))] }
          : { metadata: { continue: 'a b' }, items: [config] },
      builds: () => ({ items: [{ ...asBuild(config), status: { phase: 'Complete' } }] }),
      secrets: () => ({ items: [{ metadata: { name: 'here' } }] }),
      configmaps: () => 403,
    }
    const { status, stdout, stderr, calls } = await audit(
      (resource, token) => pages[resource](token),
      ['--format=json'],
    )
    expect(JSON.parse(stdout)).toMatchObject({
      findings: [
        { file: 'demo/buildconfigs/shop', rule: 'object-missing', message: expect.stringContaining('"gone"') },
        { rule: 'volume-name', severity: 'error' },
      ],
      summary: { builds: 3 },
    })
    expect([status, stderr]).toEqual([1, expect.stringContaining('not allowed to list ConfigMaps in namespace demo')])
    expect(new Set(calls.map(({ method }) => method))).toEqual(new Set(['GET']))
    expect(calls.filter(({ url }) => url.includes('secrets')).map(({ headers }) => headers.accept)).toEqual([
      expect.stringMatching(/^[^,]+PartialObjectMetadataList[^,]+$/),
    ])
  })
})
