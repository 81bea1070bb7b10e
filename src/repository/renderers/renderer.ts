// What kustomize and Helm have in common: something that is deployed as a whole, and what it renders.
import type { Skipped } from '../../engine/results.js'
import { mayMatter } from '../../manifests/kinds.js'
import { type SourceText, spotIn } from '../../manifests/source.js'
import { parseDocuments } from '../../syntax/parse.js'
import { SyntaxFault } from '../../syntax/tree.js'
import type { Provenance } from '../judge.js'
import { type FindOptions, type FoundObject, findObjects } from '../objects.js'
import type { Programs } from './programs.js'

/** Its message says why, to follow "not rendered: ". */
export class NotRendered extends Error {}

/** The program ran to its end, and refused. */
export class ProgramFailed extends NotRendered {}

export interface Render {
  /** The folder by which findings name it, where they might be those of one overlay only. */
  overlay?: string
  /** With the neighbours, which have no provenance. */
  objects: { object: FoundObject; provenance?: Provenance }[]
  /** The files that its builds come from. */
  sources: SourceText[]
  skipped: Skipped[]
  notes?: string[]
}

/** A top-level overlay, or a chart. */
export interface Deployable {
  /** The real paths of the files that a render stands in for. */
  files: string[]
  /** Throws NotRendered. */
  render(programs: Programs): Promise<Render>
  /** What holds without a render: the files that cannot be judged as they stand, and where to say so. */
  unrendered(): { withheld: string[]; skippedAt: string[] }
}

/** The overlays, or the charts, of a run. */
export interface Deployables {
  /** What to render now. Each call may depend on how the last ones came out, and an empty list ends the run. */
  next(): Deployable[]
  /** The builds that appear in no render, as they are written. */
  leftOver(): Render
}

export interface RenderOptions extends FindOptions {
  namespace?: string
  /** Helm's values files. */
  values?: string[]
  /** The name under which reports know a real path. */
  shown(real: string): string
  /** Whether the run was asked about a real path. */
  isInput(real: string): boolean
  /** Whether `--ignore` leaves it out. */
  isIgnored(real: string): boolean
}

/** The documents of a program's output that may matter. Both programs put `---` on a line of its own. */
export function objectsRendered(output: string, options: FindOptions): { text: string; objects: FoundObject[] }[] {
  try {
    return output
      .split(/^---\r?\n/m)
      .filter(mayMatter)
      .map((text) => ({ text, objects: findObjects(parseDocuments(text), options) }))
  } catch (error) {
    if (error instanceof SyntaxFault) throw new NotRendered(`its output cannot be read: ${error.message}`)
    throw error
  }
}

/** Builds as their files hold them, in the form of a render. */
export const asWritten = (builds: { object: FoundObject; source: SourceText }[]): Render => ({
  objects: builds.map(({ object, source }) => ({
    object,
    provenance: { source, isRendered: true, spotOf: (target) => spotIn(source, object, target) },
  })),
  sources: [...new Set(builds.map(({ source }) => source))],
  skipped: [],
})
