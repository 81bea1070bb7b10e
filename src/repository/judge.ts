// Judges the objects of a run, and finds the place that caused each finding.

import { textOf } from '../common/json.js'
import { valueAt } from '../common/path.js'
import { copied, quote, shortened } from '../common/text.js'
import type { Finding } from '../engine/findings.js'
import type { BuildVerdict, JudgeContext } from '../engine/judge-build.js'
import { judgeObject, podOf } from '../engine/judge-manifest.js'
import type { PlacedFinding, Results } from '../engine/results.js'
import { type SourceText, type Spot, spotIn, type Target } from '../manifests/source.js'
import { decodeBuild } from '../platforms/index.js'
import type { AnyBuildKind } from '../platforms/kinds.js'
import { writtenKind } from '../platforms/kinds.js'
import { isJudgedVersion, isShipwrightKind, SHIPWRIGHT_API_VERSION } from '../platforms/shipwright/kinds.js'
import { hasSelectors } from '../policy/policy.js'
import { rulesNeeding } from '../rules/index.js'
import { Lines } from '../syntax/lines.js'
import { Checkouts, type SourceOptions } from './checkout/checkouts.js'
import { readSource, type SourceReading } from './checkout/source-reading.js'
import { CommentReview } from './comment-review.js'
import { contextOf, type NearbyObjects } from './context.js'
import { type FoundObject, isBuild, isJudged, nameOf } from './objects.js'
import { encodingOf, repeatsAround, repeatsIn } from './observe.js'
import { type PlacingOptions, place, placeBroken, placeObserved } from './placing.js'
import type { Manifest, Reading } from './read.js'

/** Where an object was written. */
export interface Provenance {
  /** The file that declares it. */
  source: SourceText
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
  kind: AnyBuildKind | 'Pod'
  name: string
  value: unknown
  context: JudgeContext
  verdict: BuildVerdict
  around: NearbyObjects
  /** Where a field of the object is written. */
  spotOf(target: Target): Spot
}

export interface JudgeRunOptions extends PlacingOptions, SourceOptions {
  /** Whether only some files of the repository are checked, so that a build's neighbours may be missing. */
  isPartial?: boolean
  /** Where given, only the builds that it picks are judged, and no file is. `dockerfile` is a path in the working tree. */
  picks?(manifest: string, dockerfile: string | undefined): boolean
  onJudged?(judged: Judged): void
}

const OTHER_VERSION = `a Shipwright object that is not ${SHIPWRIGHT_API_VERSION}, the only version that is judged: convert it`

