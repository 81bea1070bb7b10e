import { statSync } from 'node:fs'
import { diagnose, type Question } from '../cluster/why/diagnose.js'
import { STDOUT, write } from '../common/descriptors.js'
import { BuildgateError } from '../common/errors.js'
import { quote } from '../common/text.js'
import { isError } from '../engine/findings.js'
import { isSubdomain } from '../model/names.js'
import { type Diagnosis, whyJson, whyText } from '../reports/why.js'
import { orNothing } from '../repository/checkout/or-nothing.js'
import { CLUSTER_FLAGS, CLUSTER_USAGE, connect, namespaceOf } from './cluster-flags.js'
import { type FlagValues, oneOf, parseFlags } from './flags.js'
import { lookOf } from './reporting.js'
import { diagnoseFile } from './why-file.js'

const USAGE = `Usage: buildgate why bc/NAME|build/NAME [flags]
       buildgate why FILE|- [--format FORMAT]

Says why a BuildConfig or a Build in a cluster does not run, and what to do. It only reads.
A FILE, or stdin (-), holds a build's log or a Build that was saved with its status, and needs no cluster.
Exits 1 if it finds a cause.

  -n, --namespace NS     by default the current context's
  --format FORMAT        text or json
${CLUSTER_USAGE}`

const FLAGS = { ...CLUSTER_FLAGS, format: { type: 'string', default: 'text' } } as const

/** As oc spells an object, in one word or two. */
function objectIn(words: string[]): Omit<Question, 'namespace'> | undefined {
  const [, type, name = ''] =
    /^(bc|buildconfigs?|builds?)(?:\.build\.openshift\.io)?\/(.*)$/i.exec(words.join('/')) ?? []
  return type && isSubdomain(name) ? { kind: /^builds?$/i.test(type) ? 'Build' : 'BuildConfig', name } : undefined
}

async function answer(words: string[], flags: FlagValues<typeof FLAGS>): Promise<Diagnosis> {
  const [object, file = ''] = [objectIn(words), words[0]]
  const stats = orNothing(() => statSync(file))
  // A Build's name may have a dot, but build/shop.log is far more likely to be the file of that name.
  const isFile = stats?.isDirectory() === false && (!object || object.name.includes('.'))
  if (words.length === 1 && (file === '-' || isFile)) return diagnoseFile(file)
  if (!object) {
    const given = words.length > 0 ? `, not ${quote(words.join(' '))}` : ''
    throw new BuildgateError(
      `why takes one bc/NAME or build/NAME${given}. For a log or a saved Build, name a file that exists, or "-" for stdin`,
    )
  }
  const cluster = await connect(flags)
  return diagnose(cluster, { ...object, namespace: namespaceOf(flags, cluster) })
}

export async function run(args: string[]): Promise<number> {
  const { values: flags, positionals } = parseFlags(args, FLAGS, USAGE, true)
  const format = oneOf('format', flags.format, ['text', 'json'])
  const diagnosis = await answer(positionals, flags)
  write(STDOUT, format === 'json' ? whyJson(diagnosis) : whyText(diagnosis, lookOf()))
  return diagnosis.findings.some(isError) ? 1 : 0
}
