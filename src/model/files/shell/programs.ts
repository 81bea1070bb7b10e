// Running a file, or another shell. A shell script whose text is known is followed like the RUN itself.

import type { Entry } from '../entry.js'
import type { RunningStep } from '../running-step.js'
import type { Secret } from '../secrets.js'
import { type Call, commandLineOf } from './call.js'
import type { Effect } from './commands.js'
import type { Script } from './script.js'
import { type Argument, pathOf, plainText } from './words.js'

const LONGEST_SCRIPT = 16 * 1024
/** These long scripts only fetch and start a build tool. */
const WRAPPER = /(^|\/)(mvnw|gradlew)$/
const SHELL_LINE = /^#! ?(?:\/usr)?\/bin\/(?:env )?(?:ba|da|a)?sh(?: +(-\w+))? *\n/

export function textToFollow({ text, origin }: Entry): string | undefined {
  const script = origin?.type === 'context' && WRAPPER.test(origin.path) ? undefined : text?.()
  return script !== undefined && script.length <= LONGEST_SCRIPT && !script.includes('\r') ? script : undefined
}

function runText(
  text: string,
  options: string,
  { scope, assigned, flow }: Call,
  script: Script,
  isFile = true,
): Secret | undefined {
  const own = scope.child(assigned)
  own.stopsAtFailure = options.includes('e')
  return script.child(own).run(text, flow, { isFile })
}

/** Undefined where the file is not a script that can be followed. */
export function runProgramFile(
  file: Argument,
  call: Call,
  step: RunningStep,
  script: Script,
): { printed: Secret | undefined } | undefined {
  const path = file.text?.includes('/') ? pathOf(file, call.scope.folder) : undefined
  if (!path) return undefined
  const { entry } = step.note(call, 'execute', path, { needsFile: 'surely' })
  const text = textToFollow(entry)
  const firstLine = text === undefined ? null : SHELL_LINE.exec(text)
  if (text === undefined || !firstLine) return undefined
  return { printed: step.inScript(path, () => runText(text, firstLine[1] ?? '', call, script)) }
}

/** `sh -c TEXT` and `sh FILE`. */
export const runShell: Effect = (call, step, script) => {
  const end = call.args.findIndex(
    (word, index) => !/^-/.test(plainText(word) ?? '') && !/^-\w*o$/.test(plainText(call.args[index - 1]) ?? ''),
  )
  const { has } = commandLineOf(call.args.slice(0, Math.max(end, 0)), /^-\w*o$/)
  const operand = call.args[end]
  const options = has(/^-\w*e/) ? 'e' : ''
  if (has(/^-\w*n/)) return undefined
  // A login shell first runs scripts of the base image.
  if (!operand || has(/^-\w*[ls]|^--/)) return step.loseTrack()
  if (has(/^-\w*c/)) {
    const text = plainText(operand)
    return text === undefined ? step.loseTrack() : runText(text, options, call, script, false)
  }
  step.read(call, operand, 'may')
  const path = pathOf(operand, call.scope.folder)
  if (path) step.noteTool({ ...call, program: path.slice(path.lastIndexOf('/') + 1), args: call.args.slice(end + 1) })
  const text = path && textToFollow(step.follow(path).entry)
  return path && text !== undefined ? step.inScript(path, () => runText(text, options, call, script)) : step.mayChange()
}
