import { isList, isRecord, type JsonRecord, typeName } from '../common/json.js'
import { type Path, valueAt } from '../common/path.js'
import { startOfDay } from './days.js'
import { PolicyFault } from './fault.js'
import { unknownKey, wrongChoice } from './schema-fault.js'

/** Reads the values of one document, each as the type that it must have. */
export class Fields {
  readonly #root: unknown

  constructor(root: unknown) {
    this.#root = root
  }

  record(path: Path, keys?: string[]): JsonRecord | undefined {
    const record = this.#typed(path, isRecord, 'a map')
    const unknown = keys && Object.keys(record ?? {}).find((key) => !keys.includes(key))
    if (keys && unknown !== undefined) throw unknownKey(path, unknown, keys)
    return record
  }

  /** The paths of its items. */
  list(path: Path): Path[] | undefined {
    return this.#typed(path, isList, 'a list')?.map((_, index) => [...path, index])
  }

  text(path: Path): string | undefined {
    return this.#typed(path, (value) => typeof value === 'string', 'a string')
  }

  texts(path: Path): string[] {
    return this.list(path)?.map((item) => this.text(item) ?? '') ?? []
  }

  textMap(path: Path): Record<string, string> {
    return Object.fromEntries(Object.keys(this.record(path) ?? {}).map((key) => [key, this.text([...path, key]) ?? '']))
  }

  flag(path: Path): boolean | undefined {
    return this.#typed(path, (value) => typeof value === 'boolean', 'true or false')
  }

  choice<T extends string>(path: Path, choices: readonly T[]): T | undefined {
    const value = valueAt(this.#root, path)
    const choice = choices.find((known) => known === value)
    if (value !== undefined && !choice) throw new PolicyFault(path, wrongChoice(value, choices))
    return choice
  }

  day(path: Path): number | undefined {
    const text = this.text(path)
    return text === undefined ? undefined : startOfDay(text, path)
  }

  #typed<T>(path: Path, fits: (value: unknown) => value is T, type: string): T | undefined {
    const value = valueAt(this.#root, path)
    if (value === undefined || fits(value)) return value
    throw new PolicyFault(path, `must be ${type}, not ${typeName(value)}`)
  }
}
