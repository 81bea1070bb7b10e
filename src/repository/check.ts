// The CI gate: paths in, results out.
import { statSync } from 'node:fs'
import { attempt } from '../common/errors.js'
import { type PlacedFinding, Results } from '../engine/results.js'
import { readBytes } from '../manifests/encoding.js'
import { passingOverUnknownLabels } from '../policy/policy.js'
import { Surroundings } from './context.js'
import { ignoreMatcher } from './globs.js'
import { Judge, type Judged, type JudgeRunOptions } from './judge.js'
import { judgeRenders } from './judge-renders.js'
import { isDockerfile, NamedDockerfiles } from './named-dockerfiles.js'
import { isJudged } from './objects.js'
import { withPolicySettings } from './options.js'
import { PublicText, withoutOutsideFiles } from './outside-files.js'
import { type Reading, readManifest } from './read.js'
import { noRendering, type Rendering, type RenderingOptions, renderInputs } from './rendering.js'
import { isRepositoryRoot, realPathOf, repositoryRoot } from './root.js'
import { type Input, listInputs } from './walk.js'

export interface CheckOptions extends JudgeRunOptions, Omit<RenderingOptions, 'usedParameters'> {
  /** Values for the parameters of Templates, and for placeholders. */
  parameters?: ReadonlyMap<string, string>
  /** Globs of files and folders to leave out. */
  ignore?: string[]
  /** Whether named files are treated as if found in a folder. */
  asFound?: boolean
  /** What stdin held, if it has been read already. */
  stdin?: Buffer
}

/** Files wait for their neighbours as parsed trees up to this much text. The rest are read twice, so memory stays flat. */
const MOST_TEXT_KEPT = 32 * 1024 * 1024

const canReadAgain = (file: string): boolean => file !== '-' && statSync(file).isFile()

function byPlace(file: string, findings: PlacedFinding[]): PlacedFinding[] {
  const rank = (finding: PlacedFinding): string => (finding.file === file ? '' : finding.file)
  return findings.sort(
    (a, b) => Number(rank(a) > rank(b)) - Number(rank(a) < rank(b)) || a.line - b.line || a.column - b.column,
  )
}

type RunOptions = CheckOptions & Pick<RenderingOptions, 'usedParameters'>

class Run {
  readonly results: Results
  readonly #inputs: Input[]
  readonly #options: RunOptions
  readonly #rendering: Rendering
  readonly #judge: Judge
  readonly #around = new Surroundings()
  /** What a render has beside its own objects: the plain files and every Namespace, but no other overlay's twins. */
  readonly #aroundRenders = new Surroundings()
  /** The files with builds, which are judged once every neighbour is known. */
  readonly #waiting = new Map<number, { input: Input; kept: Reading | undefined }>()
  readonly #saidOfDockerfiles = new Set<string>()
  #orders: Map<string, number> | undefined
  #room = MOST_TEXT_KEPT

  constructor(inputs: Input[], options: RunOptions, rendering: Rendering, results: Results) {
    this.results = results
    this.#inputs = inputs
    this.#options = options
    this.#rendering = rendering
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
      if (object.kind === 'Namespace') this.#aroundRenders.add(object)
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

  #read(input: Input, order: number): void {
    const reading = readManifest(input, this.#options)
    const { objects = [], lines } = reading.state === 'read' ? reading : {}
    if (input.file === '-' && lines?.text.trim() === '') this.results.notes.push('stdin was empty')
    for (const object of objects) {
      this.#around.add(object)
      if (this.#rendering.renders.length > 0) this.#aroundRenders.add(object)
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
  #isNew({ file, line, column, severity, message, origin }: PlacedFinding): boolean {
    if ((origin?.manifest ?? file) === file) return true
    const key = JSON.stringify([file, line, column, severity, message])
    return !this.#saidOfDockerfiles.has(key) && Boolean(this.#saidOfDockerfiles.add(key))
  }
}

/** Runs no program: what kustomize and Helm made of the inputs is in `rendering`. */
export function checkInputs(
  inputs: Input[],
  options: RunOptions = {},
  rendering = noRendering(),
  results = new Results(inputs.length),
): Results {
  const { policy, parameters = new Map(), usedParameters = new Set() } = options
  const run = new Run(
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

function isWholeRepository(path: string): boolean {
  if (path === '-' || !statSync(path).isDirectory()) return false
  return isRepositoryRoot(path) || repositoryRoot(path) === undefined
}

/** Adds to `results`, if they are given. */
async function checkManifests(paths: string[], given: CheckOptions, results?: Results): Promise<Results> {
  const options = { ...given, usedParameters: new Set<string>() }
  const isIgnored = await ignoreMatcher(options.ignore, options.policy?.check)
  const inputs = await listInputs(paths, isIgnored, options.asFound)
  const rendering = await renderInputs(paths, inputs, isIgnored, options)
  const isPartial = !paths.some(isWholeRepository)
  return checkInputs([...inputs.values()], { ...options, isPartial }, rendering, results)
}

async function checkAll(paths: string[], given: CheckOptions): Promise<Results> {
  const options = withPolicySettings(given)
  const dockerfiles = paths.filter(isDockerfile)
  if (dockerfiles.length === 0) return checkManifests(paths, options)
  const manifests = paths.filter((path) => !dockerfiles.includes(path))
  const results = manifests.length > 0 ? await checkManifests(manifests, options) : new Results(0)
  results.countFiles(dockerfiles.length)
  const named = new NamedDockerfiles(dockerfiles, Boolean(options.sourceRoot || options.sources?.size))
  const judged = new Set([...results.examined].map(realPathOf))
  const picks = (manifest: string, dockerfile: string | undefined): boolean =>
    named.claims(dockerfile) && !judged.has(realPathOf(manifest))
  await checkManifests(named.folders, { ...options, picks }, results)
  // A commit hook is given every Dockerfile that changed, whether or not OpenShift builds it.
  if (!options.asFound) named.skipUnused(results)
  return results
}

/** Throws a BuildgateError for a path that cannot be read. */
export async function checkPaths(paths: string[], given: CheckOptions = {}): Promise<Results> {
  const open = withoutOutsideFiles(paths, given)
  if (!open) return checkAll(paths, given)
  const stdin = given.stdin ?? (paths.includes('-') ? attempt('cannot read stdin', () => readBytes('-')) : undefined)
  const results = await checkAll(paths, { ...given, stdin, onJudged: undefined })
  const publicText = new PublicText()
  // `plan` and `policy explain` print the objects that they are told of.
  const onJudged = (judged: Judged): void => {
    publicText.addObject(judged.name, judged.value)
    given.onJudged?.(judged)
  }
  publicText.redact(results, await checkAll(paths, { ...open, stdin, onJudged }))
  if (given.onJudged)
    results.notes.push("what is shown leaves out the values of the policy's files outside the checkout")
  return results
}
