// The pull spec of each image that a manifest names as an ImageStreamTag or ImageStreamImage.

import { listOf, recordOf, textOf } from '../../common/json.js'
import { formatPath } from '../../common/path.js'
import type { BuildPlan } from '../../engine/plan.js'
import type { ImageField } from '../../model/description.js'
import { type StreamUse, streamUses } from '../../platforms/openshift/image-streams.js'
import { objectsNamed, type Suppliers } from './data.js'

const MOST_ALIASES = 10

/** An ImageStream in the files says where a tag is imported from, perhaps by way of its other tags. */
function importedImage(suppliers: Suppliers, { stream, namespace, tag }: StreamUse): string | undefined {
  const [found] = objectsNamed(suppliers, 'ImageStream', stream, namespace)
  if (!found || tag === undefined || found.object.unknown.some(([top]) => top === 'spec')) return undefined
  const tags = listOf(recordOf(found.object.value.spec).tags).map(recordOf)
  for (let [name, aliases] = [tag || 'latest', 0]; aliases < MOST_ALIASES; aliases++) {
    const from = recordOf(tags.find((each) => each.name === name)?.from)
    if (from.kind === 'DockerImage') return textOf(from.name) || undefined
    if (from.kind !== 'ImageStreamTag') break
    name = textOf(from.name).replace(`${stream}:`, '')
  }
  return undefined
}

/** A string says why it is missing. The cluster comes before the files, since it knows the very image. */
export async function findImage(
  suppliers: Suppliers,
  plan: BuildPlan,
  field: ImageField,
): Promise<{ pullSpec: string } | string> {
  const given = field.isPullSpec ? field.value : suppliers.images.get(field.value)
  if (given !== undefined) return { pullSpec: given }
  const uses = plan.openshift ? streamUses(plan.openshift, [], suppliers.namespace) : []
  const use = uses.find(({ path }) => formatPath([...path, 'name']) === formatPath(field.path))
  if (!use) return 'its kind is not one that OpenShift resolves'
  const live = await suppliers.cluster?.image(use, field)
  if (typeof live === 'object') return live
  const imported = importedImage(suppliers, use)
  return imported ? { pullSpec: imported } : (live ?? 'no ImageStream in the files imports it')
}
