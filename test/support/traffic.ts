import { setTimeout as sleep } from 'node:timers/promises'
import fc from 'fast-check'
import { BUILDS } from '../../scripts/cluster/control-plane.js'
import { asBuild, buildConfig, secretVolume } from './objects.js'
import { until } from './programs.js'

const KIB = 1024

/** A seeded mix of small calls, calls whose request and answer both pass a TLS record's 16 KiB, and very large ones. */
export function mixedCalls(count, largest) {
  const padding = fc.oneof(
    { weight: 50, arbitrary: fc.constant(0) },
    { weight: 48, arbitrary: fc.integer({ min: 14 * KIB, max: 140 * KIB }) },
    { weight: 1, arbitrary: fc.integer({ min: 140 * KIB, max: largest }) },
    { weight: 1, arbitrary: fc.constant(largest) },
  )
  const call = fc.record({ padding, faults: fc.constantFrom(0, 1, 60) })
  return fc.sample(call, { seed: 1, numRuns: count, unbiased: true })
}

/** The padding stands in the status, which no rule reads and no limit of the API server's bounds. */
export function objectOf({ padding, faults }) {
  const volumes = Array.from({ length: faults }, (_, index) => secretVolume(`v${index}`, `s${index}`, `to/${index}`))
  return buildConfig({ strategy: { dockerStrategy: { volumes } } }, { status: { message: 'x'.repeat(padding) } })
}

/** Gives each call to `send`, from several callers at once, and returns the results in order. */
export async function sendAll(calls, callers, send) {
  const [queue, results] = [calls.entries(), []]
  const caller = async () => {
    for (const [index, call] of queue) results[index] = await send(call, index).catch(String)
  }
  await Promise.all(Array.from({ length: callers }, caller))
  return results
}

const MOST_CALLS = 50_000

/** The calls that got a wrong answer while `change` ran. Sound and doomed Builds alternate, so a bypass counts too. */
export async function callsLostDuring(plane, change) {
  const lost = []
  let [calls, isOver] = [0, false]
  async function caller() {
    while (!isOver && calls < MOST_CALLS) {
      const isDoomed = calls++ % 2 === 1
      const build = asBuild(
        buildConfig(isDoomed ? { completionDeadlineSeconds: -1 } : {}, { metadata: { generateName: 'stream-' } }),
      )
      const { status, text } = await plane.call('POST', `${BUILDS}/namespaces/demo/builds`, build)
      if (status !== (isDoomed ? 403 : 201)) lost.push(text)
      await sleep(40)
    }
  }
  const flow = () => {
    const goal = calls + 40
    return until(() => calls >= goal)
  }
  const callers = [caller(), caller(), caller(), caller()]
  try {
    await flow()
    await change()
    await flow()
  } finally {
    isOver = true
    await Promise.all(callers)
  }
  return lost
}
