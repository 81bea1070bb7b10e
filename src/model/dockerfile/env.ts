import type { Variable } from '../description.js'
import { expand, HIDDEN, known, LONGEST_VALUE, type Value } from './words.js'

const MOST_EXPANDED = 100

const isLiteral = ({ value, hasValueFrom }: Variable): boolean =>
  !hasValueFrom && value.length <= LONGEST_VALUE && !value.includes('$(')

/** The variables whose values buildah expands, each with the quoted word that it reads. */
export function wordsToExpand(env: Variable[]): Map<Variable, string> {
  const expanded = env.filter((variable) => variable.value.includes('$') && isLiteral(variable))
  return new Map(expanded.slice(0, MOST_EXPANDED).map((variable) => [variable, JSON.stringify(variable.value)]))
}

export function envReader(env: Variable[]): (variable: Variable) => Value {
  const words = wordsToExpand(env)
  return (variable) => {
    const word = words.get(variable)
    if (word) return expand(word, () => HIDDEN)
    return isLiteral(variable) && !variable.value.includes('$') ? known(variable.value) : HIDDEN
  }
}
