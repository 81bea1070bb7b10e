import { existsSync } from 'node:fs'
import { join, relative } from 'node:path'
import { BuildgateError } from '../common/errors.js'
import { leavesCheckout } from './links.js'
import { foldersUpToRoot } from './root.js'

const NAMES = ['buildgate.yaml', 'buildgate.yml']

/** The nearest policy, up to the repository's root. Outside a repository nothing above `folder` is trusted. */
export function findPolicyFile(folder = '.', warn?: (message: string) => void): string | undefined {
  for (const above of foldersUpToRoot(folder) ?? [folder]) {
    const [file, twin] = NAMES.map((name) => relative('', join(above, name))).filter((path) => existsSync(path))
    if (twin)
      throw new BuildgateError(`both ${file} and ${twin} could be the policy: keep one, or name it with --policy`)
    if (file && !leavesCheckout(file)) return file
    if (file) warn?.(`warning: ${file} is a link that leads out of the checkout, so it is not used; --policy names it`)
  }
  return undefined
}
