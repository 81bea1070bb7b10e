// Timing, medians, and the lines of the report.
import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'

export const CLI = resolve('dist/cli.js')

export interface Run {
  /** A folder that is removed at the end. */
  scratch: string
  rounds: number
  /** Tiny workloads, to show that the benchmark works. */
  isQuick: boolean
  manifests: string | undefined
}

/** NODE_EXTRA_CA_CERTS alone would add 90 ms to each start of Node. */
export const CLEAN_ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(NODE_|BUILDGATE_)/.test(name)),
)

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b)
  const [low = Number.NaN, high = Number.NaN] = [sorted[(sorted.length - 1) >> 1], sorted[sorted.length >> 1]]
  return (low + high) / 2
}

type Figures = Record<string, number>

/** Measures the contenders in turn, round after round, so that noise falls on all alike. Gives each figure's median. */
export async function interleaved<Name extends string, F extends Figures>(
  rounds: number,
  contenders: Record<Name, () => F | Promise<F>>,
): Promise<(name: Name, figure: keyof F) => number> {
  const samples: [name: string, figures: F][] = []
  for (let round = 0; round < rounds; round++) {
    for (const name in contenders) samples.push([name, await contenders[name]()])
  }
  return (name, figure) => median(samples.flatMap(([own, figures]) => (own === name ? (figures[figure] ?? []) : [])))
}

export function expectThat(isSo: boolean, what: string): void {
  if (!isSo) throw new Error(`expected that ${what}`)
}

export function execute([program = '', ...args]: string[], env = {}): { status: number | null; stdout: string } {
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    env: { ...CLEAN_ENV, ...env },
    encoding: 'utf8',
    maxBuffer: 1 << 30,
  })
  if (error) throw new Error(`cannot run ${program}: ${error.message}`)
  if (status !== 0 && status !== 1) process.stderr.write(stderr.slice(-500))
  return { status, stdout }
}

/** The wall time of a whole command, which must end with a verdict. */
export function timed(command: string[], env = {}): { ms: number } {
  const start = performance.now()
  const { status } = execute(command, env)
  expectThat(status === 0 || status === 1, `${command.join(' ')} gives a verdict`)
  return { ms: performance.now() - start }
}

/** The same, with its peak resident memory from GNU time. */
export function weighed({ scratch }: Run, command: string[], env = {}): { ms: number; mib: number } {
  const file = join(scratch, 'peak')
  const { ms } = timed(['time', '-q', '-f', '%M', '-o', file, ...command], env)
  return { ms, mib: Number(readFileSync(file, 'utf8')) / 1024 }
}

/** The time of one call in this process, from as many as fit in `budget` milliseconds. */
export function perCall(work: () => unknown, budget: number): { ms: number } {
  const start = performance.now()
  let calls = 0
  do {
    work()
    calls++
  } while (performance.now() - start < budget)
  return { ms: (performance.now() - start) / calls }
}

export const shown = (value: number): string =>
  value >= 100 ? Math.round(value).toLocaleString('en') : value.toPrecision(value >= 1 ? 3 : 2)

const verdict = (value: number, target: string, isMet: boolean): string =>
  `${shown(value)} (${target}: ${isMet ? 'met' : '**missed**'})`
export const atLeast = (value: number, least: number): string => verdict(value, `≥ ${least}`, value >= least)
export const atMost = (value: number, most: number): string => verdict(value, `≤ ${most}`, value <= most)

export function row(...cells: (string | number)[]): void {
  console.log(`| ${cells.map((cell) => (typeof cell === 'number' ? shown(cell) : cell)).join(' | ')} |`)
}

export function table(...headings: string[]): void {
  console.log()
  row(...headings)
  row(...headings.map(() => '---'))
}
