// The marks that a pipeline replaces with sed, envsubst, Maven or the like before it applies a file.
import type { Path } from '../common/path.js'
import { resolvePlain } from '../syntax/scalars.js'
import { rewrite, type Site, unknownWord } from './rewrite.js'

const NAME = String.raw`[A-Za-z][\w.-]{0,99}`
const CAPITALS = '[A-Z][A-Z_]{2,99}'
const MARKER = 'PLACEHOLDER|REPLACE[_-]?ME|CHANGE[_-]?ME|REPLACE(?=_)|YOUR(?=_)|TODO|FIXME|TBD'
const BRACES = String.raw`\{\{[^{}]{1,300}\}\}`
const FORMS = [
  // `$HOME` is never a pipeline's: whoever writes it in a path expects the build to expand it.
  String.raw`\$(?!\{?HOME\b)(?:${BRACES}|\{[^{}]{1,200}\}|\(${NAME}\)|[A-Za-z_]\w{0,99})`,
  BRACES,
  `__${NAME}?__`,
  `@${NAME}@`,
  String.raw`<(?:< ?|%[=-]? ?@?)?[A-Za-z][^<>\n]{0,99}>{1,2}`,
  String.raw`#\{${NAME}\}#?`,
  String.raw`(?<!\$)\{${NAME}\}`,
  String.raw`\(\( ?${NAME} ?\)\)`,
  String.raw`\[\[ ?\.?${NAME} ?\]\]`,
  String.raw`%{1,2}${CAPITALS}%{1,2}|#{1,2}${CAPITALS}#{1,2}|\[${CAPITALS}\]|\b_${CAPITALS}_\b`,
  `(?<![A-Z0-9_])(?:[A-Z0-9_]{0,60}_)?(?:${MARKER})(?![A-Z])[A-Z0-9_]{0,60}`,
  '^(?:(?:replace|change)[_-]?me|placeholder)$',
]
const PLACEHOLDER = new RegExp(FORMS.join('|'), 'g')
const CONCERNS = new RegExp(String.raw`[$@<%{([#]|\b_|__|${MARKER}|^(?:replace|change|placeholder)`)

/** `x` for `${x}`, `{{ x }}`, `__x__`, `@x@` and `<x>`. */
const nameIn = (mark: string): string => mark.replace(/^[\W_]{1,9}|[\W_]{1,9}$/g, '')

/** The placeholders of a text, and the texts before, between and after them. */
export const splitAtPlaceholders = (text: string): { texts: string[]; marks: string[] } => ({
  texts: text.split(PLACEHOLDER),
  marks: text.match(PLACEHOLDER) ?? [],
})

export interface FillOptions {
  given: ReadonlyMap<string, string>
  /** Gains the names of `given` that were used. */
  used: Set<string>
  /** Those of the Template that holds the object. There `${X}` is a parameter, declared or not, and only that form is filled. */
  parameters?: ReadonlyMap<string, unknown>
  /** Whether a value is written with no quotes, so that what fills it may be a number. */
  isUnquoted(path: Path): boolean
}

class Filler {
  readonly concerns = CONCERNS
  readonly unknown: Path[] = []
  readonly #options: FillOptions

  constructor(options: FillOptions) {
    this.#options = options
  }

  key(text: string, { path }: Site): string {
    const { filled, left } = this.#fill(text)
    if (left.length === 0) return filled
    // The engine knows a key that is not settled by its `$` or its braces.
    const key = /[${]/.test(filled) ? filled : unknownWord(filled)
    this.unknown.push([...path, key])
    return key
  }

  value(text: string, { path, isFree }: Site): unknown {
    const key = path.at(-1)
    if (key === 'dockerfile') {
      // The Dockerfile's model reads the rest around a placeholder, and `$X` there may be the Dockerfile's own.
      const { filled, left } = this.#fill(text, (mark) => !mark.startsWith('$') || mark === text.trim())
      if (left[0] === text.trim()) this.unknown.push([...path])
      return filled
    }
    if (isFree && key !== 'value') return text
    // Shipwright itself fills these two into the format of a parameter.
    if (key === 'format') return this.#value(text, path, (mark) => !/^\$\{(SECRET|CONFIGMAP)_VALUE\}$/.test(mark))
    // Kubernetes itself expands `$(X)` in an env value.
    return this.#value(text, path, (mark) => !isFree || !mark.startsWith('$('))
  }

  #value(text: string, path: Path, counts: (mark: string) => boolean): unknown {
    const { filled, left } = this.#fill(text, counts)
    // An expression may be of any length, and hold braces of its own.
    if (left.length > 0 || /(?<!\$)\{[{%]/.test(filled)) this.unknown.push([...path])
    else if (filled !== text && this.#options.isUnquoted(path)) return resolvePlain(filled)
    return filled
  }

  #fill(text: string, counts = (_mark: string): boolean => true): { filled: string; left: string[] } {
    const { given, used, parameters } = this.#options
    const left: string[] = []
    const filled = text.replace(PLACEHOLDER, (mark) => {
      if (!counts(mark)) return mark
      const name = [nameIn(mark), nameIn(mark.replace('PLACEHOLDER', ''))].find(
        (form) => given.has(form) && !parameters?.has(form),
      )
      if (name !== undefined) used.add(name)
      else if (!parameters || !/^\$\{+\w+\}+$/.test(mark)) left.push(mark)
      return given.get(name ?? '') ?? mark
    })
    return { filled, left }
  }
}

/** Fills the placeholders that `-p` names, and lists the values that hold others. */
export function fillPlaceholders(written: unknown, options: FillOptions): { value: unknown; unknown: Path[] } {
  const filler = new Filler(options)
  return { value: rewrite(written, filler), unknown: filler.unknown }
}
