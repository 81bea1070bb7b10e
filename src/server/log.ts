import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'
import pino, { type Logger } from 'pino'

const LARGEST_BACKLOG = 4 * 1024 * 1024

/** pino's `isoTime`, made once a millisecond. */
function timestamps(): () => string {
  let [millisecond, text] = [0, '']
  return () => {
    const now = Date.now()
    if (now !== millisecond) [millisecond, text] = [now, `,"time":"${new Date(now).toISOString()}"`]
    return text
  }
}

/** Writes the lines of one turn as one. If stdout stalls they are dropped, so that it cannot stall admission or fill memory. */
export function openLog(level: string): Logger {
  let pending = ''
  const flush = (): void => {
    if (process.stdout.writableLength < LARGEST_BACKLOG) process.stdout.write(pending)
    pending = ''
  }
  process.on('exit', flush)
  // A closed pipe or a full disk costs the log, not the service.
  process.stdout.on('error', () => undefined)
  const write = (line: string): void => {
    if (pending === '') setImmediate(flush)
    pending += line
  }
  return pino(
    { level, base: null, timestamp: timestamps(), formatters: { level: (label) => ({ level: label }) } },
    { write },
  )
}

/** Gives a slow reader a second to take the last lines. */
export async function logWritten(): Promise<void> {
  await nextTurn()
  for (let waited = 0; process.stdout.writableLength > 0 && waited < 1000; waited += 10) await sleep(10)
}
