// The webhook beside Node's floor and OPA.
import { atLeast, atMost, expectThat, interleaved, type Run, row, table } from './measure.js'
import {
  peerReview,
  REQUESTS,
  type Server,
  secondsOf,
  startBuildgate,
  startFloor,
  startOpa,
  WARM_UP_ROUNDS,
} from './servers.js'
import { buildWithImages, largePolicy, unwiredPod } from './workloads.js'

const MOST_MIB = 100

async function checkVerdicts(run: Run, servers: Record<string, Server>): Promise<void> {
  const expected = {
    [peerReview('allowed')]: true,
    [peerReview('denied')]: false,
    [peerReview('pod')]: true,
    [unwiredPod(run)]: false,
  }
  for (const [name, server] of Object.entries(servers)) {
    for (const [file, isAllowed] of Object.entries(expected))
      expectThat((await server.ask(file)).allowed === isAllowed, `${name} ${isAllowed ? 'allows' : 'denies'} ${file}`)
  }
}

async function againstPeers(run: Run, ours: Server, floor: Server, opa: Server): Promise<void> {
  table(
    '`/validate`, calls a second',
    'buildgate',
    'floor',
    'OPA',
    'of the floor',
    'times OPA',
    'p99, ms',
    "OPA's",
    'ratio',
  )
  for (const [name, title] of Object.entries(REQUESTS).slice(0, run.isQuick ? 1 : undefined)) {
    const load = (server: Server) => () => server.load(peerReview(name), secondsOf(run))
    const contenders = { ours: load(ours), floor: load(floor), opa: load(opa) }
    if (!run.isQuick) await interleaved(WARM_UP_ROUNDS, contenders)
    const of = await interleaved(run.rounds, contenders)
    const rate = of('ours', 'rate')
    row(
      title,
      ...[rate, of('floor', 'rate'), of('opa', 'rate')],
      ...[rate / of('floor', 'rate'), atLeast(rate / of('opa', 'rate'), 2)],
      ...[of('ours', 'p99'), of('opa', 'p99'), atMost(of('ours', 'p99') / of('opa', 'p99'), 1)],
    )
  }
}

async function harderWork(run: Run, plain: Server, governed: Server): Promise<void> {
  const [pod, build] = [unwiredPod(run), buildWithImages(run)]
  expectThat('patch' in (await plain.ask(pod, '/mutate')), 'the pod is patched')
  expectThat('patch' in (await governed.ask(build, '/mutate')), "the Build's image is converted")
  expectThat(JSON.stringify(await governed.ask(build)).includes('"exempted"'), "the Build's finding is exempted")
  const load = (server: Server, file: string, route?: string) => () => server.load(file, secondsOf(run), route)
  const contenders = {
    pod: load(plain, pod),
    podPatched: load(plain, pod, '/mutate'),
    build: load(plain, build),
    buildJudged: load(governed, build),
    buildPatched: load(governed, build, '/mutate'),
  }
  if (!run.isQuick) await interleaved(WARM_UP_ROUNDS, contenders)
  const of = await interleaved(run.rounds, contenders)
  table('calls a second', 'rate', '`/validate`, no policy', 'ratio')
  for (const [title, name, base] of [
    ['`/mutate`, a pod that needs a patch', 'podPatched', 'pod'],
    ['`/validate`, a Build under the large policy', 'buildJudged', 'build'],
    ['`/mutate`, a Build under the large policy', 'buildPatched', 'build'],
  ] as const) {
    row(title, of(name, 'rate'), of(base, 'rate'), of(name, 'rate') / of(base, 'rate'))
  }
}

export async function webhook(run: Run): Promise<void> {
  const [ours, floor, opa] = [await startBuildgate(run), await startFloor(run), await startOpa(run)]
  const governed = await startBuildgate(run, `--policy=${largePolicy(run)}`)
  await checkVerdicts(run, { buildgate: ours, OPA: opa })
  await againstPeers(run, ours, floor, opa)
  await harderWork(run, ours, governed)
  table('', 'buildgate', 'with the large policy', 'floor', 'OPA')
  row(
    'peak memory, MiB',
    atMost(ours.memory().peak, MOST_MIB),
    atMost(governed.memory().peak, MOST_MIB),
    floor.memory().peak,
    opa.memory().peak,
  )
  for (const server of [ours, floor, opa, governed]) await server.stop()
}

/** Ten minutes of full load, with each kind of request in turn. */
export async function soak(run: Run): Promise<void> {
  const server = await startBuildgate(run)
  const requests = [
    ...Object.keys(REQUESTS).map((name) => [peerReview(name), '/validate']),
    [unwiredPod(run), '/mutate'],
  ]
  const seconds = run.isQuick ? 1 : 15
  let calls = 0
  table('minute', 'calls so far', 'resident, MiB', 'peak, MiB')
  for (let minute = 1; minute <= (run.isQuick ? 1 : 10); minute++) {
    for (const [file = '', route] of requests) calls += (await server.load(file, seconds, route)).rate * seconds
    row(String(minute), calls, server.memory().now, atMost(server.memory().peak, MOST_MIB))
  }
  await server.stop()
}
