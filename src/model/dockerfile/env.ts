// The strategy's env. The controller fills in `valueFrom` and `$(NAME)`, and the builder writes the result into an ENV.
import type { EnvVar } from '../../generated/api.js'
import { expand, HIDDEN, known, LONGEST_VALUE, type Value } from './words.js'

const MOST_EXPANDED = 100

const isLiteral = ({ value = '', valueFrom }: EnvVar): boolean =>
  !valueFrom && value.length <= LONGEST_VALUE && !value.includes('$(')

/** The variables whose values buildah expands, each with the quoted word that it reads. */
export function wordsToExpand(env: EnvVar[] = []): Map<EnvVar, string> {
  const expanded = env.filter((variable) => variable.value?.includes('$') && isLiteral(variable))
  return new Map(expanded.slice(0, MOST_EXPANDED).map((variable) => [variable, JSON.stringify(variable.value)]))
}

export function envReader(env: EnvVar[] | undefined): (variable: EnvVar) => Value {
  const words = wordsToExpand(env)
  return (variable) => {
    const [word, value] = [words.get(variable), variable.value ?? '']
    if (word) return expand(word, () => HIDDEN)
    return isLiteral(variable) && !value.includes('$') ? known(value) : HIDDEN
  }
}
