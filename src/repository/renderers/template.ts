// Fills in an OpenShift Template's objects as `oc process` does.
import { isBlank, type JsonRecord, listOf, parseJson, recordOf, textOf } from '../../common/json.js'
import type { Path } from '../../common/path.js'
import { didYouMean } from '../../common/suggest.js'
import { quote } from '../../common/text.js'
import { LARGEST_FILE } from '../../manifests/encoding.js'
import type { Problem } from '../../model/problem.js'
import { rewrite, type Site, unknownWord } from '../../model/rewrite.js'
import templateParameter from '../../rules/rendering/template-parameter.js'
import type { RuleInfo } from '../../rules/rule.js'
import { SyntaxFault } from '../../syntax/tree.js'

/** The values of `-p`, or `unknown` to read as if no parameter had a value, not even its default. */
export type ParameterValues = ReadonlyMap<string, string> | 'unknown'

export interface Processed {
  value: JsonRecord
  /** Values that hold a parameter with no value. */
  unknown: Path[]
  observed: { rule: RuleInfo; problem: Problem }[]
}

/** Shared by the Templates of a file, so that the limit holds for the file as a whole. */
export interface ExpansionBudget {
  substituted: number
}

const MOST_UNDECLARED = 100
const PARAMETER = /\$\{(\w+)\}/g
const TYPED_PARAMETER = /^\$\{\{(\w+)\}\}$/

export class Template {
  /** One that is declared but has no value, or is generated, maps to undefined. */
  readonly parameters = new Map<string, string | undefined>()
  readonly #labels: JsonRecord
  readonly #budget: ExpansionBudget
  readonly #isGiven: (name: string) => boolean

  constructor(template: JsonRecord, given: ParameterValues, budget: ExpansionBudget) {
    this.#labels = recordOf(template.labels)
    this.#budget = budget
    this.#isGiven = (name) => given !== 'unknown' && given.has(name)
    for (const { name, value } of listOf(template.parameters).map(recordOf)) {
      const preset = isBlank(value) || typeof value === 'object' ? undefined : String(value)
      this.parameters.set(textOf(name), given === 'unknown' ? undefined : (given.get(textOf(name)) ?? preset))
    }
  }

  process(written: JsonRecord): Processed {
    const processed: Processed = { value: written, unknown: [], observed: [] }
    const filled = rewrite(this.#stamped(written), {
      concerns: /\$\{/,
      key: (text, { path }) => {
        const key = text.replace(PARAMETER, (whole, name: string) => this.#use(name) ?? whole)
        this.#text(text, { path: [...path, key], isFree: false }, processed)
        return key
      },
      value: (text, site) => {
        const name = TYPED_PARAMETER.exec(text)?.[1]
        if (name === undefined) return this.#text(text, site, processed)
        const value = this.#use(name)
        if (value === undefined) this.#lack(name, site, processed)
        const parsed = parseJson(value ?? '')
        return parsed === undefined ? (value ?? text) : parsed
      },
    })
    return { ...processed, value: recordOf(filled) }
  }

  /** Each object gets the Template's labels, and loses a namespace that is not made from a parameter. */
  #stamped(object: JsonRecord): JsonRecord {
    const { namespace, labels, ...metadata } = recordOf(object.metadata)
    const hasLabels = Object.keys(this.#labels).length > 0
    if (namespace === undefined && !hasLabels) return object
    if (textOf(namespace).includes('${')) metadata.namespace = namespace
    if (hasLabels || labels !== undefined)
      metadata.labels = hasLabels ? { ...recordOf(labels), ...this.#labels } : labels
    return { ...object, metadata }
  }

  #use(name: string): string | undefined {
    const value = this.parameters.get(name)
    this.#budget.substituted += value?.length ?? 0
    if (this.#budget.substituted > LARGEST_FILE)
      throw new SyntaxFault("its Templates' parameters expand beyond the limit of 64 MiB", 0, true)
    return value
  }

  #lack(name: string, { path, isFree }: Site, { unknown, observed }: Processed): void {
    if (this.parameters.has(name)) unknown.push([...path])
    // A value from `-p` says that something fills it before `oc process` runs.
    else if (!isFree && !this.#isGiven(name) && observed.length < MOST_UNDECLARED) {
      const problem = {
        path: [...path],
        key: `${name} ${path.filter((step) => typeof step === 'string').join('.')}`,
        problem: `The Template declares no parameter ${quote(name)}, so \`oc process\` leaves it unfilled.${didYouMean(name, this.parameters.keys(), quote)}`,
        remedy: 'Declare it under parameters, or correct the name.',
      }
      observed.push({ rule: templateParameter, problem })
    }
  }

  #text(text: string, site: Site, processed: Processed): string {
    const lacking = new Set<string>()
    const result = text.replace(PARAMETER, (whole, name: string) => {
      const value = this.#use(name)
      if (value !== undefined) return value
      // The rest of a Dockerfile can still be read. Left as `${X}`, the parameter might pass for an ARG.
      if (site.path.at(-1) === 'dockerfile' && this.parameters.has(name)) return unknownWord(name)
      lacking.add(name)
      return whole
    })
    for (const name of lacking) this.#lack(name, site, processed)
    return result
  }
}
