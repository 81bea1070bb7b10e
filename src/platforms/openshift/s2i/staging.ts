// The build context that S2I makes for its Dockerfile: the scripts, the source and the inputs.

import type { Input } from '../../../model/description.js'
import { cleanPath } from '../../../model/unix-path.js'
import { isDownloadable, shutsOutSource } from './scripts-url.js'
import type { S2iSource, ScriptName, SourceScript } from './source.js'
import { SCRIPT_NAMES } from './source.js'

export const STAGED_SCRIPTS = 'upload/scripts'
export const STAGED_SOURCE = 'upload/src'

/** The builder never tells S2I the image's WORKDIR. */
const INPUT_BASE = '/opt/app-root/src'

/** It goes to `STAGED_SCRIPTS/name`, with mode 0755. One from the source is moved there. */
export type StagedScript = { name: ScriptName } & ({ from: 'url' } | ({ from: 'source' } & SourceScript))

export interface StagedInput {
  input: Input
  /** Its folder in the build context. It holds `dataFolder/KEY`, the link `..data` to that folder, and `KEY` as a link to `..data/KEY`. */
  staged: string
  dataFolder: string
  /** Its folder in the image. */
  destination: string
  /** Undefined where they are not known. */
  keys: string[] | undefined
}

/** The content of contextDir goes to `STAGED_SOURCE`, with links kept as links. These paths are from contextDir. */
export interface StagedSource {
  omitted: string[]
  /** Files that arrive with no content. */
  emptied: string[]
}

export interface Staging {
  scripts: StagedScript[]
  /** Undefined where the source is not known. */
  source: StagedSource | undefined
  /** Secrets, then ConfigMaps. */
  inputs: StagedInput[]
}

export function stagedScripts(url: string, source: S2iSource | undefined, downloaded: ScriptName[]): StagedScript[] {
  if (shutsOutSource(url)) return []
  return SCRIPT_NAMES.flatMap((name): StagedScript[] => {
    if (isDownloadable(url) && downloaded.includes(name)) return [{ name, from: 'url' }]
    const script = source?.script(name)
    return script ? [{ name, from: 'source', ...script }] : []
  })
}

export function stagedSource({ ignore, keepsEmptyFiles }: S2iSource, scripts: StagedScript[]): StagedSource {
  const moved = scripts.flatMap((script) => (script.from === 'source' ? script.path : []))
  const staged: StagedSource = { omitted: [...moved], emptied: [] }
  for (const [path, { isFolder }] of ignore.matches) {
    if (ignore.covering(path)?.path !== path || moved.includes(path)) continue
    staged[keepsEmptyFiles && !isFolder ? 'emptied' : 'omitted'].push(path)
  }
  return staged
}

export function stagedInput(input: Input, index: number, keys: string[] | undefined): StagedInput {
  const { type, name, destinationDir, folder } = input
  return {
    input,
    staged: `upload/injections/var/run/${type === 'Secret' ? 'secrets' : 'configs'}/openshift.io/build/${name}`,
    // The kubelet names it by the time, so no two inputs share it.
    dataFolder: `..2000_01_01_00_00_00.${index}`,
    destination: cleanPath(destinationDir.startsWith('/') ? destinationDir : `${INPUT_BASE}/${folder}`),
    keys,
  }
}
