import type { BuildPlan } from '../../engine/plan.js'
import type { SourceTree } from '../../model/context/tree.js'
import type { EditedLine, ResolvedValues } from '../../model/dockerfile/edits.js'
import type { ProblemLocation } from '../../model/problem.js'
import type { Needs } from '../needs/gather.js'
import type { Tool } from '../tool.js'

/** What the staging of either strategy starts from. */
export interface Staging {
  plan: BuildPlan
  needs: Needs
  values: ResolvedValues
  tool: Tool
  /** The user's files. */
  tree: SourceTree
  /** The real paths of their copy, and of contextDir in it. */
  clone: string
  contextDir: string
  note(text: string): void
}

export interface StagedLine extends EditedLine {
  /** What the user wrote that brought the line about. */
  location: ProblemLocation | undefined
  /** The Source-to-Image script that it runs. */
  script?: string
}

export interface StagedBuild {
  context: string
  dockerfile: string
  lines: StagedLine[]
  /** What is at fault where no line is. */
  home: ProblemLocation
}
