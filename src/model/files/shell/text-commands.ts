// The commands that read, print and edit text, through which a secret passes.

import { isGlob } from '../../context/glob.js'
import type { RunningStep } from '../running-step.js'
import type { Secret } from '../secrets.js'
import { type Call, commandLineOf, MAYBE } from './call.js'
import type { Effect } from './commands.js'
import { type Argument, pathOf, plainText } from './words.js'

const secretAmong = (words: Argument[]): Secret | undefined => words.find(({ secret }) => secret)?.secret

/** The secret that the files hold, or without any file, the standard input. */
function readAll(call: Call, step: RunningStep, files: Argument[]): Secret | undefined {
  const own = call.program === 'cat' ? call : { ...call, flow: { ...call.flow, isDecisive: false } }
  const secrets = files.map((file) => (file.text === '-' ? call.input : step.read(own, file)))
  return files.length === 0 ? call.input : secrets.find(Boolean)
}

const print: Effect = ({ args }) => secretAmong(args)

const filter: Effect = (call, step) =>
  readAll(call, step, commandLineOf(call.args, call.program === 'cut' ? /^-[dfcb]$/ : /^-[cw]$|^-n$/).operands)

/** `grep`, `jq` and `awk`, whose first operand is a pattern or a program. They are taken to keep the secret. */
const search: Effect = (call, step) => {
  const { operands, has } = commandLineOf(call.args)
  if (call.program === 'awk' && /system|>/.test(operands[0]?.text ?? '>')) step.mayChange()
  const secret = readAll({ ...call, flow: MAYBE }, step, operands.slice(1))
  return has(/^-\w*[qcl]/) && call.program === 'grep' ? undefined : secret
}

const tee: Effect = (call, step) => {
  const { operands, has } = commandLineOf(call.args)
  for (const operand of operands) {
    const path = step.open(call, operand, has(/^-\w*a/))
    if (path && call.input) step.keepSecret(call.input, 'tee', path)
  }
  return call.input
}

const sed: Effect = (call, step) => {
  const { operands, has, isPlain } = commandLineOf(call.args, /^-[nrE]*[ef]$/)
  const files = has(/^-[nrE]*[ef]$|^--(expression|file)/) ? operands : operands.slice(1)
  const given = secretAmong(call.args)
  if (!has(/^-[a-zA-Z]*i|^--in-place/)) return readAll(call, step, files) ?? given
  if (files.length === 0 && !isPlain) step.mayChange()
  for (const file of files) {
    const path = step.write(has(/^--(?!in-place)/) ? { ...call, flow: MAYBE } : call, file, { followsLink: false })
    if (!path) return step.mayChange()
    const edited = { text: undefined, writableBy: undefined }
    step.change(path, (system) => system.withAltered(path, false, edited, edited))
    // An edit that brings no secret may well be there to take one out.
    if (given && !isGlob(path)) step.keepSecret(given, 'sed', path)
    else if (call.args.some(({ text }) => /\/d$|token|passw|auth/i.test(text ?? ''))) step.secrets.remove(path)
  }
}

/** It fills a template from the environment. */
const envsubst: Effect = ({ input, assigned }) => input ?? secretAmong([...assigned.values()])

const test: Effect = (call, step) => {
  const [option, operand, end] = call.args
  const path = operand && pathOf(operand, call.scope.folder)
  const isPlain =
    /^-[efrsx]$/.test(plainText(option) ?? '') && (call.program === 'test' ? !end : call.args.length === 3)
  const flow = { ...call.flow, isTolerated: !call.flow.isDecisive }
  if (path && isPlain)
    step.note({ ...call, flow }, 'read', path, { needsFile: option?.text === '-f' ? 'surely' : undefined })
}

const ls: Effect = (call, step) => {
  const { operands, has } = commandLineOf(call.args)
  for (const operand of has(/^-\w*[IwT]|^--/) ? [] : operands) {
    const path = pathOf(operand, call.scope.folder)
    if (path && step.mountOver(path)) step.note(call, 'read', path)
  }
}

const truncate: Effect = (call, step) => {
  for (const operand of commandLineOf(call.args, /^-[sr]$/).operands)
    step.open({ ...call, flow: MAYBE }, operand, false)
}

export const TEXT_COMMANDS: Record<string, Effect> = {
  echo: print,
  printf: print,
  cat: (call, step) => readAll(call, step, commandLineOf(call.args).operands),
  head: filter,
  tail: filter,
  cut: filter,
  base64: filter,
  tr: ({ input }) => input,
  grep: search,
  jq: search,
  awk: search,
  tee,
  sed,
  envsubst,
  test,
  '[': test,
  ls,
  truncate,
}
