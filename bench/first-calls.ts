// A replica that has just started gets real traffic, before V8 has compiled its code.
import { atLeast, interleaved, type Run, row, table } from './measure.js'
import { peerReview, REQUESTS, type Server, startBuildgate, startFloor, startOpa } from './servers.js'

export async function firstCalls(run: Run): Promise<void> {
  const count = run.isQuick ? 50 : 2000
  table(`the first ${count} calls of \`/validate\`, a second`, 'buildgate', 'floor', 'OPA', 'times OPA')
  for (const [name, title] of Object.entries(REQUESTS).slice(0, run.isQuick ? 1 : undefined)) {
    const fresh = (start: (run: Run) => Promise<Server>) => async () => {
      const server = await start(run)
      return { rate: await server.rateOf(peerReview(name), count).finally(() => server.stop()) }
    }
    const of = await interleaved(run.rounds, {
      ours: fresh(startBuildgate),
      floor: fresh(startFloor),
      opa: fresh(startOpa),
    })
    const [ours, opa] = [of('ours', 'rate'), of('opa', 'rate')]
    row(title, ours, of('floor', 'rate'), opa, atLeast(ours / opa, 2))
  }
}
