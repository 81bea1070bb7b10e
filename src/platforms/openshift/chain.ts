// The images that a build takes from other BuildConfigs around it.

import type { Path } from '../../common/path.js'
import type { FinalDockerfile } from '../../model/dockerfile/final.js'
import type { BuildFiles } from '../../model/files/build-files.js'
import { MOST_INPUTS } from '../../model/limits.js'
import type { Neighbours } from '../neighbours.js'
import { imageFields, type ReferenceField } from './image-streams.js'
import type { Maker } from './known-makers.js'
import { hasPod, type OpenShiftBuild } from './object.js'

/** What is known of how an image is made. */
export interface Making {
  dockerfile?: FinalDockerfile
  files?: BuildFiles
}

export interface ChainLink extends ReferenceField {
  maker: Maker
  making(): Making
}

export interface ChainKnowledge {
  openshift: OpenShiftBuild | undefined
  neighbours: Neighbours | undefined
  namespace: string
  isUnknown(path: Path): boolean
}

export function chainOf(
  { openshift, neighbours, namespace, isUnknown }: ChainKnowledge,
  analyseMaker: (object: unknown, unknown: Path[]) => Making,
): ChainLink[] {
  if (!openshift || !neighbours || !hasPod(openshift)) return []
  const used = imageFields(openshift, []).filter(({ role }) => role === 'from')
  return used.slice(0, MOST_INPUTS).flatMap((field) => {
    const maker = neighbours.makers.of(field, namespace, isUnknown)
    if (!maker || maker.name === openshift.metadata.name) return []
    let known: Making | undefined
    const making = (): Making => {
      const { name, spec, unknown } = maker
      known ??= spec ? analyseMaker({ metadata: { name }, spec: JSON.parse(spec) }, unknown) : {}
      return known
    }
    return { ...field, maker, making }
  })
}

/** The link of the strategy's own image: the builder, or the one that replaces the last FROM. */
export const baseLinkOf = (chain: ChainLink[]): ChainLink | undefined =>
  chain.find(({ path }) => path[1] === 'strategy')
