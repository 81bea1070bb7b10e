// Checks that the API server makes on several fields alike.

import type { Path } from '../../common/path.js'
import { quote } from '../../common/text.js'
import { isLabelValue, isQualifiedName, LABEL_VALUE_FORM } from '../../model/names.js'
import type { Problem } from '../../model/problem.js'
import { cleanPath } from '../../model/unix-path.js'
import type { OpenShiftBuild } from './object.js'

/** OpenShift 3 served builds under this, and `oc` still translates it. */
export const UNGROUPED = 'v1'

/** Other products have a BuildConfig or a Build too, in a group of their own and with no strategy of OpenShift's. */
export function isAnotherProduct({ apiVersion = '', strategy }: OpenShiftBuild): boolean {
  const group = apiVersion.slice(0, Math.max(apiVersion.indexOf('/'), 0))
  return !strategy && group.includes('.') && !group.includes('openshift')
}

/** OpenShift tests for the two characters, not for a whole segment, so `..a` fails too. */
export const startsWithDots = (path: string): boolean => cleanPath(path).startsWith('..')

export const leavesBuild = (path: Path, value: string): Problem => ({
  path,
  problem: `OpenShift refuses ${quote(value)}, which starts with ".." once cleaned.`,
  remedy: 'Write a path that stays inside the build.',
})

export const KEY_FORM = `an optional "prefix/" and then ${LABEL_VALUE_FORM}`

export function labelProblems(labels: Record<string, string> | undefined, at: Path, outcome: string): Problem[] {
  const problems: Problem[] = []
  for (const key in labels) {
    const value = labels[key] ?? ''
    if (!isQualifiedName(key)) {
      const problem = `${quote(key)} is not a valid label key, so ${outcome}.`
      problems.push({ path: [...at, key], atKey: true, problem, remedy: `Use ${KEY_FORM}.` })
    } else if (!isLabelValue(value)) {
      const problem = `${quote(value)} is not a valid label value, so ${outcome}.`
      problems.push({ path: [...at, key], problem, remedy: `Use ${LABEL_VALUE_FORM}.` })
    }
  }
  return problems
}
