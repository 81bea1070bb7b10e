// Whether the rules could read a build's source, and if not, why and what would cure it.
import type { Analysis } from '../../engine/analyse.js'
import type { BuildContext } from '../../model/context/context.js'
import type { SourceFile } from '../../model/context/tree.js'
import type { BuildDescription } from '../../model/description.js'
import { dockerfilePathOf, inlineDockerfile } from '../../model/dockerfile/final.js'
import type { Checkouts, MissingSource } from './checkouts.js'

export interface SourceReading {
  /** Why the source was not read. */
  unread?: string
  /** The ref or commit, where the source was read from git and not from the working tree. */
  readAt?: string
  dockerfile?: SourceFile
}

/** They name no repository and no ref, so that a report can say each once. */
const REASONS: Record<MissingSource | 'placeholder' | 'malformed' | 'hidden' | 'unreadable' | 's2i', string> = {
  'no-checkout': 'the manifest is not in a git checkout; --source URL=DIR names the checkout of its repository',
  'other-repository':
    'git.uri is not a remote of this checkout; --source URL=DIR names the checkout of that repository',
  address: 'git.uri is not the plain address of a git server; --source-root DIR names its checkout',
  ref: 'the clone does not hold its ref or commit; fetch it, or name its checkout with --source URL#REF=DIR',
  git: 'git failed in the checkout; --source-root DIR reads a folder without git',
  placeholder: 'a parameter or placeholder in its source has no value; -p NAME=VALUE gives one',
  malformed: 'its source or its strategy is malformed; correct that first',
  hidden:
    'its files lie in a submodule that is not checked out, or behind a link that leaves the repository; --source URL#REF=DIR names a whole checkout',
  unreadable:
    'its Dockerfile is larger than 1 MiB, is not text, or is missing from a sparse or partial clone; --source URL#REF=DIR names a whole checkout',
  s2i: 'its .s2i folder or its .s2iignore is too large, or lies behind a link that leaves contextDir; make them plain, smaller files',
}

function readDockerfile(build: BuildDescription, context: BuildContext): SourceReading {
  if (context.folder.state === 'unknown') return { unread: REASONS.hidden }
  const isFromSource = build.dockerfile && !inlineDockerfile(build)
  if (!isFromSource || context.folder.state === 'absent') return {}
  const path = dockerfilePathOf(build)
  const [entry, dockerfile] = [context.file(path), context.read(path)]
  // A source image may bring the Dockerfile, and then the repository was read all the same.
  if (entry.state === 'unknown' && build.source.images.length === 0) return { unread: REASONS.hidden }
  return entry.state === 'present' && !entry.isFolder && !dockerfile ? { unread: REASONS.unreadable } : { dockerfile }
}

export function readSource(
  checkouts: Checkouts,
  file: string,
  { build, context, s2i, isUnknown }: Analysis,
): SourceReading {
  const { git, contextFields } = build.source
  if (!git) return {}
  const found = checkouts.sourceOf(file, build)
  if (typeof found === 'string') {
    const [isUriUnknown, ...revision] = [git.uri, git.ref, git.commit].map(({ path }) => isUnknown(path))
    const isForPlaceholder = isUriUnknown || (found === 'ref' && revision.includes(true))
    const reason = REASONS[isForPlaceholder ? 'placeholder' : found]
    return { unread: reason.replace('git.uri', build.fieldNames.gitUri) }
  }
  if (!build.isWellFormed) return { unread: REASONS.malformed }
  if (build.whyUnread) return { unread: build.whyUnread }
  // No rule looks into the source of a custom builder, or into one that an upload replaces.
  if (!contextFields()) return {}
  if (!context || (build.dockerfile && isUnknown(build.dockerfile.file.path))) return { unread: REASONS.placeholder }
  if (s2i?.isSourceUnreadable) return { unread: REASONS.s2i }
  return { ...readDockerfile(build, context), readAt: found.readAt }
}
