// Tools that save a setting, and so a secret, in a file of their own: `npm config set` and the like.

import { inFolder } from '../paths.js'
import type { RunningStep } from '../running-step.js'
import { type Call, commandLineOf, forgivenIf } from './call.js'
import { pathOf, plainText } from './words.js'

interface SettingsCommand {
  /** Matches the program and its first two operands. */
  saves: RegExp
  forgets: RegExp
  /** From the home folder. */
  file: string
  /** The variable that names another file. */
  variable?: string
}

const COMMANDS: SettingsCommand[] = [
  {
    saves: /^p?npm (config set|c set|set) /,
    forgets: /^p?npm (config (delete|rm|del)|logout) /,
    file: '.npmrc',
    variable: 'NPM_CONFIG_USERCONFIG',
  },
  { saves: /^yarn config set /, forgets: /^yarn config (delete|unset) /, file: '.yarnrc' },
  {
    saves: /^pip3? config set /,
    forgets: /^pip3? config unset /,
    file: '.config/pip/pip.conf',
    variable: 'PIP_CONFIG_FILE',
  },
  { saves: /^git config /, forgets: /^git config .*--(unset|remove-section)/, file: '.gitconfig' },
  { saves: /^bundle config /, forgets: /^bundle config (unset |.*--delete)/, file: '.bundle/config' },
  { saves: /^poetry config /, forgets: /^poetry config .*--unset/, file: '.config/pypoetry/auth.toml' },
]

/** `git clone https://TOKEN@host/shop.git dir` keeps its address in the clone. */
function noteClone(call: Call, step: RunningStep): undefined {
  const [, address, target] = commandLineOf(call.args, /^(-[bco]|--(branch|depth|config))$/).operands
  const folder = address?.secret && target && pathOf(target, call.scope.folder)
  if (address?.secret && folder) step.keepSecret(address.secret, 'git clone', inFolder(folder, '.git/config'))
}

export function noteSettings(call: Call, step: RunningStep): undefined {
  const { program, args, scope, assigned } = call
  const { operands, has } = commandLineOf(args)
  const words = [
    program,
    ...operands.slice(0, 2).map(plainText),
    ...args.map(plainText).filter((word) => word?.startsWith('--')),
  ]
  const line = `${words.join(' ')} `
  if (line.startsWith('git clone ')) return noteClone(call, step)
  if (line.startsWith('git remote ')) step.secrets.remove(inFolder(step.unknownRoot('PWD'), '.git'))
  const command = COMMANDS.find(({ saves, forgets }) => saves.test(line) || forgets.test(line))
  if (!command) return
  const named = command.variable && (assigned.get(command.variable) ?? scope.variable(command.variable))
  const home = pathOf(scope.variable('HOME'), scope.folder)
  const file = named && plainText(named) ? pathOf(named, scope.folder) : home && inFolder(home, command.file)
  const secret = args.find((word) => word.secret)?.secret
  // These options name some other file.
  if (!file || has(/^--(userconfig|file|location|local|system)/) || (program === 'git' && !has(/^--global/))) return
  if (/ set |^git /.test(line) && operands.length > 2) step.note(forgivenIf(true, call), 'write', file)
  if (command.forgets.test(line)) step.secrets.remove(file)
  else if (secret) step.keepSecret(secret, `${program} config`, file)
}
