// One pass over a list of files and what was rendered from them.

import { statSync } from 'node:fs'
import { type PlacedFinding, placedIdentityOf, Results } from '../engine/results.js'
import { isStrategyKind } from '../platforms/shipwright/kinds.js'
import { passingOverUnknownLabels } from '../policy/policy.js'
import type { CheckOptions } from './check.js'
import { NearbyObjects } from './context.js'
import { Judge } from './judge.js'
import { judgeRenders } from './judge-renders.js'
import type { FoundObject } from './objects.js'
import { isJudged } from './objects.js'
import { type Reading, readManifest } from './read.js'
import { noRendering, type Rendering, type RenderingOptions } from './rendering.js'
import type { InputFile } from './walk.js'

/** Files wait for their neighbours as parsed trees up to this much text. The rest are read twice, so memory stays flat. */
const MOST_TEXT_KEPT = 32 * 1024 * 1024

const canReadAgain = (file: string): boolean => file !== '-' && statSync(file).isFile()

function byPlace(file: string, findings: PlacedFinding[]): PlacedFinding[] {
  const rank = (finding: PlacedFinding): string => (finding.file === file ? '' : finding.file)
  return findings.sort(
    (a, b) => Number(rank(a) > rank(b)) - Number(rank(a) < rank(b)) || a.line - b.line || a.column - b.column,
  )
}

/** What one overlay or chart makes for all the others. */
const isShared = ({ kind }: FoundObject): boolean => kind === 'Namespace' || isStrategyKind(kind)

type RunOptions = CheckOptions & Pick<RenderingOptions, 'usedParameters'> & { outer?: NearbyObjects }

class CheckRun {
  readonly results: Results
  readonly #inputs: InputFile[]
  readonly #options: RunOptions
  readonly #rendering: Rendering
  readonly #judge: Judge
  readonly #around: NearbyObjects
  /** What a render has beside its own objects: the plain files and every Namespace and strategy, but no other overlay's twins. */
  readonly #aroundRenders: NearbyObjects
  /** The files with builds, which are judged once every neighbour is known. */
  readonly #waiting = new Map<number, { input: InputFile; kept: Reading | undefined }>()
  readonly #saidOfDockerfiles = new Set<string>()
  #orders: Map<string, number> | undefined
  #room = MOST_TEXT_KEPT

  constructor(inputs: InputFile[], options: RunOptions, rendering: Rendering, results: Results) {
    this.results = results
    this.#inputs = inputs
    this.#options = options
    this.#rendering = rendering
    this.#around = new NearbyObjects(options.outer, options.keepsObjects)
    this.#aroundRenders = new NearbyObjects(options.outer, options.keepsObjects)
    this.#judge = new Judge(options, this.results)
  }

  readFiles(): void {
    const { replaced, withheld } = this.#rendering
    for (const [order, input] of this.#inputs.entries()) {
      this.#options.onProgress?.(order - this.#waiting.size, this.#inputs.length)
      if (!replaced.has(input.file)) this.#read(input, order)
      else if (!withheld.has(input.file)) {
        if (!this.#options.picks) this.results.examined.add(input.file)
      } else {
        // No render would have cured a syntax error.
        const reading = readManifest(input, this.#options)
        if (reading.state === 'broken' && !reading.lines.text.includes('{{')) this.#judgeReading(reading, order)
      }
    }
    for (const { object } of this.#rendering.renders.flatMap(({ objects }) => objects)) {
      if (this.#waiting.size > 0) this.#around.add(object)
      if (isShared(object)) this.#aroundRenders.add(object)
    }
  }

  judgeFiles(): void {
    for (const [order, { input, kept }] of this.#waiting) {
      this.#options.onProgress?.(this.#inputs.length - this.#waiting.size, this.#inputs.length)
      this.#waiting.delete(order)
      this.#judgeReading(kept ?? readManifest(input, this.#options), order)
    }
  }

  judgeRenders(): void {
    const { renders, skipped, notes } = this.#rendering
    const byFile = new Map<string, PlacedFinding[]>()
    for (const { finding, overlays } of judgeRenders(renders, this.#judge, this.#aroundRenders)) {
      const file = finding.origin?.manifest ?? finding.file
      const findings = byFile.get(file) ?? []
      if (this.#isNew(finding)) findings.push({ ...finding, message: finding.message + overlays })
      byFile.set(file, findings)
    }
    for (const [file, findings] of byFile) this.results.add(byPlace(file, findings), this.#orderOf(file))
    for (const each of skipped.concat(renders.flatMap((render) => render.skipped))) this.results.skip(each)
    this.results.notes.push(...notes, ...this.#judge.notes())
  }

  judgeComments(): void {
    for (const finding of this.#judge.comments()) this.results.add([finding], this.#orderOf(finding.file))
  }

  #orderOf(file: string): number {
    this.#orders ??= new Map(this.#inputs.map((input, order) => [input.file, order]))
    return this.#orders.get(file) ?? this.#inputs.length
  }

  #read(input: InputFile, order: number): void {
    const reading = readManifest(input, this.#options)
    const { objects = [], lines } = reading.state === 'read' ? reading : {}
    if (input.file === '-' && lines?.text.trim() === '') this.results.notes.push('stdin was empty')
    for (const object of objects) {
      this.#around.add(object, input.file)
      if (this.#rendering.renders.length > 0) this.#aroundRenders.add(object, input.file)
    }
    if (objects.some(isJudged)) {
      this.#room -= lines?.text.length ?? 0
      this.#waiting.set(order, { input, kept: this.#room >= 0 || !canReadAgain(input.file) ? reading : undefined })
    } else this.#judgeReading(reading, order)
  }

  #judgeReading(reading: Reading, order: number): void {
    const findings = this.#judge.reading(reading, this.#around).filter((finding) => this.#isNew(finding))
    this.results.add(byPlace(reading.file, findings), order)
  }

  /** Several builds may share one Dockerfile. */
  #isNew(finding: PlacedFinding): boolean {
    const { file, origin } = finding
    if ((origin?.manifest ?? file) === file) return true
    const key = placedIdentityOf(finding)
    return !this.#saidOfDockerfiles.has(key) && Boolean(this.#saidOfDockerfiles.add(key))
  }
}

/** Runs no program: what kustomize and Helm made of the inputs is in `rendering`. */
export function checkInputs(
  inputs: InputFile[],
  options: RunOptions = {},
  rendering = noRendering(),
  results = new Results(inputs.length),
): Results {
  const { policy, parameters = new Map(), usedParameters = new Set() } = options
  const run = new CheckRun(
    inputs,
    {
      isPartial: inputs.some(({ isNamed }) => isNamed),
      ...options,
      usedParameters,
      policy: policy && passingOverUnknownLabels(policy),
    },
    rendering,
    results,
  )
  run.readFiles()
  run.judgeFiles()
  run.judgeRenders()
  run.judgeComments()
  for (const name of parameters.keys())
    if (!usedParameters.has(name))
      run.results.notes.push(`no Template declares the parameter ${name}, and no placeholder names it`)
  return run.results
}
