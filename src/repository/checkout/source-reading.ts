// Whether the rules could read a build's source, and if not, why and what would cure it.
import { coveredBy, type Path } from '../../common/path.js'
import { type DecodedBuild, SOURCE } from '../../model/build.js'
import { type BuildContext, contextOf } from '../../model/context/context.js'
import type { SourceFile } from '../../model/context/tree.js'
import { dockerfilePathOf, inlineDockerfile } from '../../model/dockerfile/final.js'
import type { Absence, Checkouts } from './checkouts.js'

export interface SourceReading {
  /** Why the source was not read. */
  unread?: string
  /** The ref or commit, where the source was read from git and not from the working tree. */
  readAt?: string
  dockerfile?: SourceFile
}

/** They name no repository and no ref, so that a report can say each once. */
const REASONS: Record<Absence | 'placeholder' | 'malformed' | 'hidden' | 'unreadable', string> = {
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
}

const GIT_FIELDS: Path[] = [
  [...SOURCE, 'git', 'uri'],
  [...SOURCE, 'git', 'ref'],
  ['spec', 'revision', 'git', 'commit'],
]

function readDockerfile(build: DecodedBuild, context: BuildContext): SourceReading {
  if (context.folder.state === 'unknown') return { unread: REASONS.hidden }
  const isFromSource = build.strategy?.type === 'Docker' && inlineDockerfile(build) === undefined
  if (!isFromSource || context.folder.state === 'absent') return {}
  const path = dockerfilePathOf(build)
  const [entry, dockerfile] = [context.file(path), context.read(path)]
  // A source image may bring the Dockerfile, and then the repository was read all the same.
  if (entry.state === 'unknown' && !build.source.images?.length) return { unread: REASONS.hidden }
  return entry.state === 'present' && !entry.isFolder && !dockerfile ? { unread: REASONS.unreadable } : { dockerfile }
}

/** `unknown` lists the build's fields that hold a placeholder. */
export function readSource(checkouts: Checkouts, file: string, build: DecodedBuild, unknown?: Path[]): SourceReading {
  const { source, strategy, strategies, mistyped } = build
  if (!source.git) return {}
  const isUnknown = coveredBy(unknown)
  const found = checkouts.sourceOf(file, build)
  if (typeof found === 'string') {
    const [isUriUnknown, ...revision] = GIT_FIELDS.map((path) => isUnknown(path))
    const isForPlaceholder = isUriUnknown || (found === 'ref' && revision.includes(true))
    return { unread: REASONS[isForPlaceholder ? 'placeholder' : found] }
  }
  if (!strategy || strategies.length > 1 || mistyped.some(({ path }) => path[1] === 'source' || path[1] === 'strategy'))
    return { unread: REASONS.malformed }
  // No rule looks into the source of a custom builder, or into one that an upload replaces.
  if (strategy.type === 'Custom' || source.binary || /binary/i.test(source.type ?? '')) return {}
  const context = contextOf(build, checkouts.of(file, build), isUnknown)
  if (!context || isUnknown([...strategy.path, 'dockerfilePath'])) return { unread: REASONS.placeholder }
  return { ...readDockerfile(build, context), readAt: found.readAt }
}
