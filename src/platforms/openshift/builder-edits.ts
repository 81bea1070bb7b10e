// The builder parses a Dockerfile, edits it and writes it back. buildah then parses that text anew.

import type { BuildPostCommitSpec } from '../../generated/api.js'
import type { BuildDescription, ImageField, Variable } from '../../model/description.js'
import type { DockerfileEditor, EditedLine, ResolvedValues } from '../../model/dockerfile/edits.js'
import { type Instruction, KEYWORDS, stageNameOf } from '../../model/dockerfile/instruction.js'
import { type Line, linesOf } from '../../model/dockerfile/lines.js'

const KEPT_AS_TYPED = new Set(['ENV', 'LABEL', 'HEALTHCHECK'])
const FROM_FLAG = '--from='
export const HOOK_STAGE = 'appimage'

/** Flags lose their quotes and backslashes, and heredocs lose their bodies. */
function writtenBack({ text, keyword, flags, rest, json, trigger }: Instruction): string {
  if (KEPT_AS_TYPED.has(keyword)) return text
  const head = [keyword, ...flags.map((flag) => flag.text)].join(' ')
  if (trigger)
    return `${head} ${trigger.keyword === 'ONBUILD' ? rest.text : writtenBack({ ...trigger, text: rest.text })}`
  // An ARG loses a backslash that has nothing to escape.
  if (keyword === 'ARG') return `${head} ${rest.text.replace(/\\(.?)/gs, (pair, escaped) => escaped && pair)}`
  if (json) return `${head} ${json.length > 0 ? JSON.stringify(json) : 'null'}`
  return KEYWORDS.has(keyword) ? `${head} ${rest.text}` : head
}

/** What follows RUN. The builder quotes nothing. */
export function hookCommand({ script, command = [], args = [] }: BuildPostCommitSpec = {}): string {
  return script ? `/bin/sh -ic '${[script, ...args].join(' ')}'` : [...command, ...args].join(' ').trim()
}

/** The names in each line that `strategy.from` or a source image's alias replaces. ONBUILD and RUN --mount keep theirs. */
function substitutesIn(
  lines: Line[],
  last: number,
  { baseImage, source }: BuildDescription,
): EditedLine['substitutes'][] {
  if (!baseImage && source.images.length === 0) return []
  const aliases = new Map(source.images.flatMap(({ image, aliases }) => aliases.map((alias) => [alias, image])))
  const stages = new Set<string | undefined>()
  return lines.map(({ instruction }, index) => {
    const { keyword, args, flags } = instruction
    const found = new Map<string, ImageField>()
    const substitute = (name: string, image = aliases.get(name)): unknown => image && found.set(name, image)
    if (keyword === 'FROM') {
      substitute(args[0]?.text ?? '', index === last ? baseImage : undefined)
      stages.add(stageNameOf(instruction))
    }
    for (const { text } of keyword === 'COPY' || keyword === 'ADD' ? flags : []) {
      const name = text.slice(FROM_FLAG.length)
      if (text.startsWith(FROM_FLAG) && !stages.has(name)) substitute(name)
    }
    return found.size > 0 ? found : undefined
  })
}

function withImages(
  instruction: Instruction,
  substitutes: ReadonlyMap<string, ImageField>,
  values: ResolvedValues,
): Instruction {
  const { keyword, args, rest, flags } = instruction
  const resolved = (name: string): string => {
    const image = substitutes.get(name)
    return (image && values.image(image)) ?? name
  }
  const name = args[0]?.text ?? ''
  if (keyword === 'FROM')
    return { ...instruction, rest: { ...rest, text: resolved(name) + rest.text.slice(name.length) } }
  const replaced = flags.map((flag) =>
    flag.text.startsWith(FROM_FLAG) ? { ...flag, text: FROM_FLAG + resolved(flag.text.slice(FROM_FLAG.length)) } : flag,
  )
  return { ...instruction, flags: replaced }
}

/** The hook runs in a stage of its own, so that the image keeps nothing of it. */
export function hookLines(hook: string, stage: string): EditedLine[] {
  const run = linesOf(`RUN ${hook.replaceAll('\n', ' ')}`, false).map(({ instruction }) => writtenBack(instruction))
  const again: EditedLine = { text: `FROM ${stage}`, origin: 'builder' }
  return [again, { text: run.join(), origin: 'postCommit' }, again]
}

const withPairs = (keyword: string, pairs: string[][]): string =>
  `${keyword} ${pairs.map((pair) => pair.map((part) => JSON.stringify(part)).join('=')).join(' ')}`

function envLine(env: Variable[], values: ResolvedValues | undefined): EditedLine {
  const pairs = values ? env.map((variable) => [variable.name, values.env(variable)]) : [['name', '']]
  return { text: withPairs('ENV', pairs), origin: 'builder', env }
}

export const editAsBuilder: DockerfileEditor = (lines, build, values) => {
  const last = lines.findLastIndex(({ instruction }) => instruction.keyword === 'FROM')
  const allSubstitutes = substitutesIn(lines, last, build)
  // The ARGs above the first FROM are kept as they were typed.
  const first = lines.findIndex(({ instruction }) => instruction.keyword !== 'ARG')
  const edited = lines.map((line, index): EditedLine => {
    const substitutes = allSubstitutes[index]
    const instruction = substitutes && values ? withImages(line.instruction, substitutes, values) : line.instruction
    return { text: index < first ? instruction.text : writtenBack(instruction), origin: line, substitutes }
  })
  const { env: buildEnv = [], labels = [] } = values?.buildInfo ?? {}
  if (buildEnv.length > 0) edited.push({ text: withPairs('ENV', buildEnv), origin: 'builder' })
  const name = ['io.openshift.build.name', values ? build.name : '']
  edited.push({ text: withPairs('LABEL', [name, ...labels]), origin: 'builder' })

  const [from, fromLine] = [lines[last]?.instruction, edited[last]]
  if (build.postCommit && from && fromLine) {
    const stage = stageNameOf(from) ?? HOOK_STAGE
    if (from.args.length <= 1) fromLine.text += `${from.args.length === 0 ? 'scratch' : ''} as ${stage}`
    edited.push(...hookLines(build.postCommit.value, stage))
  }
  if (build.env.length === 0) return edited
  const env = envLine(build.env, values)
  return edited.flatMap((line) => (line.text.startsWith('FROM ') ? [line, env] : [line]))
}
