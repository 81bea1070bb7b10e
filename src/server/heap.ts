// Keeps the server's memory low. Node takes these limits only as flags at its start, which a `bin` cannot pass.
import { PerformanceObserver } from 'node:perf_hooks'
import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8'

/** Under load V8 would grow each half of the young generation to 16 MiB, for little gain. At 1 MiB it collects too often. */
const SEMI_SPACE = 2 * 1024 * 1024

const FLAGS = [
  // The optimiser's threads keep the memory that their largest function needed.
  '--max-inlined-bytecode-size-cumulative=300',
  // Otherwise the old generation reaches four times what is alive in it.
  '--heap-growing-percent=30',
  '--incremental-marking-soft-trigger=60',
]

/** Runs `start` with no growth at all, since nothing could stop it in time there. */
export async function withSmallHeap<T>(start: () => Promise<T>): Promise<T> {
  for (const flag of FLAGS) setFlagsFromString(flag)
  let current = 0
  const setGrowth = (factor: number): void => {
    if (factor !== current) setFlagsFromString(`--semi-space-growth-factor=${factor}`)
    current = factor
  }
  setGrowth(1)
  const started = await start()
  // V8 shrinks it again when the server is idle, so this is decided after each collection.
  new PerformanceObserver(() => {
    const young = getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space')
    setGrowth(young && young.space_used_size + young.space_available_size <= SEMI_SPACE / 2 ? 2 : 1)
  }).observe({ entryTypes: ['gc'] })
  return started
}
