#!/usr/bin/env node
import { tell } from './commands/flags.js'
import { STDERR, STDOUT, write } from './common/descriptors.js'
import { BuildgateError, causeOf, HelpWanted } from './common/errors.js'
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
    write(STDERR, `${USAGE}\n`)
    return 2
  }
  const load = COMMANDS.get(name)
  if (!load) throw new BuildgateError(`no command is named ${quote(name)}; --help lists them`)
  return (await load()).run(args)
}

function printHelp(error: unknown): number {
  if (!(error instanceof HelpWanted)) throw error
  write(STDOUT, `${error.message}\n`)
  return 0
}

try {
  process.exitCode = await main(process.argv.slice(2)).catch(printHelp)
} catch (error) {
  tell(error instanceof BuildgateError ? error.message : `internal error, please report it: ${causeOf(error)}`)
  process.exitCode = 2
}
