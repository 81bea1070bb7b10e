#!/usr/bin/env node
import { tell } from './commands/flags.js'
import { BuildgateError, causeOf, codeOf, HelpWanted } from './common/errors.js'
import { quote } from './common/text.js'
import { VERSION } from './common/version.js'

const USAGE = `Usage: buildgate COMMAND [flags]

Refuses OpenShift builds that can never run, and wires build volumes into build pods.

  serve   run the admission webhook
  check   judge the builds in files, folders or stdin
  plan    show where each volume lands, and the buildah command that does the same
  audit   judge the builds that a cluster holds
  certs   issue and rotate certificates
  rules   list the rules, or explain one

buildgate COMMAND --help lists its flags.`

// Only the command that is asked for is loaded.
const COMMANDS = new Map<string, () => Promise<{ run(args: string[]): Promise<number> }>>([
  ['serve', () => import('./commands/serve.js')],
  ['check', () => import('./commands/check.js')],
  ['plan', () => import('./commands/plan.js')],
  ['audit', () => import('./commands/audit.js')],
  ['certs', () => import('./commands/certs.js')],
  ['rules', () => import('./commands/rules.js')],
])

async function main([name, ...args]: string[]): Promise<number> {
  if (name === '--help' || name === '-h' || name === 'help') throw new HelpWanted(USAGE)
  if (name === '--version') throw new HelpWanted(VERSION)
  if (name === undefined) {
    process.stderr.write(`${USAGE}\n`)
    return 2
  }
  const load = COMMANDS.get(name)
  if (!load) throw new BuildgateError(`no command is named ${quote(name)}; --help lists them`)
  return (await load()).run(args)
}

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error) => {
  if (codeOf(error) === 'EPIPE') return
  tell(`cannot write the results: ${causeOf(error)}`)
  process.exit(2)
})

try {
  process.exitCode = await main(process.argv.slice(2))
} catch (error) {
  if (error instanceof HelpWanted) process.stdout.write(`${error.message}\n`)
  else {
    tell(error instanceof BuildgateError ? error.message : `internal error, please report it: ${causeOf(error)}`)
    process.exitCode = 2
  }
}
