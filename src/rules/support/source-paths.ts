import type { Path } from '../../common/path.js'
import { quote } from '../../common/text.js'
import { cleanPath } from '../../model/unix-path.js'
import type { Problem } from '../rule.js'

/** OpenShift tests for the two characters, not for a whole segment, so `..a` fails too. */
export const climbs = (path: string): boolean => cleanPath(path).startsWith('..')

export const climbing = (path: Path, value: string): Problem => ({
  path,
  problem: `OpenShift refuses ${quote(value)}, which starts with ".." once cleaned.`,
  remedy: 'Write a path that stays inside the build.',
})
