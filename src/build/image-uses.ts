// Every image that a build pulls, with the field that names it.
import type { Path } from '../common/path.js'
import { type DecodedBuild, SOURCE } from './build.js'
import { type DockerfileImage, dockerfileImages } from './dockerfile/images.js'
import type { Span } from './dockerfile/instructions.js'
import { cleanPath } from './unix-path.js'

export const DOCKERFILE: Path = [...SOURCE, 'dockerfile']

export interface ImageUse {
  path: Path
  written: string
  /** Absent where the manifest does not say which image it is. */
  reference: string | undefined
  /** Its place in the Dockerfile, if it is named there. */
  span?: Span
  /** Whether it is named in a Dockerfile from the checkout, and not in the manifest. */
  inCheckout?: boolean
  /** Whether a patch of the Build can put another image in its place. */
  isRewritable: boolean
}

/** The Dockerfile's path from the context folder. */
export function dockerfilePathOf({ strategy }: DecodedBuild): string {
  const path = cleanPath(strategy?.options.dockerfilePath ?? '')
  return path === '.' ? 'Dockerfile' : path
}

/** The inline Dockerfile, if it is the one that the build reads. */
export const inlineDockerfile = (build: DecodedBuild): string | undefined =>
  build.strategy?.type === 'Docker' && dockerfilePathOf(build) === 'Dockerfile' ? build.source.dockerfile : undefined

export function imagesInDockerfile({ source, strategy }: DecodedBuild, dockerfile: string): DockerfileImage[] {
  const given = strategy?.options.buildArgs ?? []
  return dockerfileImages(dockerfile, {
    buildArgs: new Map(
      given.map(({ name = '', value = '', valueFrom }) => [name, valueFrom && !value ? undefined : value]),
    ),
    aliases: new Set(source.images?.flatMap((image) => image.as ?? [])),
    replacesFinal: strategy?.from !== undefined,
  })
}

function usesInFields({ kind, source, strategy }: DecodedBuild): ImageUse[] {
  const references = (source.images ?? []).map(({ from }, index) => ({ from, path: [...SOURCE, 'images', index] }))
  if (strategy) references.unshift({ from: strategy.from, path: [...strategy.path] })
  const uses: ImageUse[] = []
  for (const { from, path } of references) {
    const isImage = from?.kind === 'DockerImage'
    // OpenShift resolves a BuildConfig's image streams when it makes the Build, which is judged in its turn.
    if (!from?.name || (isImage ? from.name === 'scratch' : kind === 'BuildConfig')) continue
    const reference = isImage ? from.name : undefined
    uses.push({ path: [...path, 'from', 'name'], written: from.name, reference, isRewritable: true })
  }
  return uses
}

/** `checkedOut` is the Dockerfile from the build's repository, where the caller has it. */
export function imageUses(build: DecodedBuild, checkedOut?: string): ImageUse[] {
  const { strategy } = build
  const uses = usesInFields(build)
  const inline = inlineDockerfile(build)
  const inCheckout = inline === undefined
  for (const { start, end, written, reference, use } of imagesInDockerfile(build, inline ?? checkedOut ?? '')) {
    if (use === 'final' || use === 'alias') continue
    const path = inCheckout ? [...(strategy?.path ?? []), 'dockerfilePath'] : DOCKERFILE
    uses.push({
      path,
      written,
      reference,
      span: { start, end },
      inCheckout,
      isRewritable: !inCheckout && use === 'image',
    })
  }
  return uses
}
