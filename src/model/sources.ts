// What a build is made from, as far as a door knows: its context and its Dockerfile.
import { posix } from 'node:path'
import type { Path } from '../common/path.js'
import type { DecodedBuild } from './build.js'
import { BuildContext, type Checkout, contextOf } from './context/context.js'
import { dockerfilePathOf, type FinalDockerfile, finalDockerfile, inlineDockerfile } from './dockerfile/final.js'
import type { Neighbours } from './neighbours.js'

export interface Sources {
  context?: BuildContext
  /** Whatever is known of it, which is enough to list its images. */
  dockerfile?: FinalDockerfile
  /** Whether `dockerfile` is surely, and wholly, what will be built. */
  isCertain: boolean
  /** Whether the checkout has a Dockerfile that could not be read. */
  isUnreadable: boolean
}

export interface Surroundings {
  namespace: string
  checkout?: Checkout
  neighbours?: Neighbours
  /** Present for a manifest in a file, which may hold placeholders. */
  isUnknown?(path: Path): boolean
}

function isReplacedByInput(build: DecodedBuild, { neighbours, namespace }: Surroundings): boolean {
  const { dir, base } = posix.parse(dockerfilePathOf(build))
  return build.inputs.some(
    ({ type, name, folder }) => folder === (dir || '.') && neighbours?.keysOf(type, name, namespace)?.has(base),
  )
}

export function sourcesOf(build: DecodedBuild, around: Surroundings): Sources {
  const { strategy, strategies, mistyped, source } = build
  const { checkout, isUnknown } = around
  const isWellFormed =
    strategies.length === 1 && !mistyped.some(({ path }) => path[1] === 'source' || path[1] === 'strategy')
  const context = isWellFormed ? contextOf(build, checkout, isUnknown ?? (() => false)) : undefined
  if (strategy?.type !== 'Docker' || isUnknown?.([...strategy.path, 'dockerfilePath']))
    return { context, isCertain: false, isUnreadable: false }

  // An upload is often the checkout, which is enough for the image policy and too little for an error.
  const upload = source.binary && checkout?.cloneOf(build)
  const path = dockerfilePathOf(build)
  const home = inlineDockerfile(build) === undefined ? (upload ? new BuildContext(build, upload) : context) : undefined
  const file = home?.read(path)
  const dockerfile = finalDockerfile(build, { file, isUnknown })
  const isCertain =
    isWellFormed &&
    !(file && upload) &&
    // buildah runs a file with this ending through the C preprocessor.
    !path.endsWith('.in') &&
    dockerfile?.limit === undefined &&
    dockerfile?.isPartial === false &&
    !isReplacedByInput(build, around)
  const isMissing = !upload && (home?.folder.state === 'absent' || home?.file(path).state === 'absent')
  return { context, dockerfile, isCertain, isUnreadable: home?.hasClone === true && !file && !isMissing }
}
