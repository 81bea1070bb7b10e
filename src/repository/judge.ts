// Judges the objects of a run, and finds the place that caused each finding.
import { textOf } from '../common/json.js'
import { valueAt } from '../common/path.js'
import { copied, quote, shortened } from '../common/text.js'
import type { Finding, Verdict } from '../engine/findings.js'
import type { BuildContext } from '../engine/judge-build.js'
import type { PlacedFinding, Results } from '../engine/results.js'
import { type Source, type Spot, spotIn, type Target } from '../manifests/source.js'
import { modelOf } from '../model/model.js'
import { hasSelectors } from '../policy/policy.js'
import { RULES } from '../rules/index.js'
import { Lines } from '../syntax/lines.js'
import { Checkouts, type SourceOptions } from './checkout/checkouts.js'
import { readSource, type SourceReading } from './checkout/source-reading.js'
import { contextOf, type Surroundings } from './context.js'
import { type FoundObject, isBuild, isJudged, nameOf } from './objects.js'
import { encodingOf, repeatsAround, repeatsIn, unknownIdsIn } from './observe.js'
import { type PlacingOptions, place, placeBroken, placeObserved } from './placing.js'
import type { Manifest, Reading } from './read.js'
import { judgeObject, podOf } from './verdict.js'

/** Where an object was written. */
export interface Provenance {
  /** The file that declares it. */
  source: Source
  /** The object as that file has it, where an overlay may have changed it since. */
  base?: FoundObject
  /** Whether a repair of that file could break what renders it. */
  isRendered: boolean
  /** `isInBase` says whether the base alone has the same fault. */
  spotOf(target: Target, isInBase: () => boolean): Spot
}

export interface Judged {
  file: string
  line: number
  kind: 'BuildConfig' | 'Build' | 'Pod'
  name: string
  value: unknown
  context: BuildContext
  verdict: Verdict
}

export interface JudgeRunOptions extends PlacingOptions, SourceOptions {
  onJudged?(judged: Judged): void
}

const READ_THE_CONTEXT = new Set(RULES.filter(({ needs }) => needs.includes('context')).map(({ id }) => id))

/** The working tree may look quite different, so a finding says where else its files were read. */
function withRef(finding: Finding, { readAt }: SourceReading): Finding {
  if (readAt === undefined || !(finding.inFile || READ_THE_CONTEXT.has(finding.rule))) return finding
  const ref = readAt ? quote(readAt) : 'the default branch'
  return { ...finding, message: `${finding.message} The source was read from git at ${ref}.` }
}

export class Judge {
  readonly #options: JudgeRunOptions
  readonly #results: Results
  readonly #checkouts: Checkouts
  readonly #ruleIds: string[]
  /** The namespaces whose labels no file gave. */
  readonly #unlabelled = new Set<string>()

  constructor(options: JudgeRunOptions, results: Results) {
    this.#options = options
    this.#results = results
    this.#checkouts = new Checkouts(options)
    this.#ruleIds = [...RULES, ...(options.policy?.houseRules ?? [])].map(({ id }) => id)
  }

