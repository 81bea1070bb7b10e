// A build's Dockerfile as buildah finally reads it, after the platform's own edits.

import type { Path } from '../../common/path.js'
import { byteLength } from '../../common/text.js'
import type { SourceFile } from '../context/tree.js'
import type { BuildDescription, Field, Variable } from '../description.js'
import type { EditedLine } from './edits.js'
import { envReader } from './env.js'
import { failsEverywhere, type Line, linesOf } from './lines.js'
import { Stages } from './stages.js'
import { type Step, stepsOf } from './steps.js'
import type { ManifestValues } from './variables.js'
import { known, UNKNOWN, type Value } from './words.js'

const LONGEST_DOCKERFILE = 256 * 1024
const LONGEST_INLINE = 60_000

export interface FinalDockerfile {
  /** The field that findings about it belong to. */
  path: Path
  text: string
  /** Absent for an inline one. */
  file: SourceFile | undefined
  /** As the user wrote them. */
  lines: Line[]
  /** What the platform makes of them. */
  edited: EditedLine[]
  steps: Step[]
  /** The field of the post-commit hook, if there is one. */
  hookPath: Path | undefined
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
export const dockerfilePathOf = ({ dockerfile }: BuildDescription): string => dockerfile?.file.value ?? 'Dockerfile'

/** The inline Dockerfile, if it is the one that the build reads. */
export const inlineDockerfile = (build: BuildDescription): Field | undefined =>
  dockerfilePathOf(build) === 'Dockerfile' ? build.dockerfile?.inline : undefined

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

function givenBy({ buildArgs, env }: BuildDescription, { file, isUnknown }: Knowledge): ManifestValues {
  const valuesOf = (list: Variable[], read: (item: Variable) => Value): Map<string, Value> =>
    new Map(list.map((item) => [item.name, isUnknown?.(item.valuePath) ? UNKNOWN : read(item)]))
  return {
    buildArgs: valuesOf(buildArgs, ({ value, isFilledIn }) => (isFilledIn ? UNKNOWN : known(value))),
    env: valuesOf(env, envReader(env)),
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
export function finalDockerfile(build: BuildDescription, knowledge: Knowledge = {}): FinalDockerfile | undefined {
  const inline = inlineDockerfile(build)
  const file = inline ? undefined : knowledge.file
  const text = inline?.value ?? file?.text
  if (text === undefined || !build.dockerfile) return undefined
  const { edit } = build.dockerfile
  const { path } = inline ?? build.dockerfile.file
  if (knowledge.isUnknown?.(path)) return undefined

  const limit = limitOf(text, build.postCommit?.value ?? '', file)
  const mayBeFilledIn = knowledge.isUnknown !== undefined && !file
  const readable = limit ? '' : mayBeFilledIn ? withTightPlaceholders(text) : text
  const given = givenBy(build, { ...knowledge, file })
  const lines = linesOf(readable, true)
  const edited = edit(lines, build)
  const steps = stepsOf(edited)
  const run = new Stages(steps, given)
  const heredocs = lines.flatMap((line) => line.heredocs).filter(({ terminator }) => terminator !== undefined)
  const differs = heredocs.length > 0 && !heredocs.some(failsEverywhere)
  const olderRun = differs ? new Stages(stepsOf(edit(linesOf(readable, false), build)), given) : undefined
  const isPlaceholder = (part: string): boolean => mayBeFilledIn && PLACEHOLDER.test(part)
  return {
    path,
    text,
    file,
    lines,
    edited,
    steps,
    hookPath: build.postCommit?.path,
    run,
    olderRun,
    limit: limit ?? run.limit ?? olderRun?.limit,
    isPartial:
      mayBeFilledIn && lines.some(({ instruction: { keyword } }) => isPlaceholder(keyword) || /^\$[{\w]/.test(keyword)),
    isPlaceholder,
    mayBeFilledIn,
  }
}

/** The steps that a user wrote, less those that a placeholder makes unknown. */
export const writtenSteps = ({ steps, isPlaceholder }: FinalDockerfile): Step[] =>
  steps.filter(({ origin, text }) => origin !== 'builder' && !isPlaceholder(text))
