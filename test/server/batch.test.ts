import { setImmediate as nextTurn } from 'node:timers/promises'
import { afterEach, expect, test, vi } from 'vitest'
import { Batch } from '../../src/server/batch.js'

afterEach(() => vi.restoreAllMocks())

async function stepsOf(durations) {
  let now = 0
  vi.spyOn(performance, 'now').mockImplementation(() => now)
  const [batch, steps] = [new Batch(), []]
  for (const [index, duration] of durations.entries()) {
    batch.add(() => {
      now += duration
      steps.push(`work${index}`)
      return () => steps.push(`send${index}`)
    })
  }
  await nextTurn()
  return steps.join(' ')
}

test('the jobs of one turn are done first, and then delivered in order', async () => {
  expect(await stepsOf([0, 0, 0])).toBe('work0 work1 work2 send0 send1 send2')
})

test('no finished answer waits for a second slow job', async () => {
  expect(await stepsOf([0, 100, 100])).toBe('work0 work1 send0 send1 work2 send2')
})
