// The commands that change the shell itself.

import { type Call, commandLineOf, takesEffect } from './call.js'
import type { Effect } from './commands.js'
import { textToFollow } from './programs.js'
import { pathOf, plainText } from './words.js'

const cd: Effect = (call, step) => {
  const { scope, flow, args, program } = call
  const [target = scope.variable('HOME'), another] = args
  const isPlain = !another && program !== 'popd' && !/^[-+]|[*?[]/.test(target.text ?? '')
  const path = isPlain ? pathOf(target, scope.folder) : undefined
  scope.folder = path ?? step.unknownRoot('PWD')
  const cannotFail = path !== undefined && flow.reach === 'sure' && step.follow(path).entry.kind === 'folder'
  scope.isFolderInDoubt ||= !flow.isDecisive && !cannotFail
}

const set: Effect = (call) => {
  const words = call.args.map(plainText)
  if (
    words.some(
      (word, index) =>
        word === undefined || /^\+\w*e/.test(word) || (word === 'errexit' && words[index - 1]?.startsWith('+')),
    )
  )
    call.scope.stopsAtFailure = false
  else if (words[0] !== '--' && words.some((word = '') => /^-\w*e|^errexit$/.test(word)) && takesEffect(call))
    call.scope.stopsAtFailure = true
}

function steer({ scope }: Call): undefined {
  scope.isSteered = true
}

/** An exit with a failure fails the step, so what follows it is as sure as before. */
const exit: Effect = (call) =>
  /^[1-9]\d?$/.test(plainText(call.args[0]) ?? '') && call.flow.reach === 'maybe' ? undefined : steer(call)

const source: Effect = (call, step, script) => {
  const {
    scope,
    args: [file],
  } = call
  const secret = file && step.read(call, file, 'may')
  const path = file && pathOf(file, scope.folder)
  const text = path && file.text?.includes('/') ? textToFollow(step.follow(path).entry) : undefined
  if (path && text !== undefined)
    return step.inScript(path, () =>
      script.run(text, { ...call.flow, isDecisive: false }, { isFile: true, isSourced: true }),
    )
  steer(call)
  scope.loseVariables()
  scope.sourcedSecret ??= secret
  step.mayChange()
}

const read: Effect = ({ args, scope, input }) => {
  for (const { text } of commandLineOf(args).operands) if (text) scope.set(text, { text: undefined, secret: input })
}

const trap: Effect = (call, step) => {
  const text = plainText(call.args[0])
  steer(call)
  if (text === undefined) step.loseTrack()
  else call.scope.deferred.push(text)
}

const evaluate: Effect = (call, step) => {
  steer(call)
  call.scope.loseVariables()
  call.scope.sourcedSecret ??= call.args.find(({ secret }) => secret)?.secret
  step.mayChange()
}

/** The script has taken the assignments. What is left names variables, or is a command's output. */
const declare: Effect = ({ program, args, scope }) => {
  for (const word of args) {
    const name = plainText(word)
    if (name === undefined) scope.loseVariables()
    else if (program === 'export') scope.set(name, scope.variable(name), true)
    scope.sourcedSecret ??= word.secret
  }
}

export const BUILTINS: Record<string, Effect> = {
  cd,
  pushd: cd,
  popd: cd,
  set,
  exit,
  return: steer,
  alias: steer,
  shopt: steer,
  source,
  '.': source,
  read,
  unset: (call, ...rest) => read({ ...call, input: undefined }, ...rest),
  trap,
  eval: evaluate,
  export: declare,
  readonly: declare,
  local: declare,
  declare,
}
