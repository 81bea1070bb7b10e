// What a stage starts with. Of most base images, only the folders that every Linux has are known.

import type { Stage } from '../dockerfile/stage.js'
import { textIfKnown } from '../dockerfile/words.js'
import { ABSENT, type Entry, type FileSource, FOLDER } from './entry.js'
import { BASE_WORKDIR, HOME } from './paths.js'

export interface BaseImage {
  files: FileSource
  workdir: string
  home: string
  /** Undefined where it is not known. */
  user: string | undefined
}

const USUAL_FOLDER = /^(\/(tmp|etc|opt|root|home|mnt|srv|var|run|usr|(usr\/(local\/)?)?s?bin)?|\$HOME|\$PWD(#\d+)?)$/
const IN_BASE: Entry = { kind: 'unknown', origin: { type: 'base' } }
const FOLDER_IN_BASE: Entry = { ...IN_BASE, kind: 'folder' }

export const ANY_IMAGE: BaseImage = {
  files: { at: (path) => (USUAL_FOLDER.test(path) ? FOLDER_IN_BASE : IN_BASE) },
  workdir: BASE_WORKDIR,
  home: HOME,
  user: undefined,
}

const SCRATCH: BaseImage = {
  files: { at: (path) => (path === '/' ? FOLDER : ABSENT) },
  workdir: '/',
  home: HOME,
  user: '0',
}

const OFFICIAL_NODE = /^(docker\.io\/)?(library\/)?node(:(?!.*onbuild)|@|$)/
const NPM_FILE = /^(?!\/opt\/yarn|.*node_modules).*\/(package|package-lock|npm-shrinkwrap)\.json$/

/** A stock image holds no application. */
const inStockImage = (path: string): Entry => (NPM_FILE.test(path) ? ABSENT : ANY_IMAGE.files.at(path))
const NODE: BaseImage = { ...ANY_IMAGE, files: { at: inStockImage } }

const APP_ROOT = '/opt/app-root/src'
const RED_HAT_BUILDER =
  /^registry\.(access\.redhat\.com|redhat\.io)\/(ubi|rhel)\d+\/(nodejs|python|ruby|php|perl)-\d+(-minimal)?([:@]|$)/
export const S2I_BUILDER: BaseImage = {
  files: { at: (path) => (path === APP_ROOT ? FOLDER_IN_BASE : inStockImage(path)) },
  workdir: APP_ROOT,
  home: APP_ROOT,
  user: '1001',
}

/** The pull spec that a stage starts from, where that is known. */
export function baseNameOf({ base }: Stage): string | undefined {
  if (base?.replacedBy) return base.replacedBy.isPullSpec ? base.replacedBy.value : undefined
  return base && textIfKnown(base.value)
}

export const baseImageOf = (stage: Stage): BaseImage => imageNamed(baseNameOf(stage) ?? '')

export function imageNamed(name: string): BaseImage {
  if (name === 'scratch') return SCRATCH
  return RED_HAT_BUILDER.test(name) ? S2I_BUILDER : OFFICIAL_NODE.test(name) ? NODE : ANY_IMAGE
}
