// The images that a build takes from other BuildConfigs around it.

import type { Path } from '../../common/path.js'
import type { FinalDockerfile } from '../../model/dockerfile/final.js'
import { lineageOf } from '../../model/dockerfile/stage.js'
import { ANY_IMAGE, type BaseImage } from '../../model/files/base-images.js'
import type { BuildFiles } from '../../model/files/build-files.js'
import type { Entry } from '../../model/files/entry.js'
import type { StageState } from '../../model/files/stage-state.js'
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

/** The maker's last stage, where its steps were followed. Its ONBUILD steps would change the files of the next build. */
export function lastStageOf(link: ChainLink | undefined): StageState | undefined {
  const image = link?.making().files?.image
  return image && lineageOf(image.stage).every(({ triggers }) => triggers.length === 0) ? image : undefined
}

/** That stage, for the next build to start from. A tag may hold an older image, so no fault of a file is carried over. */
export function madeImageOf(link: ChainLink | undefined): BaseImage | undefined {
  const image = lastStageOf(link)
  if (!image) return undefined
  const at = (path: string): Entry => {
    const { kind } = image.files.at(path)
    if (kind === 'file') return { kind }
    return { kind: kind === 'folder' ? kind : 'unknown', origin: { type: 'base' } }
  }
  const known = (path: string | undefined): string | undefined => (path?.startsWith('/') ? path : undefined)
  return {
    files: { at },
    workdir: known(image.workdir) ?? ANY_IMAGE.workdir,
    home: known(image.variable('HOME').text) ?? ANY_IMAGE.home,
    user: image.user,
  }
}
