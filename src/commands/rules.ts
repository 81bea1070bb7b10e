import { STDOUT, write } from '../common/descriptors.js'
import { BuildgateError } from '../common/errors.js'
import { hint } from '../common/suggest.js'
import { quote } from '../common/text.js'
import { ruleList, ruleText } from '../reports/rule-docs.js'
import { CAUSES } from '../rules/causes/catalogue.js'
import type { RuleInfo } from '../rules/rule.js'
import { parseFlags, tell } from './flags.js'
import { lookOf, POLICY_USAGE, policyFrom, rulesUnder } from './reporting.js'

const USAGE = `Usage: buildgate rules [ID...] [flags]

Lists the rules, the policy's house rules and the causes that \`why\` gives, or explains the ones named.

${POLICY_USAGE}`

function ruleNamed(id: string, rules: readonly RuleInfo[]): RuleInfo {
  const rule = rules.find((known) => known.id === id)
  if (rule) return rule
  const ids = rules.map((known) => known.id)
  throw new BuildgateError(`no rule is named ${quote(id)}; ${hint(id, ids, '`buildgate rules` lists them')}`)
}

export async function run(args: string[]): Promise<number> {
  const { values: flags, positionals } = parseFlags(args, { policy: { type: 'string' } }, USAGE, true)
  const policy = await policyFrom(flags.policy).catch((error: unknown) => {
    // Whoever mends a broken policy needs the rules' ids.
    if (flags.policy !== undefined || !(error instanceof BuildgateError)) throw error
    tell(`warning: house rules are left out: ${error.message}`)
    return undefined
  })
  const [rules, look] = [[...rulesUnder(policy), ...CAUSES], lookOf()]
  const texts = positionals.map((id) => ruleText(ruleNamed(id, rules), look))
  write(STDOUT, texts.length > 0 ? texts.join('\n') : ruleList(rules, look))
  return 0
}
