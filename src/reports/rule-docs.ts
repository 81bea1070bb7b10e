// The rules' own metadata, as `buildgate rules` and docs/rules.md show it.
import { plural } from '../common/text.js'
import { FAMILIES } from '../generated/rules.js'
import { CAUSES } from '../rules/causes/catalogue.js'
import type { Example, RuleInfo } from '../rules/rule.js'
import { joinLines, type Look, wrap } from './wrap.js'

const SETTING: Record<Example['of'], string> = {
  volumes: "in a strategy's `volumes`",
  spec: 'in `spec`',
  object: 'in a BuildConfig',
  pod: 'in a Pod',
  shipwright: "in a Shipwright Build's `spec`",
  file: 'in a file',
}

/** What each folder of src/rules is about, in the order of a reader's interest. */
const TITLES = new Map([
  ['object', 'The manifest'],
  ['volumes', 'Build volumes'],
  ['dockerfile', 'The Dockerfile'],
  ['checkout', 'The checkout'],
  ['leaks', 'Secrets in the image'],
  ['s2i', 'Source-to-Image'],
  ['references', 'The objects that a build names'],
  ['rendering', 'Templates and renders'],
  ['shipwright', 'Shipwright builds'],
  ['pod', 'Build pods'],
  ['policy', 'The policy'],
  ['reading', 'Reading files'],
  ['causes', 'Causes that why gives'],
])

type Section = [title: string, rules: readonly RuleInfo[]]

function sectionsOf(rules: readonly RuleInfo[]): Section[] {
  const families: Record<string, readonly RuleInfo[]> = { ...FAMILIES, causes: CAUSES }
  return [...new Set([...TITLES.keys(), ...Object.keys(FAMILIES)])]
    .map(
      (family): Section => [
        TITLES.get(family) ?? family,
        families[family]?.filter((rule) => rules.includes(rule)) ?? [],
      ],
    )
    .filter(([, members]) => members.length > 0)
}

type Snippet = [title: string, language: string, code: string]

const languageOf = (file: string): string =>
  /(Docker|Container)file[^/]*$/.test(file) ? 'dockerfile' : (/\.(json|yaml)$/.exec(file)?.[1] ?? 'text')

function checkoutSnippets(files: Record<string, string>): Snippet[] {
  const empty = Object.keys(files).filter((file) => files[file] === '')
  const snippets = Object.entries(files)
    .filter(([, content]) => content !== '')
    .map(
      ([file, content]): Snippet => [
        `With \`${file}\` in the checkout`,
        languageOf(file),
        content.replaceAll('\r', '^M').trimEnd(),
      ],
    )
  return empty.length > 0 ? [['With these files in the checkout', 'text', empty.join('\n')], ...snippets] : snippets
}

function snippetsOf({ example }: RuleInfo): Snippet[] {
  if (!example) return []
  const snippets: Snippet[] = []
  if (example.policy) snippets.push(['With the policy', 'yaml', example.policy])
  if (example.sourcePolicy) snippets.push(['and the source policy', 'json', example.sourcePolicy])
  if (example.beside) snippets.push(['Beside', 'yaml', example.beside])
  snippets.push(...checkoutSnippets(example.files ?? {}))
  for (const [link, target] of Object.entries(example.links ?? {}))
    snippets.push(['With this symbolic link', 'text', `${link} -> ${target}`])
  return [...snippets, [`Wrong, ${SETTING[example.of]}`, 'yaml', example.wrong], ['Right', 'yaml', example.right]]
}

const standing = ({ severity, fixes }: RuleInfo): string => `${severity}${fixes ? ', --fix' : ''}`

/** What a summary needs to stand beside its rule, rather than below it. */
const LEAST_SUMMARY = 36

export function ruleList(rules: readonly RuleInfo[], { width = Number.POSITIVE_INFINITY }: Look = {}): string {
  const longest = Math.max(...rules.map(({ id }) => id.length))
  const linesOf = (rule: RuleInfo): string[] => {
    const lead = `${rule.id.padEnd(longest)}  ${standing(rule).padEnd(14)}  `
    if (lead.length + LEAST_SUMMARY <= width) return wrap(rule.summary, width, lead)
    return [...wrap(`${rule.id} (${standing(rule)})`, width, '', '  '), ...wrap(rule.summary, width, '  ')]
  }
  return joinLines(rules.flatMap(linesOf))
}

const sentence = (text: string): string => (/[.!?]$/.test(text) ? text : `${text}.`)

export function ruleText(rule: RuleInfo, { width }: Look = {}): string {
  const prose = [`${rule.id} (${standing(rule)})`, '', sentence(rule.summary), ...rule.reason.split('\n')]
  // An example is left whole, so that it stays YAML.
  const snippets = snippetsOf(rule).flatMap(([title, , code]) => [
    '',
    ...wrap(`${title}:`, width),
    ...code.split('\n').map((line) => `    ${line}`),
  ])
  return joinLines([...prose.flatMap((line) => wrap(line, width)), ...snippets])
}

function ruleMarkdown(rule: RuleInfo): string {
  const snippets = snippetsOf(rule).map(([title, language, code]) => {
    const fence = code.includes('```') ? '````' : '```'
    return `\n${title}:\n\n${fence}${language}\n${code}\n${fence}\n`
  })
  return `\n### ${rule.id}\n\n${rule.summary} (${rule.severity}). ${rule.reason}\n${snippets.join('')}`
}

function sectionMarkdown([title, rules]: Section): string {
  const rows = rules.map(
    ({ id, severity, fixes, summary }) =>
      `| [${id}](#${id}) | ${severity} | ${fixes ? 'yes' : ''} | ${summary.replaceAll('|', '\\|')} |\n`,
  )
  const table = `| Rule | Severity | \`--fix\` | Finds |\n|---|---|---|---|\n${rows.join('')}`
  return `\n## ${title}\n\n${table}${rules.map(ruleMarkdown).join('')}`
}

export function rulesMarkdown(rules: readonly RuleInfo[]): string {
  const sections = sectionsOf(rules)
  const contents = sections.map(
    ([title, { length }]) => `- [${title}](#${title.toLowerCase().replaceAll(' ', '-')}): ${plural(length, 'rule')}\n`,
  )
  return `<!-- Written by \`npm run docs\` from src/rules. Do not edit. -->

# Rules

An **error** means that OpenShift would refuse the object, the build cannot start or succeed, something written about a
volume would be silently lost or swapped, the API reference forbids it, or the policy denies it. A **warning** means that
the build may fail or leak, or that OpenShift silently ignores something. A [policy](policy.md) can change either.

${contents.join('')}${sections.map(sectionMarkdown).join('')}`
}
