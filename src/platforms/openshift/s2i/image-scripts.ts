// Whether the scripts of a builder image can run, where another BuildConfig makes that image.

import { hasCrlfInterpreter } from '../../../model/context/scripts.js'
import { lineageOf } from '../../../model/dockerfile/stage.js'
import { baseNameOf } from '../../../model/files/base-images.js'
import { isUntouched } from '../../../model/files/entry.js'
import { inFolder, nameOf } from '../../../model/files/paths.js'
import type { StageState } from '../../../model/files/stage-state.js'
import { MOST_INPUTS } from '../../../model/limits.js'
import { lastStageOf } from '../chain.js'
import type { S2iBuild } from './analysis.js'
import { SCRIPTS_LABEL } from './builder-image.js'
import { isPlainImage } from './known-builders.js'
import { folderInImage } from './scripts-url.js'
import type { ScriptName } from './source.js'

/** `path` is where S2I looks for the script. */
export type ImageScriptFault = { path: string } & (
  | { fault: 'mode' | 'crlf'; inRepository: string | undefined }
  | { fault: 'missing'; foundAt: string | undefined }
)

const USUAL_FOLDERS = ['', 'bin/', 's2i/bin/', '.s2i/bin/']

/** Where a COPY has put a file of that name. */
function copiedTo(name: ScriptName, image: StageState, { builder }: S2iBuild): string | undefined {
  const copies = builder.link?.making().dockerfile?.run.copies.slice(-MOST_INPUTS) ?? []
  return copies
    .flatMap(({ destination: to }) => (to ? [to, ...USUAL_FOLDERS.map((folder) => inFolder(to, folder + name))] : []))
    .find((path) => nameOf(path) === name && image.files.at(path).kind === 'file')
}

/** Any base image but a plain one may bring the scripts, and the label that names their folder. */
function absenceOf(
  name: ScriptName,
  image: StageState,
  s2i: S2iBuild,
  isFolderNamed: boolean,
): ImageScriptFault | undefined {
  const path = s2i.dockerfile.scriptPaths[name]
  const base = baseNameOf(lineageOf(image.stage).at(-1) ?? image.stage) ?? ''
  const isPlain = base === 'scratch' || isPlainImage(base)
  const foundAt = isFolderNamed || isPlain ? copiedTo(name, image, s2i) : undefined
  const isMissing = foundAt !== undefined || (isPlain && isUntouched(image.files.follow(path).entry))
  return isMissing ? { path, fault: 'missing', foundAt } : undefined
}

export function imageScriptFault(s2i: S2iBuild, name: ScriptName): ImageScriptFault | undefined {
  const { link, image: config } = s2i.builder
  const image = s2i.needsFromImage(name) === false ? undefined : lastStageOf(link)
  const url = s2i.scriptsUrl || config?.labels[SCRIPTS_LABEL]
  const isElsewhere = url ? folderInImage(url) === undefined : SCRIPTS_LABEL in (config?.labels ?? {})
  if (!image || isElsewhere) return undefined

  const path = s2i.dockerfile.scriptPaths[name]
  const { entry } = image.files.follow(path)
  if (entry.kind === 'file') {
    const inRepository = entry.origin?.type === 'context' ? entry.origin.path : undefined
    if (entry.isExecutable === false) return { path, fault: 'mode', inRepository }
    return hasCrlfInterpreter({ text: entry.text?.() ?? '' }) ? { path, fault: 'crlf', inRepository } : undefined
  }
  return absenceOf(name, image, s2i, Boolean(url))
}
