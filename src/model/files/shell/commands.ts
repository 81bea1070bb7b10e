// What a simple command does. Any command that is not known here may have changed any file.

import { isGlob } from '../../context/glob.js'
import { nameOf } from '../paths.js'
import type { RunningStep } from '../running-step.js'
import type { Secret } from '../secrets.js'
import { BUILTINS } from './builtins.js'
import type { Call } from './call.js'
import { FILE_COMMANDS } from './file-commands.js'
import { runProgramFile, runShell } from './programs.js'
import type { Script } from './script.js'
import { TEXT_COMMANDS } from './text-commands.js'
import { noteSettings } from './tool-settings.js'
import { type Argument, plainText } from './words.js'

/** It gives the secret that the command prints. */
export type Effect = (call: Call, step: RunningStep, script: Script) => Secret | undefined

const CHANGES_NOTHING =
  /^(:|true|false|pwd|id|whoami|uname|date|sleep|which|type|env|printenv|wc|du|df|stat|file|diff|cmp|(md5|sha\d+)sum|dirname|basename|readlink|realpath|umask|hash|ulimit|wait|nproc|hostname|shift)$/
const CHANGES_THE_SYSTEM =
  /^(apt|apt-get|apk|yum|dnf|microdnf|zypper|update-ca-(trust|certificates)|groupadd|addgroup|npm (i|install) -g)( |$)/
const CHANGES_SETTINGS = /^(p?npm|yarn|git) config /
const ASKS_VERSION = /^(node|npm|yarn|java|mvn|python3?) (-v|--?version)$/
const SYSTEM_PATH = /^(\/(usr(?!\/src\/)|etc|var|s?bin|lib\w*|opt(?!\/app))(\/|$)|\$(?!PWD|HOME))/

const EFFECTS = new Map<string, Effect>(
  Object.entries({
    ...BUILTINS,
    ...FILE_COMMANDS,
    ...TEXT_COMMANDS,
    sh: runShell,
    bash: runShell,
    ash: runShell,
    dash: runShell,
  }),
)

/** Leaves out `exec`, `env A=b` and the like, which only start the command that follows. */
function unwrapped(words: Argument[], assigned: Map<string, Argument>): Argument[] {
  if (!/^(exec|command|nohup|busybox|(\/usr\/bin\/)?env)$/.test(plainText(words[0]) ?? '')) return words
  const start = words.findIndex((word, index) => index > 0 && !/^\w+=/.test(plainText(word) ?? ''))
  if (start < 0 || plainText(words[start])?.startsWith('-')) return words[0]?.text === 'command' ? [] : words
  for (const { text = '', secret } of words.slice(1, start))
    assigned.set(text.slice(0, text.indexOf('=')), { text: text.slice(text.indexOf('=') + 1), secret })
  return words.slice(start)
}

export function runCommand(
  words: Argument[],
  rest: Omit<Call, 'program' | 'args'>,
  step: RunningStep,
  script: Script,
): Secret | undefined {
  const assigned = new Map(rest.assigned)
  const [first, ...args] = unwrapped(words, assigned)
  if (!first) return undefined
  // A pattern of many folders costs more than a plain word.
  const cost = args.reduce((sum, { text = '' }) => sum + 1 + (isGlob(text) ? text.split('/').length >> 2 : 0), 0)
  if (!step.hasRoom(cost)) return step.loseTrack()
  const program = plainText(first)?.replace(/^(\/usr)?\/bin\//, '') ?? ''
  const call: Call = { ...rest, assigned, program, args }
  const effect = EFFECTS.get(program)
  const printed = effect ? effect(call, step, script) : runOther(first, call, step, script)
  if (words[0]?.text === 'exec') call.scope.isSteered = true
  return printed
}

function runOther(first: Argument, call: Call, step: RunningStep, script: Script): Secret | undefined {
  const { program, args } = call
  if (CHANGES_NOTHING.test(program) && (program !== 'env' || args.length === 0)) return undefined
  step.noteTool({ ...call, program: nameOf(first.text ?? '') })
  const ran = runProgramFile(first, call, step, script)
  if (ran) return ran.printed
  const line = [program, ...args.slice(0, 3).map(plainText)].join(' ')
  if (CHANGES_THE_SYSTEM.test(line)) step.mayChange((path) => SYSTEM_PATH.test(path))
  else if (CHANGES_SETTINGS.test(line)) step.mayChange((path) => path.includes('/.'))
  else if (!ASKS_VERSION.test(line)) step.mayChange()
  // These can lift a volume, or run a removal that is not followed.
  if (/^(u?mount|unshare|chroot)$/.test(program) || program === '') call.scope.isSteered = true
  const removes = args.some((word) => /^(rm|shred|-delete)$|(^|[\s;&])rm\s/.test(word.text ?? ''))
  if (removes && /^(find|xargs|sudo|su|gosu|runuser)$/.test(program)) step.secrets.removeAll()
  noteSettings(call, step)
  return undefined
}
