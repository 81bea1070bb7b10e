// The policy's `variables`. Each is evaluated once for an object, at the cost of the first rule that reads it.
import type { Environment } from '@marcbachmann/cel-js'
import type { CelInput } from './expression.js'
import { OVERRUN } from './meter.js'
import type { Scope } from './scope.js'

interface VariableDefinition {
  inputs: ReadonlySet<CelInput>
  program(scope: Scope): unknown
}

/** Runs the program, and returns a function that gives its value, or fails as it did. */
function settled({ program }: VariableDefinition, scope: Scope): () => unknown {
  const { unknowns } = scope.views
  const readBefore = unknowns.lastRead
  unknowns.lastRead = undefined
  try {
    const value = program(scope)
    return () => value
  } catch (error) {
    // The next rule has a limit of its own.
    if (error === OVERRUN) throw error
    const unknown = unknowns.lastRead
    return () => {
      if (unknown) unknowns.read(unknown)
      throw error
    }
  } finally {
    unknowns.lastRead = readBefore
  }
}

export class SharedVariables {
  /** Those that are compiled so far. */
  readonly defined = new Map<string, VariableDefinition>()
  readonly #valuesFor: (scope: Scope) => unknown

  constructor(environment: Environment, names: string[]) {
    const { defined } = this
    class Values {
      readonly #scope: Scope
      readonly #results = new Map<VariableDefinition, () => unknown>()

      constructor(scope: Scope) {
        this.#scope = scope
      }

      static {
        for (const name of names)
          Object.defineProperty(Values.prototype, name, {
            get(this: Values) {
              const definition = defined.get(name)
              if (!definition) return undefined
              const result = this.#results.get(definition) ?? settled(definition, this.#scope)
              this.#results.set(definition, result)
              return result()
            },
          })
      }
    }
    const fields = Object.fromEntries(names.map((name) => [name, 'dyn']))
    environment.registerType('Variables', { ctor: Values, fields }).registerVariable('variables', 'Variables')
    this.#valuesFor = (scope) => new Values(scope)
  }

  /** A variable sees the whole build, even where a rule is asked about one item of it. */
  attachTo(scope: Scope): void {
    scope.whole.variables ??= this.#valuesFor(scope.whole)
    scope.variables = scope.whole.variables
  }
}
