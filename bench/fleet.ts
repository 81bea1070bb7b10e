// A policy for 5,000 namespaces, of 200 entries and 50 house rules, against one entry and the same rules.
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { reservePort } from '../scripts/ports.js'
import { compliant, twentyRules } from './house-rules.js'
import { atMost, expectThat, interleaved, type Run, row, table } from './measure.js'
import { type Server, secondsOf, startBuildgateWith, WARM_UP_ROUNDS } from './servers.js'
import { times, write } from './workloads.js'

const NAMESPACES = 5000
const TEAMS = 180
const FEATURES = 19

/** Each has a team, and another three of the features. */
const namespace = (index: number): object => ({
  metadata: {
    name: `ns-${index}`,
    labels: {
      'example.com/team': `team-${index % TEAMS}`,
      ...Object.fromEntries([1, 7, 133].map((step) => [`feature-${Math.floor(index / step) % FEATURES}`, 'true'])),
    },
    annotations: {
      'openshift.io/requester': `user-${index}`,
      'openshift.io/sa.scc.mcs': 's0:c26,c5',
      'openshift.io/sa.scc.uid-range': `${1_000_000_000 + 10_000 * index}/10000`,
      'openshift.io/sa.scc.supplemental-groups': `${1_000_000_000 + 10_000 * index}/10000`,
    },
  },
})

const LAST_ENTRY = {
  selector: { matchExpressions: [{ key: 'example.com/team', operator: 'Exists' }] },
  mode: 'enforce',
}

/** All but the last continue, so every review goes through all 200. */
const ENTRIES = [
  ...times(FEATURES, (index) => ({
    selector: { matchLabels: { [`feature-${index}`]: 'true' } },
    continue: true,
    rules: { [`size-${index % 10}`]: 'warning' },
    add: {
      volumes: { deniedSecrets: [`feature-${index}-*`] },
      images: { allowedRegistries: [`f${index}.example.com`] },
    },
  })),
  ...times(TEAMS, (index) => ({
    ...(index % 2
      ? { match: [`ns-${index}`, `ns-${index}?`, `team-${index}-*`] }
      : { selector: { matchLabels: { 'example.com/team': `team-${index}` } } }),
    continue: true,
    params: { mostVolumes: 10 + index },
    add: { images: { allowedRegistries: [`quay.io/team-${index}`] } },
  })),
  LAST_ENTRY,
]

function policyFlag(run: Run, namespaces: object[]): string {
  const more = times(10, (index) => [
    [`size-${index}`, `variables.volumeCount <= params.mostVolumes + ${index}`],
    [`group-${index}`, `!("banned-${index}" in request.userInfo.groups)`],
    [`team-${index}`, `namespaceObject.metadata.labels["example.com/team"] != "retired-${index}"`],
  ])
  const houseRules = [...twentyRules(), ...more.flat().map(([id, expression]) => ({ id, expression, message: id }))]
  const policy = {
    apiVersion: 'buildgate.dev/v1',
    kind: 'Policy',
    mode: 'warn',
    images: { allowedRegistries: ['registry.example.com'] },
    params: { mostVolumes: 10 },
    variables: [{ name: 'volumeCount', expression: 'size(build.volumes)' }],
    houseRules,
    namespaces,
  }
  return `--policy=${write(run, `fleet-${namespaces.length}.json`, policy)}`
}

/** A stand-in for the API server, which lists the namespaces in pages and then holds the watch open. */
async function serveNamespaces(run: Run): Promise<{ env: object; close(): void }> {
  const port = await reservePort()
  const api = createServer(({ url = '' }, reply) => {
    const query = new URLSearchParams(url.split('?')[1])
    if (query.has('watch')) return reply.writeHead(200).flushHeaders()
    const from = Number(query.get('continue'))
    const metadata = { resourceVersion: '1', continue: from + 500 < NAMESPACES ? String(from + 500) : '' }
    return reply.end(JSON.stringify({ metadata, items: times(500, (index) => namespace(from + index)) }))
  }).listen(port, '127.0.0.1')
  await once(api, 'listening')
  const KUBECONFIG = write(run, 'fleet-kubeconfig', {
    'current-context': 'a',
    clusters: [{ name: 'a', cluster: { server: `http://127.0.0.1:${port}` } }],
    contexts: [{ name: 'a', context: { cluster: 'a' } }],
  })
  return { env: { KUBECONFIG }, close: () => api.close().closeAllConnections() }
}

export async function fleet(run: Run): Promise<void> {
  const api = await serveNamespaces(run)
  const many = await startBuildgateWith(api.env, run, policyFlag(run, ENTRIES))
  const one = await startBuildgateWith(api.env, run, policyFlag(run, [LAST_ENTRY]))
  const template = readFileSync(compliant(run, 'compliant.json'), 'utf8')
  const file = write(run, 'fleet-review.json', template.replaceAll('demo', 'ns-NUMBER'))
  const last = write(run, 'fleet-last.json', template.replaceAll('demo', `ns-${NAMESPACES - 1}`))
  for (const server of [many, one]) {
    await server.untilReady()
    const answer = await server.ask(last)
    const isClean = answer.allowed === true && !answer.warnings && !answer.auditAnnotations
    expectThat(isClean, `every rule is evaluated and kept: ${JSON.stringify(answer)}`)
  }
  const load = (server: Server) => () => server.load(file, secondsOf(run), undefined, NAMESPACES)
  const contenders = { many: load(many), one: load(one) }
  if (!run.isQuick) await interleaved(WARM_UP_ROUNDS, contenders)
  const of = await interleaved(run.rounds, contenders)
  table('`/validate` in 5,000 namespaces, with 50 house rules', '200 entries', 'one entry', 'times as slow')
  row('calls a second', of('many', 'rate'), of('one', 'rate'), atMost(of('one', 'rate') / of('many', 'rate'), 2))
  row('peak memory, MiB', atMost(many.memory().peak, 256), one.memory().peak, '')
  for (const server of [many, one]) await server.stop()
  api.close()
}
