// Finds the overlays and charts that the inputs belong to, and renders them side by side.
import { existsSync } from 'node:fs'
import { basename, dirname, join, relative } from 'node:path'
import type { Skipped } from '../engine/results.js'
import type { IgnoreMatcher } from './globs.js'
import type { FindOptions } from './objects.js'
import type { Deployable, Deployables, Render, RenderOptions } from './renderers/renderer.js'
import { isWithin, realPathOf, repositoryRoot } from './root.js'
import { CHART, type InputFile, KUSTOMIZATIONS, listInputs } from './walk.js'

export interface RenderingOptions extends FindOptions, Pick<RenderOptions, 'namespace' | 'values'> {
  /** False to run no program. */
  render?: boolean
  /** The seconds that one run of a program may take. */
  renderTimeout?: number
  onProgress?: (done: number, total: number, noun?: string) => void
}

export interface Rendering {
  renders: Render[]
  /** The inputs that are not judged as they stand, since a render stands in for them or should have. */
  replaced: Set<string>
  /** Those of them of which some render failed. */
  withheld: Set<string>
  skipped: Skipped[]
  notes: string[]
}

export const noRendering = (): Rendering => ({
  renders: [],
  replaced: new Set(),
  withheld: new Set(),
  skipped: [],
  notes: [],
})

const isKustomization = (file: string): boolean => KUSTOMIZATIONS.includes(basename(file))
const DEFAULT_TIMEOUT = 30

/** Among the inputs, and above the paths: a commit hook is given only the files that changed. */
function markersOf(paths: string[], inputs: Map<string, InputFile>): string[] {
  const names = [...KUSTOMIZATIONS, CHART]
  const above = new Set<string>()
  for (let folder of paths) {
    while (!existsSync(join(folder, '.git')) && !above.has(dirname(folder))) {
      folder = dirname(folder)
      above.add(folder)
    }
  }
  const found = [...above].flatMap((folder) => names.map((name) => join(folder, name))).filter(existsSync)
  return [...new Set([...inputs.keys(), ...found].filter((file) => names.includes(basename(file))))]
}

/** The overlays of a base lie anywhere in its repository. */
async function withAllKustomizations(known: string[], paths: string[], isIgnored: IgnoreMatcher): Promise<string[]> {
  const roots = new Set(known.map((file) => repositoryRoot(dirname(file))))
  const unwalked = [...roots].flatMap((root) => (root && !paths.some((path) => isWithin(path, root)) ? [root] : []))
  return [...known, ...[...(await listInputs(unwalked, isIgnored)).keys()].filter(isKustomization)]
}

async function findDeployables(
  paths: string[],
  inputs: Map<string, InputFile>,
  isIgnored: IgnoreMatcher,
  options: RenderOptions,
): Promise<Deployables[]> {
  const markers = markersOf(paths, inputs)
  const [kustomizations, charts] = [markers.filter(isKustomization), markers.filter((file) => !isKustomization(file))]
  const found: Deployables[] = []
  if (kustomizations.length > 0) {
    const { Overlays } = await import('./renderers/kustomize/overlays.js')
    found.push(new Overlays(await withAllKustomizations(kustomizations, paths, isIgnored), options))
  }
  if (charts.length > 0) {
    const { findCharts } = await import('./renderers/helm/chart.js')
    found.push(findCharts(charts.map(dirname), options))
  }
  return found
}

/** Gives each one's render, or the reason why there is none. */
async function renderAll(deployables: Deployable[], options: RenderingOptions): Promise<(Render | string)[]> {
  if (options.render === false) return deployables.map(() => 'rendering is turned off')
  const [{ availableParallelism }, { Programs }, { NotRendered }] = await Promise.all([
    import('node:os'),
    import('./renderers/programs.js'),
    import('./renderers/renderer.js'),
  ])
  const programs = new Programs(options.renderTimeout ?? DEFAULT_TIMEOUT)
  const outcomes: (Render | string)[] = []
  const queue = deployables.entries()
  let done = 0
  const work = async (): Promise<void> => {
    for (const [index, deployable] of queue) {
      options.onProgress?.(done, deployables.length, 'overlays and charts')
      outcomes[index] = await deployable.render(programs).catch((error: unknown) => {
        if (error instanceof NotRendered) return error.message
        throw error
      })
      done++
    }
  }
  const workers = await Promise.allSettled(Array.from({ length: availableParallelism() }, work))
  programs.close()
  for (const worker of workers) if (worker.status === 'rejected') throw worker.reason
  return outcomes
}

export async function renderInputs(
  paths: string[],
  inputs: Map<string, InputFile>,
  isIgnored: IgnoreMatcher,
  options: RenderingOptions,
): Promise<Rendering> {
  const shown = (real: string): string => inputs.get(real)?.file ?? relative(realPathOf('.'), real)
  const starts = paths.filter((path) => path !== '-').map(realPathOf)
  const groups = await findDeployables(starts, inputs, isIgnored, {
    ...options,
    shown,
    isInput: (real) => inputs.has(real),
    isIgnored: (real) => !inputs.has(real) && starts.some((start) => isIgnored(shown(real), start)),
  })
  const deployables: Deployable[] = []
  const outcomes: (Render | string)[] = []
  const nextRound = (): Deployable[] => groups.flatMap((group) => group.next())
  for (let round = nextRound(); round.length > 0; round = nextRound()) {
    deployables.push(...round)
    outcomes.push(...(await renderAll(round, options)))
  }
  const leftOver = groups.map((group) => group.leftOver())
  const renders = [...outcomes.filter((outcome) => typeof outcome !== 'string'), ...leftOver]
  const failures = deployables.flatMap((deployable, index) => {
    const reason = outcomes[index]
    return typeof reason === 'string' ? [{ reason, ...deployable.unrendered() }] : []
  })
  const rendered = deployables.filter((_, index) => typeof outcomes[index] !== 'string').flatMap(({ files }) => files)
  const withheld = failures.flatMap((failure) => failure.withheld)
  const skips = new Map(failures.flatMap(({ skippedAt, reason }) => skippedAt.map((file) => [file, reason])))
  const said = new Set(skips.values())
  const harmless = failures.filter(
    ({ reason, skippedAt }) => skippedAt.length === 0 && options.render !== false && !said.has(reason),
  )
  const notes = harmless.map(({ reason }) => `unpatched builds were judged as they are written: ${reason}`)
  return {
    renders: renders.filter(({ objects, skipped }) => objects.length + skipped.length > 0),
    replaced: new Set([...rendered, ...withheld].map(shown)),
    withheld: new Set(withheld.map(shown)),
    skipped: [...skips].map(([file, reason]) => ({ file: shown(file), reason: `not rendered: ${reason}` })),
    notes: [...new Set([...notes, ...renders.flatMap((render) => render.notes ?? [])])],
  }
}
