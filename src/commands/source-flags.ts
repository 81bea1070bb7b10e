// The flags with which `check`, `plan` and `run` find the source of a build.
import { BuildgateError } from '../common/errors.js'
import type { SourceOptions } from '../repository/checkout/checkouts.js'
import { type FlagValues, tell } from './flags.js'

export const SOURCE_FLAGS = {
  source: { type: 'string', multiple: true },
  'source-root': { type: 'string', multiple: true },
  'target-branch': { type: 'string' },
} as const

export const SOURCE_USAGE = `  --source URL=DIR       this checkout is the source of the builds of that repository; repeatable
  --source-root DIR      this checkout is the source of every other git build
  --target-branch NAME   the branch that the working tree will merge into; by default CI or git says`

/** The values of a flag that takes `NAME=VALUE`. `form` is how its usage writes that. */
export function pairsOf(flag: string, form: string, texts: string[] = []): Map<string, string> {
  return new Map(
    texts.map((text) => {
      const equals = text.indexOf('=')
      // The text is not shown, since it may hold a password.
      if (equals < 1 || equals === text.length - 1) throw new BuildgateError(`a value of --${flag} is not ${form}`)
      return [text.slice(0, equals), text.slice(equals + 1)]
    }),
  )
}

export function sourceOptions(flags: FlagValues<typeof SOURCE_FLAGS>): SourceOptions {
  const roots = flags['source-root'] ?? []
  if (new Set(roots).size > 1)
    tell(
      `only the last --source-root, ${roots.at(-1)}, is used; --source URL=DIR gives each repository its own checkout`,
    )
  return {
    sources: pairsOf('source', 'URL=DIR', flags.source),
    sourceRoot: roots.at(-1),
    targetBranch: flags['target-branch'],
  }
}
