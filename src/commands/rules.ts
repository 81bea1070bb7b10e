import { STDOUT, write } from '../common/descriptors.js'
import { BuildgateError } from '../common/errors.js'
import { likelySpelling } from '../common/suggest.js'
import { quote } from '../common/text.js'
import { ruleList, ruleText } from '../reports/rule-docs.js'
import { RULES } from '../rules/index.js'
import { parseFlags } from './flags.js'

const USAGE = `Usage: buildgate rules [ID...]

Lists the rules, or explains the ones named, each with a wrong and a right example.`

function explain(id: string): string {
  const rule = RULES.find((known) => known.id === id)
  if (rule) return ruleText(rule)
  const likely = likelySpelling(
    id,
    RULES.map((known) => known.id),
  )
  throw new BuildgateError(
    `no rule is named ${quote(id)}; ${likely ? `did you mean ${likely}?` : '`buildgate rules` lists them'}`,
  )
}

export async function run(args: string[]): Promise<number> {
  const { positionals } = parseFlags(args, {}, USAGE, true)
  write(STDOUT, positionals.length > 0 ? positionals.map(explain).join('\n') : ruleList(RULES))
  return 0
}
