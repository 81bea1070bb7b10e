// The files that a local build starts from.

import { dirname } from 'node:path'
import type { BuildPlan } from '../engine/plan.js'
import { EMPTY_TREE, type SourceTree } from '../model/context/tree.js'
import { FolderTree } from '../repository/checkout/folder-tree.js'
import type { Judged } from '../repository/judge.js'
import { repositoryRoot } from '../repository/root.js'

export interface LocalSource {
  /** `git` is what a clone would hold, `upload` is a folder as it is, and `none` is empty. */
  kind: 'git' | 'upload' | 'none'
  tree: SourceTree
}

/** Undefined for a repository that is not checked out. */
export function localSourceOf(
  { file, context }: Judged,
  { build }: BuildPlan,
  sourceRoot?: string,
): LocalSource | undefined {
  if (build.source.isUpload)
    return { kind: 'upload', tree: new FolderTree(sourceRoot ?? repositoryRoot(dirname(file)) ?? '.') }
  if (!build.source.git) return { kind: 'none', tree: EMPTY_TREE }
  const tree = context.checkout?.cloneOf(build)
  return tree && { kind: 'git', tree }
}
