// A build's Dockerfile as buildah finally reads it, after the builder's own edits.
import type { Path } from '../../common/path.js'
import { byteLength } from '../../common/text.js'
import type { EnvVar } from '../../generated/api.js'
import { type DecodedBuild, SOURCE } from '../build.js'
import type { SourceFile } from '../context/tree.js'
import { envReader } from './env.js'
import { failsEverywhere, type Line, linesOf } from './lines.js'
import { type Replacements, Stages } from './stages.js'
import { hookCommand, type Step, stepsOf } from './steps.js'
import { known, UNKNOWN, type Value } from './words.js'

export const DOCKERFILE: Path = [...SOURCE, 'dockerfile']
export const POST_COMMIT: Path = ['spec', 'postCommit']

const LONGEST_DOCKERFILE = 256 * 1024
const LONGEST_INLINE = 60_000

export interface FinalDockerfile {
  /** The field that findings about it belong to. */
  path: Path
  text: string
  /** Absent for an inline one. */
  file: SourceFile | undefined
  lines: Line[]
  steps: Step[]
  run: Stages
  /** As a builder that knows no heredocs runs it, where that differs and may get somewhere. */
  olderRun: Stages | undefined
  /** The limit that it is beyond, and so not read to its end. */
  limit: string | undefined
  /** Whether a placeholder stands for whole instructions, so that nothing is certain. */
  isPartial: boolean
  /** Whether a text may hold something that a pipeline fills in before it applies the manifest. */
  isPlaceholder(text: string): boolean
  /** Whether `$NAME` may be such a thing too. */
  mayBeFilledIn: boolean
}

/** The Dockerfile's path from the context folder. */
export const dockerfilePathOf = ({ strategy }: DecodedBuild): string => strategy?.dockerfilePath ?? 'Dockerfile'

/** The inline Dockerfile, if it is the one that the build reads. */
export const inlineDockerfile = (build: DecodedBuild): string | undefined =>
  build.strategy?.type === 'Docker' && dockerfilePathOf(build) === 'Dockerfile' ? build.source.dockerfile : undefined

export interface Knowledge {
  /** The Dockerfile in the checkout. */
  file?: SourceFile
  /** Present for a manifest in a file, which may hold placeholders. */
  isUnknown?(path: Path): boolean
}

const PLACEHOLDER =
  /\{\{|\{%|__[A-Z][A-Z0-9_]{0,80}__|@[\w.-]{1,80}@|(?<![<\w])<[\w. -]{1,80}>|REPLACE_?ME|CHANGE_?ME|PLACEHOLDER/i

/** With no space inside, a placeholder is one word. Offsets stay. */
const withTightPlaceholders = (text: string): string =>
  text.replace(/\{\{[^{}\n]{1,200}\}\}/g, (placeholder) => placeholder.replaceAll(' ', '_'))

function valuesOf(
  list: EnvVar[] = [],
  isUnknown: (index: number) => boolean,
  read: (item: EnvVar) => Value,
): Map<string, Value> {
  return new Map(list.map((item, index) => [item.name ?? '', isUnknown(index) ? UNKNOWN : read(item)]))
}

function replacementsOf({ strategy, source }: DecodedBuild, { file, isUnknown }: Knowledge): Replacements {
  const { buildArgs, env } = strategy?.options ?? {}
  const isUnknownIn =
    (list: string) =>
    (index: number): boolean =>
      isUnknown?.([...(strategy?.path ?? []), list, index, 'value']) === true
  return {
    // Nothing reads a build argument's `valueFrom`.
    buildArgs: valuesOf(buildArgs, isUnknownIn('buildArgs'), ({ value = '' }) => known(value)),
    env: valuesOf(env, isUnknownIn('env'), envReader(env)),
    aliases: new Set(source.images?.flatMap((image) => image.as ?? [])),
    replacesLast: strategy?.from !== undefined,
    placeholderIn(word) {
      const start = isUnknown && !file ? word.search(PLACEHOLDER) : -1
      return start < 0 ? undefined : { text: /^[^$"'\\]*/.exec(word.slice(0, start))?.[0] ?? '', isKnown: false }
    },
  }
}

function limitOf(text: string, hook: string, file: SourceFile | undefined): string | undefined {
  if (hook.length > LONGEST_INLINE) return `${LONGEST_INLINE} bytes in its post-commit hook`
  if (file) return text.length > LONGEST_DOCKERFILE ? '256 KiB' : undefined
  return byteLength(text) > LONGEST_INLINE ? `${LONGEST_INLINE} bytes` : undefined
}

/** Undefined where the build has no Dockerfile that is known. */
export function finalDockerfile(build: DecodedBuild, knowledge: Knowledge = {}): FinalDockerfile | undefined {
  const inline = inlineDockerfile(build)
  const file = inline === undefined ? knowledge.file : undefined
  const text = inline ?? file?.text
  if (text === undefined || !build.strategy) return undefined
  const path = file ? [...build.strategy.path, 'dockerfilePath'] : DOCKERFILE
  if (knowledge.isUnknown?.(path)) return undefined

  const hook = hookCommand(build.spec.postCommit)
  const limit = limitOf(text, hook, file)
  const mayBeFilledIn = knowledge.isUnknown !== undefined && !file
  const readable = limit ? '' : mayBeFilledIn ? withTightPlaceholders(text) : text
  const replacements = replacementsOf(build, { ...knowledge, file })
  const lines = linesOf(readable, true)
  const steps = stepsOf(lines, limit ? '' : hook)
  const run = new Stages(steps, replacements)
  const heredocs = lines.flatMap((line) => line.heredocs).filter(({ terminator }) => terminator !== undefined)
  const differs = heredocs.length > 0 && !heredocs.some(failsEverywhere)
  const olderRun = differs ? new Stages(stepsOf(linesOf(readable, false), hook), replacements) : undefined
  const isPlaceholder = (part: string): boolean => mayBeFilledIn && PLACEHOLDER.test(part)
  return {
    path,
    text,
    file,
    lines,
    steps,
    run,
    olderRun,
    limit: limit ?? run.limit ?? olderRun?.limit,
    isPartial:
      mayBeFilledIn && lines.some(({ instruction: { keyword } }) => isPlaceholder(keyword) || /^\$[{\w]/.test(keyword)),
    isPlaceholder,
    mayBeFilledIn,
  }
}