const READ_THE_CONTEXT = new Set(rulesNeeding('context'))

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
  readonly #comments: CommentReview
  /** The namespaces whose labels no file gave. */
  readonly #unlabelled = new Set<string>()

  constructor(options: JudgeRunOptions, results: Results) {
    this.#options = { ...options, onPlaced: (finding, spot) => this.#comments.record(finding, spot) }
    this.#results = results
    this.#checkouts = new Checkouts(options)
    this.#comments = new CommentReview(options)
  }

  reading(reading: Reading, around: NearbyObjects): PlacedFinding[] {
    if (this.#options.picks) return this.#pickedIn(reading, around)
    if (reading.state === 'broken') return [placeBroken(reading, this.#options)]
    if (reading.state === 'skipped') this.#results.skip({ file: reading.file, reason: reading.reason })
    else this.#results.examined.add(reading.file)
    return reading.state === 'read' ? this.#manifest(reading, around) : []
  }

  object(object: FoundObject, provenance: Provenance, around: NearbyObjects): PlacedFinding[] {
    const { source, base, isRendered } = provenance
    if (isShipwrightKind(object.kind) && !isJudgedVersion(object.value)) {
      const { line } = source.lines.positionOf(provenance.spotOf({ path: [] }, () => true).offset)
      if (!this.#options.picks) this.#results.skip({ file: source.file, line, reason: OTHER_VERSION })
      return []
    }
    const context = contextOf(object, this.#options, around)
    if (isBuild(object)) context.decoded ??= decodeBuild(object.value, object.kind, context)
    context.checkout = this.#checkouts.of(source.file, context.decoded?.build)
    const verdict = judgeObject(object, context)
    const read = verdict.analysis ? readSource(this.#checkouts, source.file, verdict.analysis) : {}
    const inWorkingTree = read.readAt === undefined ? read.dockerfile : undefined
    if (this.#options.picks?.(source.file, inWorkingTree?.file) === false) return []
    const unchecked = verdict.analysis?.shipwright?.unchecked
    this.#comments.addBuild(source, read, object.unknown.length > 0 || Boolean(unchecked))
    const about = () => ({
      file: source.file,
      kind: writtenKind(object.kind),
      name: copied(shortened(nameOf(object), 256)),
    })
    if (read.unread) this.#results.unread.push({ ...about(), reason: read.unread })
    if (unchecked) this.#results.withoutStrategy.push({ ...about(), reason: unchecked })
    for (const rule of verdict.notEvaluated) this.#results.notEvaluated.push({ ...about(), ...rule })
    this.#count(object, provenance, { context, verdict, around })

    const offsets = new Map(object.observed.map(({ problem, offset }) => [problem.path, offset]))
    const dockerfiles = new Map<string, SourceText>()
    let inBase: Finding[] | undefined
    const spotOf = ({ rule, field, path, atKey, textOffset, textEnd, inFile }: Finding): Spot => {
      if (inFile) {
        const dockerfile = dockerfiles.get(inFile.file) ?? { file: inFile.file, lines: new Lines(inFile.text) }
        dockerfiles.set(inFile.file, dockerfile)
        return { source: dockerfile, offset: textOffset ?? 0, end: textEnd, isInDockerfile: true }
      }
      const offset = offsets.get(path)
      if (offset !== undefined) return { source, offset }
      const within =
        textOffset === undefined
          ? undefined
          : { text: textOf(valueAt(object.value, path)), offset: textOffset, end: textEnd }
      const spot = provenance.spotOf({ path, atKey, within }, () => {
        inBase ??= base ? judgeObject(base, { ...context, unknown: base.unknown }).findings : []
        return inBase.some((other) => other.rule === rule && other.field === field)
      })
      return { ...spot, isInDockerfile: within !== undefined }
    }
    if (!this.#comments.isEmpty)
      for (const finding of [...verdict.exempted, ...verdict.audited])
        this.#comments.record({ ...finding, severity: 'warning' }, spotOf(finding))
    const kind = isBuild(object) ? writtenKind(object.kind) : textOf(object.value.kind)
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

  /** A patch that a render's builds have, given before they are judged. It does not say whether their source is read. */
  addPatch(source: SourceText, hasUnknowns: boolean): void {
    this.#comments.addPatch(source, hasUnknowns)
  }

  /** The faults of ignore comments, once all builds have been judged. */
  comments(): PlacedFinding[] {
    return this.#comments
      .faults()
      .flatMap(([source, faults]) => placeObserved(faults, source, undefined, this.#options))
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

  /** A file that does not parse may hold a build that would have been picked. */
  #pickedIn(reading: Reading, around: NearbyObjects): PlacedFinding[] {
    if (reading.state === 'read') return this.#objectsOf(reading, around)
    const { file } = reading
    const isKnown = this.#results.skipped.some((skipped) => skipped.file === file)
    if (reading.state !== 'unrelated' && !isKnown)
      this.#results.skip({ file, reason: reading.state === 'skipped' ? reading.reason : 'it does not parse' })
    return []
  }

  #objectsOf(manifest: Manifest, around: NearbyObjects): PlacedFinding[] {
    const { objects, isMasked } = manifest
    return objects.filter(isJudged).flatMap((object, index) => {
      const observed = object.observed.concat(
        isMasked ? [] : repeatsIn(object),
        index === 0 ? encodingOf(manifest) : [],
      )
      const spotOf = (target: Target): Spot => spotIn(manifest, object, target)
      return this.object({ ...object, observed }, { source: manifest, isRendered: isMasked, spotOf }, around)
    })
  }

  #manifest(manifest: Manifest, around: NearbyObjects): PlacedFinding[] {
    const outer = manifest.isMasked ? [] : repeatsAround(manifest)
    return this.#objectsOf(manifest, around).concat(
      outer.flatMap(([{ value }, observed]) => placeObserved(observed, manifest, value, this.#options)),
    )
  }

  #count(
    object: FoundObject,
    { source, spotOf }: Provenance,
    judged: Pick<Judged, 'context' | 'verdict' | 'around'>,
  ): void {
    const { context, verdict } = judged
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
      ...judged,
      spotOf: (target) => spotOf(target, () => true),
    })
  }
}
