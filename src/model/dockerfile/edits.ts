// What a platform does to a Dockerfile before buildah reads it: the edited text, with a map back to the user's lines.

import type { BuildDescription, ImageField, Variable } from '../description.js'
import type { Line } from './lines.js'

/** The user's line, or what the platform wrote the line for. */
export type LineOrigin = Line | 'postCommit' | 'builder'

export interface EditedLine {
  text: string
  origin: LineOrigin
  /** The images that the manifest puts in place of names in this line, by the name as it is written. */
  substitutes?: ReadonlyMap<string, ImageField>
  /** The variables of the manifest that this ENV sets. */
  env?: Variable[]
}

/** What only the cluster, or the user's own machine, knows of a build. */
export interface ResolvedValues {
  /** Undefined leaves the name that the Dockerfile has. */
  image(field: ImageField): string | undefined
  env(variable: Variable): string
  /** The variables and labels with which the platform marks the finished image. */
  buildInfo?: Record<'env' | 'labels', [name: string, value: string][]>
}

/**
 * With `values`, the lines are those that buildah would be given. Without them, a substituted image keeps its written
 * name and an ENV holds no values, which is all that an analysis needs.
 */
export type DockerfileEditor = (lines: Line[], build: BuildDescription, values?: ResolvedValues) => EditedLine[]

export const textOfLines = (lines: EditedLine[]): string => lines.map(({ text }) => `${text}\n`).join('')
