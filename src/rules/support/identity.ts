import type { DecodedBuild } from '../../model/build.js'

/** OpenShift 3 served builds under this, and `oc` still translates it. */
export const UNGROUPED = 'v1'

/** Other products have a BuildConfig or a Build too, in a group of their own and with no strategy of OpenShift's. */
export function isAnotherProducts({ apiVersion = '', strategy }: DecodedBuild): boolean {
  const group = apiVersion.slice(0, Math.max(apiVersion.indexOf('/'), 0))
  return !strategy && group.includes('.') && !group.includes('openshift')
}
