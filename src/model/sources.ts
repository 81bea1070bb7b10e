// What a build is made from, as far as is known: its context and its Dockerfile.

import { posix } from 'node:path'
import type { Path } from '../common/path.js'
import type { Checkout } from './context/context.js'
import { BuildContext, contextOf } from './context/context.js'
import type { BuildDescription } from './description.js'
import type { FinalDockerfile } from './dockerfile/final.js'
import { finalDockerfile, inlineDockerfile } from './dockerfile/final.js'
import type { KeysOf } from './neighbours/known-data.js'

export interface Sources {
  context?: BuildContext
  /** Whatever is known of it, which is enough to list its images. */
  dockerfile?: FinalDockerfile
  /** Whether `dockerfile` is surely, and wholly, what will be built. */
  isCertain: boolean
  /** Whether the checkout has a Dockerfile that could not be read. */
  isUnreadable: boolean
}

export interface SourceKnowledge {
  checkout?: Checkout
  keysOf?: KeysOf
  /** Present for a manifest in a file, which may hold placeholders. */
  isUnknown?(path: Path): boolean
}

function isReplacedByInput({ source }: BuildDescription, path: string, { keysOf }: SourceKnowledge): boolean {
  const { dir, base } = posix.parse(path)
  return source.inputs.some(({ type, name, folder }) => folder === (dir || '.') && keysOf?.(type, name)?.has(base))
}

export function sourcesOf(build: BuildDescription, knowledge: SourceKnowledge = {}): Sources {
  const { checkout, isUnknown } = knowledge
  const context = contextOf(build, checkout, isUnknown)
  if (!build.dockerfile || isUnknown?.(build.dockerfile.file.path))
    return { context, isCertain: false, isUnreadable: false }
  // An upload is often the checkout, which is enough for the image policy and too little for an error.
  const upload = build.source.isUpload && checkout?.cloneOf(build)
  const path = build.dockerfile.file.value
  const home = inlineDockerfile(build) ? undefined : upload ? new BuildContext(build, upload) : context
  const file = home?.read(path)
  const dockerfile = finalDockerfile(build, { file, isUnknown })
  const isCertain =
    build.isWellFormed &&
    !(file && upload) &&
    // buildah runs a file with this ending through the C preprocessor.
    !path.endsWith('.in') &&
    dockerfile?.limit === undefined &&
    dockerfile?.isPartial === false &&
    !isReplacedByInput(build, path, knowledge)
  const isMissing = !upload && (home?.folder.state === 'absent' || home?.file(path).state === 'absent')
  return { context, dockerfile, isCertain, isUnreadable: home?.hasClone === true && !file && !isMissing }
}
