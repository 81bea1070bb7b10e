// Why a FROM, a COPY --from or a mount leads to no image.

import type { Path } from '../../common/path.js'
import { likelySpelling } from '../../common/suggest.js'
import { quote } from '../../common/text.js'
import type { BuildDescription } from '../description.js'
import { parseReference } from '../image-reference.js'
import { argumentFault } from './argument-faults.js'
import type { FinalDockerfile } from './final.js'
import type { FromReference } from './stage.js'
import { expand, known } from './words.js'

const TRANSPORT =
  /^(docker|docker-daemon|docker-archive|oci-archive|oci|dir|atomic|containers-storage):|^(sha256:)?[0-9a-f]{64}$/

/** Those that stand for an image, and whose text is known. */
export const imageReferences = ({ run }: FinalDockerfile): FromReference[] =>
  run.fromReferences.filter(
    ({ step, value, replacedBy, target }) =>
      value.isKnown && !replacedBy && !target && step.origin !== 'builder' && !argumentFault(step),
  )

export const namesNoImage = ({ value: { text } }: FromReference): boolean =>
  !TRANSPORT.test(text) && !parseReference(text)

/** The first variable of a FROM that comes to nothing. */
export function emptyVariableOf({ run }: FinalDockerfile, { step, part }: FromReference): string | undefined {
  if (step.keyword !== 'FROM') return undefined
  let empty: string | undefined
  expand(part.text, (name) => {
    if (run.heading.lookup(name).text === '') empty ??= name
    return known('x')
  })
  return empty
}

export interface EmptyFrom {
  /** Whether a build argument, or a pipeline that fills the manifest in, could still give it a value. */
  mayBeGiven: boolean
  remedy: string
  covers?: Path[]
}

const MOST_CANDIDATES = 50

export function explainEmpty(name: string, dockerfile: FinalDockerfile, build: BuildDescription): EmptyFrom {
  const { buildArgs, env, fieldNames } = build
  const index = buildArgs.findIndex((item) => item.name === name)
  const at = (position: number): Path[] => buildArgs.slice(position, position + 1).map(({ path }) => path)
  if (!dockerfile.run.heading.declares(name)) {
    const isMentioned = index >= 0 || env.some((item) => item.name === name) || argNamesOf(dockerfile).has(name)
    const remedy = `Put "ARG ${name}" above the first FROM, the only ARGs that a FROM sees, and set it in ${fieldNames.buildArgs}.`
    return { mayBeGiven: dockerfile.mayBeFilledIn && !isMentioned, remedy, covers: index < 0 ? [] : at(index) }
  }
  const mayBeGiven = build.isDefinition
  if (buildArgs[index]?.hasValueFrom)
    return {
      mayBeGiven,
      remedy: `Give buildArgs[${index}] a "value": the builder never reads its valueFrom.`,
      covers: at(index),
    }
  if (env.some((item) => item.name === name))
    return { mayBeGiven, remedy: `Move ${name} from env to buildArgs: env is set only after each FROM.` }
  const unused = buildArgs
    .slice(0, MOST_CANDIDATES)
    .map((item) => item.name)
    .filter((other) => !argNamesOf(dockerfile).has(other))
  const meant =
    likelySpelling(name, unused) ?? unused.find((other) => other.includes(name) || (other && name.includes(other)))
  if (meant === undefined)
    return { mayBeGiven, remedy: `Set ${name} in ${fieldNames.buildArgs}, or give the ARG a default.` }
  const covers = at(buildArgs.findIndex((item) => item.name === meant))
  return {
    mayBeGiven,
    remedy: `No ARG takes ${quote(meant)} from ${fieldNames.buildArgs}: did you mean ${name}?`,
    covers,
  }
}

const ARG_NAMES = new WeakMap<FinalDockerfile, Set<string>>()

/** The names that any ARG declares. */
export function argNamesOf(dockerfile: FinalDockerfile): Set<string> {
  const declarations = (): string[] =>
    [...dockerfile.steps, ...dockerfile.lines.map(({ instruction }) => instruction)]
      .map((step) => step.trigger ?? step)
      .flatMap(({ keyword, args }) => (keyword === 'ARG' ? args.map(({ text }) => text.replace(/=.*|["']/gs, '')) : []))
  const names = ARG_NAMES.get(dockerfile) ?? new Set(declarations())
  ARG_NAMES.set(dockerfile, names)
  return names
}

export const stageNamesOf = ({ run }: FinalDockerfile): string[] => run.stages.flatMap(({ name }) => name ?? [])
