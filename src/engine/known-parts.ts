// The engine says nothing of a value that holds a placeholder. Yet `../${X}` is wrong whatever fills it, so such
// values are tried with a few telling fillings, and a finding stands if none of them cures it.

import type { JsonRecord } from '../common/json.js'
import { recordOf, textOf } from '../common/json.js'
import { formatPath, type Path, valueAt } from '../common/path.js'
import { splitAtPlaceholders } from '../model/placeholders.js'
import { rewrite } from '../model/rewrite.js'
import { RULES } from '../rules/index.js'
import { type Finding, isError } from './findings.js'
import type { RuleSet } from './rule-set.js'
import { ruleSetOf } from './rule-set.js'

/** The rules for which FILLINGS holds a cure if there is one. Another rule may want one exact word, which we cannot guess. */
const PATH_RULES = ['destination-path', 'destination-denied', 'volume-item', 'input-destination', 'source-path']
const NAME_RULES = [
  ...['object-name', 'volume-name', 'volume-object-name', 'secret-name', 'input-name', 'service-account'],
  ...['secret-denied', 'image-reference'],
]
/** An allowed registry is such an exact word, unless the placeholders are all in the tag or the digest. */
const REGISTRY_RULE = 'registry-denied'

const SETTLED_RULES = ruleSetOf(RULES.filter(({ id }) => [...PATH_RULES, ...NAME_RULES, REGISTRY_RULE].includes(id)))

const DIGEST = '0'.repeat(64)
const FILLINGS = ['', 'a/a', 'a:1', 'a.example/a', '1', DIGEST, `sha256:${DIGEST}`, `a@sha256:${DIGEST}`]
const MOST_PLACEHOLDERS = 6

/** What fills the nth placeholder of every value. */
type Filling = (nth: number) => string

/** A plain word that can be found again in a message. */
const word: Filling = (nth) => `q${nth}z`
const rootedWord: Filling = (nth) => (nth === 0 ? `/${word(nth)}` : word(nth))

interface PartlyKnown {
  /** The known texts, with a placeholder between each two. */
  texts: string[]
  marks: string[]
}

function partlyKnown(object: unknown, path: Path): PartlyKnown | undefined {
  // The namespace picks the policy's settings, and env values are the user's own language.
  if (['namespace', 'value', 'kind'].includes(String(path.at(-1))) || /[${]/.test(path.join())) return undefined
  const { texts, marks } = splitAtPlaceholders(textOf(valueAt(object, path)))
  const known = texts.join('')
  // A bracket that is left may belong to an expression, and a word like TODO stands for the whole value.
  const isPlain = !/[$<>{}()[\]%#`]/.test(known) && !marks.some((mark) => /^[a-z\d]/i.test(mark))
  return known && isPlain && marks.length > 0 && marks.length <= MOST_PLACEHOLDERS ? { texts, marks } : undefined
}

function* otherFillings(most: number): Generator<Filling> {
  for (const text of FILLINGS) {
    yield () => text
    for (let one = 0; one < most && most > 1; one++) yield (nth) => (nth === one ? text : word(nth))
  }
}

const isSettledBy = (rule: string, { texts: [start = ''] }: PartlyKnown): boolean =>
  PATH_RULES.includes(rule) ||
  NAME_RULES.includes(rule) ||
  (rule === REGISTRY_RULE && /\/[^/]*[:@][^/]*$/.test(start.slice(0, 500)))

/** A finding of a filled value, in the words of the value as it is written. */
function asWritten({ fix: _, ...finding }: Finding, { marks }: PartlyKnown, filling: Filling): Finding {
  const restore = (text: string): string =>
    marks.reduce((result, mark, nth) => result.replaceAll(filling(nth), () => mark), text)
  const [problem, remedy] = [
    `${restore(finding.problem)} No value of the placeholder cures that.`,
    restore(finding.remedy),
  ]
  return { ...finding, problem, remedy, message: `${problem} ${remedy}` }
}

const keyOf = ({ rule, field }: Finding): string => `${rule} ${field}`

/** The policy is not asked about a malformed value, and a filling that makes one does not cure it. */
const remainsIn = (found: Map<string, Finding>, finding: Finding): boolean =>
  found.has(keyOf(finding)) ||
  (finding.rule.endsWith('-denied') &&
    [...found.values()].some((other) => other.field === finding.field && isError(other)))

/** `judge` gives the findings of the object with other values, of which `unknown` are still open. */
export function findingsOfKnownParts(
  { value, unknown }: { value: JsonRecord; unknown: Path[] },
  judge: (value: JsonRecord, unknown: Path[], rules?: RuleSet) => Finding[],
): Finding[] {
  const fields = new Map<string, PartlyKnown>()
  for (const path of unknown) {
    const parts = partlyKnown(value, path)
    if (parts) fields.set(formatPath(path), parts)
  }
  if (fields.size === 0) return []
  const open = unknown.filter((path) => !fields.has(formatPath(path)))
  const judgeWith = (filling: Filling, rules?: RuleSet): Map<string, Finding> => {
    const filled = rewrite(value, {
      concerns: /[\W_]/,
      key: (key) => key,
      value: (text, { path }) =>
        fields.get(formatPath(path))?.texts.reduce((start, next, index) => start + filling(index - 1) + next) ?? text,
    })
    return new Map(judge(recordOf(filled), open, rules).map((finding) => [keyOf(finding), finding]))
  }

  // Nearly all such values are sound, which these few rules can tell.
  if (judgeWith(word, SETTLED_RULES).size === 0) return []
  let standing = [...judgeWith(word).values()].flatMap((finding) => {
    const parts = fields.get(finding.field)
    return parts && isSettledBy(finding.rule, parts) ? [{ finding, parts }] : []
  })
  if (standing.length === 0) return []
  const rooted = judgeWith(rootedWord)
  standing = standing.filter(({ finding }) => remainsIn(rooted, finding))
  for (const filling of otherFillings(standing.reduce((most, { parts }) => Math.max(most, parts.marks.length), 0))) {
    if (standing.length === 0) break
    const found = judgeWith(filling)
    standing = standing.filter(({ finding }) => remainsIn(found, finding))
  }
  return standing.map(({ finding, parts }) => {
    // `${DIR}/a:b` may well be absolute, so the fault to name is the colon.
    const absolute = finding.rule.startsWith('destination-') && parts.texts[0] === '' && rooted.get(keyOf(finding))
    return absolute ? asWritten(absolute, parts, rootedWord) : asWritten(finding, parts, word)
  })
}