  reading(reading: Reading, around: Surroundings): PlacedFinding[] {
    if (reading.state === 'broken') return [placeBroken(reading, this.#options)]
    if (reading.state === 'skipped') this.#results.skip({ file: reading.file, reason: reading.reason })
    else this.#results.examined.add(reading.file)
    return reading.state === 'read' ? this.#manifest(reading, around) : []
  }

  object(object: FoundObject, provenance: Provenance, around: Surroundings): PlacedFinding[] {
    const { source, base, isRendered } = provenance
    const context = contextOf(object, this.#options, around)
    if (isBuild(object)) context.model ??= modelOf(object.value, object.kind)
    const build = context.model?.build
    context.checkout = this.#checkouts.of(source.file, build)
    const read = build ? readSource(this.#checkouts, source.file, build, context.unknown) : {}
    if (read.unread) {
      const name = copied(shortened(nameOf(object), 256))
      this.#results.unread.push({ file: source.file, kind: object.kind, name, reason: read.unread })
    }
    const verdict = judgeObject(object, context)
    this.#count(object, provenance, context, verdict)

    const offsets = new Map(object.observed.map(({ problem, offset }) => [problem.path, offset]))
    const dockerfiles = new Map<string, Source>()
    let inBase: Finding[] | undefined
    const spotOf = ({ rule, field, path, atKey, textOffset, inFile }: Finding): Spot => {
      if (inFile) {
        const dockerfile = dockerfiles.get(inFile.file) ?? { file: inFile.file, lines: new Lines(inFile.text) }
        dockerfiles.set(inFile.file, dockerfile)
        return { source: dockerfile, offset: textOffset ?? 0, isInDockerfile: true }
      }
      const offset = offsets.get(path)
      if (offset !== undefined) return { source, offset }
      const within =
        textOffset === undefined ? undefined : { text: textOf(valueAt(object.value, path)), offset: textOffset }
      const spot = provenance.spotOf({ path, atKey, within }, () => {
        inBase ??= base ? judgeObject(base, { ...context, unknown: base.unknown }).findings : []
        return inBase.some((other) => other.rule === rule && other.field === field)
      })
      return { ...spot, isInDockerfile: within !== undefined }
    }
    const kind = isBuild(object) ? object.kind : textOf(object.value.kind)
    const origin = { object: object.value, declared: base?.value, isRendered }
    return verdict.findings.flatMap((finding) =>
      place(
        withRef(finding, read),
        spotOf(finding),
        kind,
        { ...origin, manifest: finding.inFile && source.file },
        this.#options,
      ),
    )
  }

  /** The ignore comments of a file that holds a build. */
  comments(source: Source): PlacedFinding[] {
    return placeObserved(unknownIdsIn(source, this.#ruleIds), source, undefined, this.#options)
  }

  notes(): string[] {
    const { policy } = this.#options
    const names = policy && hasSelectors(policy) ? [...this.#unlabelled].slice(0, 5) : []
    if (names.length === 0) return this.#checkouts.notes()
    const list = names.map((name) => name || '(none named)').join(', ')
    return [
      ...this.#checkouts.notes(),
      `the policy's entries with a selector were passed over, since no file holds the Namespace: ${list}`,
    ]
  }

  #manifest(manifest: Manifest, around: Surroundings): PlacedFinding[] {
    const { objects, isMasked } = manifest
    const judged = objects.filter(isJudged)
    const placed = judged.flatMap((object, index) => {
      const observed = object.observed.concat(
        isMasked ? [] : repeatsIn(object),
        index === 0 ? encodingOf(manifest) : [],
      )
      const spotOf = (target: Target): Spot => spotIn(manifest, object, target)
      return this.object({ ...object, observed }, { source: manifest, isRendered: isMasked, spotOf }, around)
    })
    const outer = isMasked ? [] : repeatsAround(manifest)
    return placed.concat(
      outer.flatMap(([{ value }, observed]) => placeObserved(observed, manifest, value, this.#options)),
      judged.length > 0 ? this.comments(manifest) : [],
    )
  }

  #count(object: FoundObject, { source, spotOf }: Provenance, context: BuildContext, verdict: Verdict): void {
    const { namespace = '', namespaceLabels } = context
    if (!namespaceLabels) this.#unlabelled.add(namespace)
    // Env values are full of variables, and next to no check rests on one.
    const unset = object.unknown.filter((path) => path.at(-1) !== 'value').length
    if (isBuild(object)) this.#results.countBuild({ audited: verdict.audited.length, unset })
    else this.#results.countPod({ audited: verdict.audited.length })
    this.#options.onJudged?.({
      file: source.file,
      line: source.lines.positionOf(spotOf({ path: [] }, () => true).offset).line,
      name: nameOf(object),
      ...(isBuild(object)
        ? { kind: object.kind, value: object.value }
        : { kind: 'Pod', value: podOf(object.value).pod }),
      context,
      verdict,
    })
  }
}
