// A checked repository may come from a stranger, so its symbolic links are followed only within it.
import { isAbsolute, join, parse, sep } from 'node:path'
import { isWithin, pathFrom, realPathOf, repositoryRoot } from './root.js'

/** Both are real paths. `.git` is not part of the checkout: a CI job keeps its token there. */
export const isInCheckout = (root: string, real: string): boolean =>
  isWithin(root, real) && !pathFrom(root, real).split('/').includes('.git')

/** The checkout that holds a real folder. With no repository, the working folder stands in for one. */
export function checkoutOf(folder: string): string | undefined {
  const working = realPathOf('.')
  return repositoryRoot(folder) ?? (isWithin(working, folder) ? working : undefined)
}

/** Whether some step of a path is a link that lies in a checkout and leads out of it. */
export function leavesCheckout(path: string): boolean {
  const { root } = parse(path)
  let folder = isAbsolute(path) ? root : realPathOf('.')
  for (const step of path.slice(root.length).replaceAll(sep, '/').split('/')) {
    const written = join(folder, step)
    const real = realPathOf(written)
    const checkout = real === written ? undefined : checkoutOf(folder)
    if (checkout !== undefined && !isInCheckout(checkout, real)) return true
    folder = real
  }
  return false
}
