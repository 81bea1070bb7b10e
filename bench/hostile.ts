// The costliest reviews that we know of, each against a server that has just started, under an image policy.
import { HOSTILE_REVIEWS, HOSTILE_TO_HOUSE_RULES } from './hostile-reviews.js'
import { atMost, expectThat, type Run, row, table } from './measure.js'
import { startBuildgate } from './servers.js'
import { largePolicy, times, write } from './workloads.js'

function underHouseRules(run: Run, expression: string): string {
  const houseRules = times(3, (index) => ({ id: `costly-${index}`, expression, message: 'It is costly.' }))
  return `--policy=${write(run, 'costly.json', { apiVersion: 'buildgate.dev/v1', kind: 'Policy', houseRules })}`
}

export async function hostile(run: Run): Promise<void> {
  const flag = `--policy=${largePolicy(run)}`
  const shared = run.isQuick ? await startBuildgate(run, flag) : undefined
  table('review', 'KiB', 'answer', 'slower route, ms', 'peak memory, MiB')
  const reviews = [
    ...Object.entries(HOSTILE_REVIEWS).map(([title, make]) => ({ title, make, expression: undefined })),
    ...Object.entries(HOSTILE_TO_HOUSE_RULES)
      .slice(0, run.isQuick ? 1 : undefined)
      .map(([title, [expression, make]]) => ({ title, make, expression })),
  ]
  for (const { title, make, expression } of reviews) {
    const body = make()
    const file = write(run, 'hostile.json', body)
    const server = expression
      ? await startBuildgate(run, underHouseRules(run, expression))
      : (shared ?? (await startBuildgate(run, flag)))
    let [slowest, said] = [0, '']
    for (const route of ['/mutate', '/validate']) {
      const start = performance.now()
      const response = await server.ask(file, route)
      slowest = Math.max(slowest, performance.now() - start)
      said = JSON.stringify(response)
      expectThat('allowed' in response && !said.includes('internal-error'), `${title} gets a verdict from ${route}`)
    }
    const answer = said.includes('"allowed":true')
      ? 'allowed'
      : /1 error:.*limit of/.test(said.slice(0, 500))
        ? 'names the limit'
        : 'denied'
    row(title, Buffer.byteLength(body) / 1024, answer, atMost(slowest, 1000), atMost(server.memory().peak, 256))
    if (server !== shared) await server.stop()
  }
  await shared?.stop()
}
