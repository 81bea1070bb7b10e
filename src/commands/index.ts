import { BuildgateError } from '../common/errors.js'
import { hint } from '../common/suggest.js'
import { quote } from '../common/text.js'

interface Command {
  job: string
  /** Only the command that is asked for is loaded. */
  load(): Promise<{ run(args: string[]): Promise<number> }>
}

export const COMMANDS = new Map<string, Command>([
  ['serve', { job: 'run the admission webhook', load: () => import('./serve.js') }],
  ['check', { job: 'judge the builds in files, folders or stdin', load: () => import('./check.js') }],
  [
    'plan',
    {
      job: 'show where each volume lands, and the buildah command that does the same',
      load: () => import('./plan.js'),
    },
  ],
  [
    'run',
    { job: 'build it here as the cluster would, and search the image for secrets', load: () => import('./run.js') },
  ],
  ['audit', { job: 'judge the builds that a cluster holds', load: () => import('./audit.js') }],
  ['why', { job: 'say why a build in a cluster does not run', load: () => import('./why.js') }],
  ['policy', { job: "run a policy's tests, or show what it does with a build", load: () => import('./policy.js') }],
  ['certs', { job: 'issue and rotate certificates', load: () => import('./certs.js') }],
  ['rules', { job: 'list the rules, or explain one', load: () => import('./rules.js') }],
])

export function commandNamed(name: string): Command {
  const command = COMMANDS.get(name)
  if (command) return command
  const names = [...COMMANDS.keys(), '--help', '--version']
  throw new BuildgateError(`no command is named ${quote(name)}; ${hint(name, names, '--help lists them')}`)
}
