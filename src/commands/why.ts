import { diagnose } from '../cluster/why/diagnose.js'
import { STDOUT, write } from '../common/descriptors.js'
import { BuildgateError } from '../common/errors.js'
import { quote } from '../common/text.js'
import { isError } from '../engine/findings.js'
import { isSubdomain } from '../model/names.js'
import type { BuildKind } from '../platforms/openshift/object.js'
import { whyJson, whyText } from '../reports/why.js'
import { CLUSTER_FLAGS, CLUSTER_USAGE, connect, namespaceOf } from './cluster-flags.js'
import { oneOf, parseFlags } from './flags.js'
import { lookOf } from './reporting.js'

const USAGE = `Usage: buildgate why bc/NAME|build/NAME [flags]

Says why a BuildConfig or a Build in a cluster does not run, and what to do. It only reads.
Exits 1 if it finds a cause.

  -n, --namespace NS     by default the current context's
  --format FORMAT        text or json
${CLUSTER_USAGE}`

const FLAGS = { ...CLUSTER_FLAGS, format: { type: 'string', default: 'text' } } as const

/** As oc spells an object, in one word or two. */
function objectIn(words: string[]): { kind: BuildKind; name: string } {
  const written = words.join('/')
  const [, type, name = ''] = /^(bc|buildconfigs?|builds?)(?:\.build\.openshift\.io)?\/(.*)$/i.exec(written) ?? []
  if (!type || !isSubdomain(name))
    throw new BuildgateError(`why takes one bc/NAME or build/NAME${written && `, not ${quote(words.join(' '))}`}`)
  return { kind: /^builds?$/i.test(type) ? 'Build' : 'BuildConfig', name }
}

export async function run(args: string[]): Promise<number> {
  const { values: flags, positionals } = parseFlags(args, FLAGS, USAGE, true)
  const format = oneOf('format', flags.format, ['text', 'json'])
  const object = objectIn(positionals)
  const cluster = await connect(flags)
  const diagnosis = await diagnose(cluster, { ...object, namespace: namespaceOf(flags, cluster) })
  write(STDOUT, format === 'json' ? whyJson(diagnosis) : whyText(diagnosis, lookOf()))
  return diagnosis.findings.some(isError) ? 1 : 0
}
