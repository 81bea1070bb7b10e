// The library's errors, in words for the policy's author and for the developer.
import type { Environment } from '@marcbachmann/cel-js'
import { causeOf } from '../../common/errors.js'
import { quote } from '../../common/text.js'
import { suggestion } from '../fault.js'
import { BadArgument } from './functions.js'
import { ITEM_TYPES } from './items.js'

export type Cel = typeof import('@marcbachmann/cel-js')

export function whyNotCompiled(error: unknown, source: string, cel: Cel, environment: Environment): string {
  const { ParseError, TypeError: CelTypeError } = cel
  if (error instanceof ParseError) {
    const rest = error.node?.input === source ? source.slice(error.range?.start) : undefined
    return rest === undefined ? error.summary : `${error.summary}, at ${rest ? quote(rest) : 'its end'}`
  }
  if (!(error instanceof CelTypeError)) return causeOf(error)
  const { variables, functions } = environment.getDefinitions()
  const names = new Map([
    ['unknown_variable', variables.map(({ name }) => name)],
    ['no_matching_overload', functions.map(({ name }) => name.replace(/^_/, ''))],
    ['no_such_key', Object.values(ITEM_TYPES).flatMap(({ fields }) => Object.keys(fields))],
  ]).get(error.code)
  const summary = error.summary.replace(/\._(?=\w+\()/, '.')
  const word = /(\w+)(\(.*)?$/.exec(summary)?.[1] ?? ''
  return names && !names.includes(word) ? summary + suggestion(word, names) : summary
}

/** The library's own messages quote the object, so only the policy's words and the error's code are used. */
export function whyFailed(error: unknown, cel: Cel): string {
  if (error instanceof BadArgument) return error.message
  if (!(error instanceof cel.EvaluationError)) return 'a function cannot take its argument'
  const { code, node } = error
  if (code === 'no_such_key')
    return node?.op === '.' ? `it reads ${quote(node.args[1])}, which is not set` : 'it reads a key that is not set'
  return code.endsWith('overload') ? 'a value has a type that it does not expect' : code.replaceAll('_', ' ')
}
