// The globs of `--ignore` and of the policy's `check.ignore`.
import { relative, sep } from 'node:path'
import { attempt, BuildgateError } from '../common/errors.js'
import { quote } from '../common/text.js'

type Matcher = (path: string) => boolean

/** `root` is the folder that is being walked. */
export type IgnoreMatcher = (path: string, root: string) => boolean

/** JavaScript's regular expressions backtrack, so each wildcard or group multiplies the time of a match. */
const isSimple = (glob: string): boolean => (glob.match(/\*+|[{(|]/g) ?? []).length <= 3 && !/\+|\*\(/.test(glob)

/** The lookaheads by which picomatch keeps a wildcard from matching nothing, `.` or `..`. RE2 has no lookaheads. */
const GUARDS = [
  '(?=.)',
  String.raw`(?!(?:^|\/)\.{1,2}(?:\/|$))`,
  String.raw`(?!\.{0,2}(?:\/|$))`,
  String.raw`(?!\.{1,2}(?:\/|$))`,
]

const stepsUp = (path: string): number => path.split('/').filter((step) => step === '..').length

/** Matches in linear time. RE2 is slow to load, so simple globs do without it. */
async function linearMatcher(glob: string, expressions: RegExp[]): Promise<Matcher> {
  const { RE2JS } = await import('re2js')
  const source = expressions.map((expression) => expression.source).join('|')
  try {
    const pattern = RE2JS.compile(GUARDS.reduce((text, guard) => text.replaceAll(guard, ''), source))
    return (path) => stepsUp(path) === stepsUp(glob) && pattern.matches(path)
  } catch {
    throw new BuildgateError(`the glob ${quote(glob)} is too complex: one with "!" may have three wildcards or groups`)
  }
}

async function globMatcher(globs: string[]): Promise<Matcher> {
  const { default: picomatch } = await import('picomatch')
  const matchers: Matcher[] = []
  for (const glob of globs.map((written) => written.replace(/^\.\/|(?<=.)\/$/g, ''))) {
    const forms = (glob.includes('/') ? [glob] : [glob, `**/${glob}`]).flatMap((form) => [form, `${form}/**`])
    if (isSimple(glob)) matchers.push(attempt('--ignore', () => picomatch(forms, { dot: true })))
    else {
      const expressions = attempt('--ignore', () => forms.map((form) => picomatch.makeRe(form, { dot: true })))
      matchers.push(await linearMatcher(glob, expressions))
    }
  }
  return (path) => path !== '' && matchers.some((matches) => matches(path.replaceAll(sep, '/')))
}

/**
 * One of `globs` may name the path from the working folder, the path from the walked folder, or a bare name.
 * Those of `anchored` are read from its folder.
 */
export async function ignoreMatcher(
  globs: string[] = [],
  anchored?: { ignore?: string[]; folder: string },
): Promise<IgnoreMatcher> {
  const isListed = globs.length > 0 ? await globMatcher(globs) : undefined
  const isAnchored = anchored?.ignore?.length ? await globMatcher(anchored.ignore) : undefined
  return (path, root) =>
    (isListed !== undefined && [path, relative('', path), relative(root, path)].some(isListed)) ||
    (isAnchored?.(relative(anchored?.folder ?? '', path)) ?? false)
}
