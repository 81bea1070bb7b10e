// From a step in a log to the line of a Dockerfile.

import type { Line } from '../dockerfile/lines.js'
import type { LoggedStep } from './reader.js'

const VARIABLE = /\$\{[^}]{0,200}\}|\$\w+/

/** The builder writes each instruction anew, which changes its spaces, its quotes and the case of its keywords. */
const comparable = (text: string): string => text.replace(/[\s"'\\]+/g, '').toLowerCase()

/** buildah shows some instructions with their variables filled in. */
function fits({ instruction }: Line, logged: string): boolean {
  const parts = instruction.text.split(VARIABLE).map(comparable)
  const [first = '', last = ''] = [parts[0], parts.at(-1)]
  if (parts.length === 1) return first === logged
  let offset = 0
  for (const part of parts) {
    const found = logged.indexOf(part, offset)
    if (found < 0) return false
    offset = found + part.length
  }
  return logged.startsWith(first) && logged.endsWith(last)
}

/** Where several lines read alike, the step's stage and number decide. */
export function lineOfStep(lines: Line[], step: LoggedStep): Line | undefined {
  const logged = comparable(step.text)
  let [stage, number] = [0, 0]
  const numbered = lines.map((line) => {
    ;[stage, number] = line.instruction.keyword === 'FROM' ? [stage + 1, 1] : [stage, number + 1]
    return { line, stage, number }
  })
  const same = numbered.filter(({ line }) => comparable(line.instruction.text) === logged)
  const alike = same.length > 0 ? same : numbered.filter(({ line }) => fits(line, logged))
  if (alike.length === 1) return alike[0]?.line
  // The builder may add a step after each FROM, so the log's number is the line's or one more.
  const near = alike.filter(
    (each) => each.stage === (step.stage ?? 1) && [each.number, each.number + 1].includes(step.number ?? 0),
  )
  return near.length === 1 ? near[0]?.line : undefined
}

export const spanOfLine = ({ instruction: { text }, locate }: Line): { start: number; end: number } =>
  locate({ start: text.length - text.trimStart().length, end: text.trimEnd().length })
