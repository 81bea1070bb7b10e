// Applies fixes to a text until none is left. One fix can bring the next to light: moved volumes may need repairs.

import { isDeepStrictEqual } from 'node:util'
import { valueAt } from '../common/path.js'
import { judgeObject } from '../engine/judge-manifest.js'
import { isIgnored } from '../manifests/ignore.js'
import type { Edit, Fix } from '../model/fix.js'
import { contextOf, type JudgeOptions } from '../repository/context.js'
import { editableBuilds, type FoundBuild } from '../repository/objects.js'
import { Lines } from '../syntax/lines.js'
import { parseDocuments } from '../syntax/parse.js'
import { locate, offsetOf, SyntaxFault } from '../syntax/tree.js'
import { applyEdits } from './expected.js'
import { Layout, Unfixable } from './layout.js'
import { isScalarContent } from './render.js'
import { applySplices, type Splice, splicesFor } from './splices.js'
import { losesPlaceholder } from './untouchable.js'

/** Why a rule's fixes may not be made in the file's nth build, if so. */
export type Veto = (build: number, rule: string) => string | undefined

export interface Unfixed {
  line: number
  rule: string
  reason: string
}

export interface FixOutcome {
  text: string
  /** The rule of each finding that was settled, in any round. */
  fixed: string[]
  /** What each finding of the original text would change if it were repaired alone. */
  offered: { rule: string; offset: number; splices: Splice[] }[]
  unfixed: Unfixed[]
  /** The builds whose new text did not say what was meant. */
  garbled: Set<number>
}

interface Round {
  splices: Splice[][]
  edits: Edit[][]
  offered: FixOutcome['offered']
  fixed: string[]
  unfixed: Unfixed[]
}

/** A Template is repaired as if no parameter had a value, so that no default is written into it. */
const buildsOf = (text: string): FoundBuild[] => editableBuilds(parseDocuments(text), 'unknown')

const writtenValue = ({ document, path }: FoundBuild): unknown => valueAt(document.value, path)

/** Such fixes touch one scalar each, so that they can all be made at once. */
const isLocal = (fix: Fix): boolean =>
  'edits' in fix &&
  fix.edits.every(
    (edit) => (edit.op === 'set' && isScalarContent(edit.value)) || (edit.op === 'rename' && edit.key !== 'volumes'),
  )

/** One fix, and the findings that it settles. */
interface Offer {
  fix: Fix
  rule: string
  line: number
  /** Where each of them points. */
  offsets: number[]
}

function offersFor(build: FoundBuild, lines: Lines, options: JudgeOptions): Offer[] {
  const offers = new Map<Fix, Offer>()
  const { findings } = judgeObject(build, contextOf(build, options))
  for (const finding of findings) {
    const { fix, rule, path, atKey } = finding
    if (!fix) continue
    const offset = offsetOf(locate(build.document.root(), [...build.path, ...path]), atKey)
    const { line } = lines.positionOf(offset)
    if (isIgnored(lines, line, finding)) continue
    const offer = offers.get(fix) ?? { fix, rule, line, offsets: [] }
    offer.offsets.push(offset)
    offers.set(fix, offer)
  }
  return [...offers.values()].sort((a, b) => Number(isLocal(b.fix)) - Number(isLocal(a.fix)))
}

/** All of a build's local fixes, or else the first of its others. */
function stepFor(
  build: FoundBuild,
  offers: Offer[],
  layout: Layout,
  veto: (rule: string) => string | undefined,
): Round {
  const { document, path } = build
  const { unknown = [] } = contextOf(build, {})
  const step: Round = { splices: [], edits: [], offered: [], fixed: [], unfixed: [] }
  for (const { fix, rule, line, offsets } of offers) {
    try {
      if ('declined' in fix) throw new Unfixable(fix.declined)
      const objection = veto(rule)
      if (objection) throw new Unfixable(objection)
      if (losesPlaceholder(writtenValue(build), unknown, fix.edits)) throw new Unfixable('a placeholder would be lost')
      const node = layout.follow(document.root(), path).at(-1)?.node ?? document.root()
      const splices = splicesFor(layout, node, fix.edits)
      for (const offset of offsets) step.offered.push({ rule, offset, splices })
      if (step.fixed.length > 0 && !isLocal(fix)) continue
      step.splices.push(splices)
      step.edits.push(fix.edits)
      step.fixed.push(...offsets.map(() => rule))
    } catch (error) {
      if (!(error instanceof Unfixable)) throw error
      step.unfixed.push({ line, rule, reason: error.message })
    }
  }
  return step
}

function buildsIfParsed(text: string): FoundBuild[] {
  try {
    return buildsOf(text)
  } catch (error) {
    if (error instanceof SyntaxFault) return []
    throw error
  }
}

// A build needs a round for each kind of structural repair, and few have more than two.
const MOST_ROUNDS = 50

export function fixInRounds(original: string, options: JudgeOptions, veto: Veto): FixOutcome {
  const outcome: FixOutcome = { text: original, fixed: [], offered: [], unfixed: [], garbled: new Set() }
  let builds = buildsOf(original)
  for (let round = 0; round < MOST_ROUNDS && outcome.garbled.size === 0; round++) {
    const [layout, lines] = [new Layout(outcome.text), new Lines(outcome.text)]
    const steps = builds.map((build, index) => ({
      build,
      ...stepFor(build, offersFor(build, lines, options), layout, (rule) => veto(index, rule)),
    }))
    if (round === 0) outcome.offered = steps.flatMap(({ offered }) => offered)
    outcome.unfixed = steps.flatMap(({ unfixed }) => unfixed)
    if (steps.every(({ fixed }) => fixed.length === 0)) break
    outcome.text = applySplices(
      outcome.text,
      steps.flatMap(({ splices }) => splices.flat()),
    )
    builds = buildsIfParsed(outcome.text)
    steps.forEach(({ build, edits, fixed }, index) => {
      const rewritten = builds[index]
      outcome.fixed.push(...fixed)
      const isAsMeant = (): boolean =>
        isDeepStrictEqual(rewritten && writtenValue(rewritten), applyEdits(writtenValue(build), edits.flat()))
      if (fixed.length > 0 && !isAsMeant()) outcome.garbled.add(index)
    })
  }
  return outcome
}
