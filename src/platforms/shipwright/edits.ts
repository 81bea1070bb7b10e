// A strategy hands buildah the Dockerfile as it is. Its flags still decide which stages are built, and from what.

import type { ImageField } from '../../model/description.js'
import type { DockerfileEditor } from '../../model/dockerfile/edits.js'
import { stageNameOf } from '../../model/dockerfile/instruction.js'
import type { Line } from '../../model/dockerfile/lines.js'

const isFrom = ({ instruction }: Line): boolean => instruction.keyword === 'FROM'

export const stageNamesIn = (lines: Line[]): (string | undefined)[] =>
  lines.filter(isFrom).map(({ instruction }) => stageNameOf(instruction))

/** The number of the stage that `--target` names, or -1. */
export const targetIn = (names: (string | undefined)[], target: string): number =>
  names.findIndex((name, index) => name === target || String(index) === target)

/** The stages or images that a line takes from. */
function referencesOf({ instruction }: Line): string[] {
  const { keyword, args, flags } = instruction.trigger ?? instruction
  if (keyword === 'FROM') return [args[0]?.text ?? '']
  return flags.flatMap(({ text }) => /(?:^--|[=,])from=([^,]*)/.exec(text)?.[1] ?? [])
}

/** buildah stops after the target, and skips a stage that it does not take from. Such a stage keeps its FROM and its number. */
function linesThatRun(lines: Line[], target: string): Line[] {
  const stages: Line[][] = [[]]
  for (const line of lines) {
    if (isFrom(line)) stages.push([])
    stages.at(-1)?.push(line)
  }
  const [heading = [], ...all] = stages
  const names = stageNamesIn(lines)
  const last = target ? targetIn(names, target) : all.length - 1
  if (last < 0) return lines
  const wanted = new Set([String(last)])
  let isInDoubt = names.some((name) => name?.includes('$'))
  const kept = all.slice(0, last + 1)
  for (let index = last; index >= 0; index--) {
    const stage = kept[index] ?? []
    if (isInDoubt || wanted.has(String(index)) || wanted.has(names[index] ?? '')) {
      for (const reference of stage.flatMap(referencesOf)) {
        wanted.add(reference)
        isInDoubt ||= /[$"']/.test(reference)
      }
    } else kept[index] = stage.slice(0, 1)
  }
  return heading.concat(kept.flat())
}

/** `runtimeImage` is Red Hat's `runtime-stage-from`, which stands in for the name in the last FROM wherever it is used. */
export const editorFor =
  (target: string, runtimeImage: ImageField | undefined): DockerfileEditor =>
  (lines) => {
    const replaced = lines.findLast(isFrom)?.instruction.args[0]?.text ?? ''
    const substitutes = runtimeImage && new Map([[replaced, runtimeImage]])
    return linesThatRun(lines, target).map((line) => ({ text: line.instruction.text, origin: line, substitutes }))
  }
