// Fills in a Template's parameters as `oc process` does, and finds the values that cannot be known yet.
import {
  isBlank,
  isList,
  isRecord,
  type JsonRecord,
  listOf,
  parseJson,
  recordOf,
  setOwn,
  textOf,
} from '../common/json.js'
import type { Path } from '../common/path.js'
import { SyntaxFault } from '../syntax/tree.js'
import { LARGEST_FILE } from './encoding.js'

/** A Template's parameters. One that is declared but has no value, or is generated, maps to undefined. */
export type Parameters = ReadonlyMap<string, string | undefined>

/** `given` is `unknown` to read a Template as if no parameter had a value. */
export function parametersOf(template: JsonRecord, given: ReadonlyMap<string, string> | 'unknown'): Parameters {
  const declared = listOf(template.parameters).map(recordOf)
  const settle = ({ name, value }: JsonRecord): string | undefined => {
    if (given === 'unknown') return undefined
    return given.get(textOf(name)) ?? (isBlank(value) || typeof value === 'object' ? undefined : String(value))
  }
  return new Map(declared.map((parameter) => [textOf(parameter.name), settle(parameter)]))
}

export interface Rendered {
  value: unknown
  /** Values that hold a parameter with no value. */
  unset: Path[]
  /** Values that hold another tool's `{{ x }}` or `$(x)`. */
  placeholders: Path[]
}

const PARAMETER = /\$\{(\w+)\}/g
const TYPED_PARAMETER = /^\$\{\{(\w+)\}\}$/
// In these, braces and `$(...)` are the user's own language, and no check reads them as a name.
const FREE_TEXT = new Set(['dockerfile', 'jenkinsfile', 'script', 'command', 'args', 'value', 'annotations', 'status'])

export function hasPlaceholder(text: string): boolean {
  const open = text.indexOf('{{')
  return (open >= 0 && text.includes('}}', open)) || /\$\([\w.-]+\)/.test(text)
}

/** One for each file, so that the limit on substituted text holds for the file as a whole. */
export class Renderer {
  #substituted = 0
  #parameters: Parameters | undefined
  #path: (string | number)[] = []
  #rendered: Rendered = { value: undefined, unset: [], placeholders: [] }

  render(value: unknown, parameters: Parameters | undefined): Rendered {
    this.#parameters = parameters
    this.#rendered = { value, unset: [], placeholders: [] }
    this.#rendered.value = this.#value(value, false)
    return this.#rendered
  }

  #value(value: unknown, isFree: boolean): unknown {
    if (typeof value === 'string') return this.#text(value, isFree, true)
    if (isList(value)) return value.map((item, index) => this.#child(index, item, isFree))
    if (!isRecord(value)) return value
    const rendered: JsonRecord = {}
    for (const written of Object.keys(value)) {
      const key = isPlain(written) ? written : this.#key(written)
      setOwn(rendered, key, this.#child(key, value[written], isFree || FREE_TEXT.has(key)))
    }
    return rendered
  }

  #child(step: string | number, value: unknown, isFree: boolean): unknown {
    if (typeof value === 'string' ? isPlain(value) : typeof value !== 'object') return value
    this.#path.push(step)
    const result = this.#value(value, isFree)
    this.#path.pop()
    return result
  }

  #key(written: string): string {
    const key = this.#substitute(written, () => undefined)
    this.#path.push(key)
    this.#text(written, false, false)
    this.#path.pop()
    return key
  }

  #use(name: string): string | undefined {
    const value = this.#parameters?.get(name)
    this.#substituted += value?.length ?? 0
    if (this.#substituted > LARGEST_FILE)
      throw new SyntaxFault("its Templates' parameters expand beyond the limit of 64 MiB", 0, true)
    return value
  }

  #substitute(text: string, onUnset: (name: string) => string | undefined): string {
    return text.replace(
      PARAMETER,
      (whole, name: string) => this.#use(name) ?? ((this.#parameters?.has(name) && onUnset(name)) || whole),
    )
  }

  #text(text: string, isFree: boolean, mayChangeType: boolean): unknown {
    const { unset, placeholders } = this.#rendered
    const typed = TYPED_PARAMETER.exec(text)?.[1] ?? ''
    if (mayChangeType && this.#parameters?.has(typed)) {
      const value = this.#use(typed)
      if (value === undefined) unset.push([...this.#path])
      const parsed = parseJson(value ?? '')
      return parsed === undefined ? (value ?? text) : parsed
    }
    // The rest of a Dockerfile can still be read. Left as `${X}`, the parameter would pass for an empty ARG.
    const isDockerfile = this.#path.at(-1) === 'dockerfile'
    let isUnset = false
    const result = this.#substitute(text, (name) => {
      isUnset = !isDockerfile
      return isDockerfile ? `{{${name}}}` : undefined
    })
    if (isUnset) unset.push([...this.#path])
    else if (!isFree && hasPlaceholder(result)) placeholders.push([...this.#path])
    return result
  }
}

const isPlain = (text: string): boolean => !text.includes('$') && !text.includes('{{')
