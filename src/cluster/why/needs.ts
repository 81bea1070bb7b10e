// What a build needs of the cluster, and no rule can judge: its service account, and images that are yet to come.

import { listOf } from '../../common/json.js'
import { didYouMean } from '../../common/suggest.js'
import { quote } from '../../common/text.js'
import { isSubdomain } from '../../model/names.js'
import { pushedTag, type StreamUse, streamUses, tagId } from '../../platforms/openshift/image-streams.js'
import { decodeObject, hasPod, type OpenShiftBuild } from '../../platforms/openshift/object.js'
import { METADATA_LIST } from '../api.js'
import { metadataOf, recordsAt } from '../objects.js'
import type { Reader } from '../reader.js'
import type { ClusterObjects } from '../surroundings.js'
import type { Cause } from './cause.js'

export const SERVICE_ACCOUNT = ['spec', 'serviceAccount']

export async function accountCauses(reader: Reader, build: OpenShiftBuild, namespace: string): Promise<Cause[]> {
  if (!hasPod(build)) return []
  const name = build.spec.serviceAccount || 'builder'
  if ((await reader.get('ServiceAccount', namespace, name, 'a missing one may go unreported')) !== null) return []
  const keep = (item: object): string => metadataOf(item).name
  const others = await reader.list('ServiceAccount', namespace, { accept: METADATA_LIST, keep, loss: undefined })
  const remedy =
    name === 'builder'
      ? 'OpenShift makes that one in every project: ask the platform team why it has not, or name another.'
      : 'Create it, or leave the field out to use "builder".'
  return [
    {
      id: 'service-account-missing',
      path: SERVICE_ACCOUNT,
      problem: `Namespace ${quote(namespace)} has no service account ${quote(name)}, and no build pod is made without it.${didYouMean(name, others ?? [], quote)}`,
      remedy,
      isSymptom: true,
    },
  ]
}

async function awaitedImage(surroundings: ClusterObjects, use: StreamUse): Promise<Cause[]> {
  const { namespace, stream: name, tag, path } = use
  if (!tag || !isSubdomain(namespace)) return []
  const stream = (await surroundings.streamsIn(namespace))?.find((each) => metadataOf(each).name === name)
  const holds = recordsAt(stream, 'status', 'tags').some((held) => held.tag === tag && listOf(held.items).length > 0)
  if (!stream || holds) return []
  const maker = (await surroundings.configsIn(namespace)).find((config) => {
    const pushed = pushedTag(decodeObject(config, 'BuildConfig'), namespace)
    return pushed && tagId(pushed) === tagId(use)
  })
  const common = { id: 'image-awaited', path, isSymptom: true }
  const problem = `The tag ${quote(`${name}:${tag}`)} holds no image yet, and the build cannot start without one.`
  if (!maker) {
    const remedy = `Its import may still be under way: see "oc describe imagestream ${name} -n ${namespace}".`
    return [{ ...common, severity: 'warning', problem, remedy }]
  }
  const other = metadataOf(maker).name
  return [
    {
      ...common,
      problem,
      remedy: `BuildConfig ${other} is to push it: run "buildgate why bc/${other} -n ${namespace}".`,
    },
  ]
}

export async function imageCauses(
  surroundings: ClusterObjects,
  build: OpenShiftBuild,
  namespace: string,
): Promise<Cause[]> {
  const causes: Cause[] = []
  for (const use of streamUses(build, [], namespace))
    if (use.role === 'from') causes.push(...(await awaitedImage(surroundings, use)))
  return causes
}
