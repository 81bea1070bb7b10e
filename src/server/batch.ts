/** Work that waits for its turn, and gives the function that delivers its result. It must not throw. */
export type Job = () => () => void

/** Bounds how long a finished answer waits for the others. */
const LONGEST_HOLD = 2

/**
 * Does the jobs that arrive in one turn of the event loop together, and then delivers their results together. A socket
 * call between every two would cool the processor's caches and wake the caller each time, at half the rate.
 */
export class Batch {
  #jobs: Job[] = []

  add(job: Job): void {
    if (this.#jobs.push(job) === 1) setImmediate(() => this.#run())
  }

  #run(): void {
    const deliveries: (() => void)[] = []
    const deliver = (): void => {
      for (const delivery of deliveries.splice(0)) delivery()
    }
    const due = performance.now() + LONGEST_HOLD
    for (const job of this.#jobs.splice(0)) {
      deliveries.push(job())
      if (performance.now() > due) deliver()
    }
    deliver()
  }
}
