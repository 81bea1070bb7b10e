// What rules are told of a Source build. Each part is worked out when first asked for.

import type { BuildContext } from '../../../model/context/context.js'
import { hasCrlfInterpreter } from '../../../model/context/scripts.js'
import { entryAt, type SourceFile } from '../../../model/context/tree.js'
import type { BuildFiles } from '../../../model/files/build-files.js'
import type { KeysOf } from '../../../model/neighbours/known-data.js'
import type { OpenShiftBuild } from '../object.js'
import { type S2iDockerfile, s2iDockerfile } from './dockerfile.js'
import { ENVIRONMENT_FILE } from './environment.js'
import { filesOf } from './files.js'
import { type BuilderKnowledge, NamedBuilder } from './named-builder.js'
import { IGNORE_FILE } from './s2iignore.js'
import { shutsOutSource } from './scripts-url.js'
import { S2iSource, SCRIPT_FOLDERS, type ScriptName, type SourceScript } from './source.js'

export interface S2iKnowledge extends BuilderKnowledge {
  openshift: OpenShiftBuild
  context: BuildContext | undefined
  keysOf: KeysOf
}

const OWN_PATHS = [...SCRIPT_FOLDERS, ENVIRONMENT_FILE, IGNORE_FILE]

function sourceIn(context: BuildContext | undefined): S2iSource | 'unreadable' | undefined {
  if (!context?.hasClone || context.folder.state !== 'present' || !context.folder.isFolder) return undefined
  // A source image or an upload may bring other files than the repository has.
  if (OWN_PATHS.some((path) => context.mayComeFromImage(path) || context.mayBeUploaded(path))) return undefined
  const folder = context.folder.path
  const isUnreadable = (path: string): boolean => {
    const entry = entryAt(context.tree, folder, path, folder)
    return entry.state === 'unknown' || (entry.state === 'present' && !entry.isFolder && !context.read(path))
  }
  if (OWN_PATHS.some(isUnreadable)) return 'unreadable'
  const source = new S2iSource(context.tree, folder)
  return source.ignore.isBeyondLimit ? 'unreadable' : source
}

export class S2iBuild {
  /** Undefined unless S2I's own files in the source are all known. */
  readonly source: S2iSource | undefined
  readonly isSourceUnreadable: boolean
  /** The strategy's `scripts`. */
  readonly scriptsUrl: string
  readonly builder: NamedBuilder
  readonly #known: S2iKnowledge
  #dockerfile: S2iDockerfile | undefined
  #files: BuildFiles | undefined

  constructor(known: S2iKnowledge) {
    this.#known = known
    this.builder = new NamedBuilder(known)
    const source = sourceIn(known.context)
    this.source = source === 'unreadable' ? undefined : source
    this.isSourceUnreadable = source === 'unreadable'
    this.scriptsUrl = known.openshift.strategy?.options.scripts ?? ''
  }

  get dockerfile(): S2iDockerfile {
    const { keysOf } = this.#known
    this.#dockerfile ??= s2iDockerfile(this.#known, {
      source: this.source,
      builder: this.builder.image,
      keysOf: ({ type, name }) => keysOf(type, name)?.named,
    })
    return this.#dockerfile
  }

  get files(): BuildFiles | undefined {
    this.#files ??= filesOf(this, this.#known)
    return this.#files
  }

  /** A script of the source that the build uses, since no `scripts` URL can take its place. */
  ownScript(name: ScriptName): SourceScript | undefined {
    const script = this.source && this.dockerfile.scripts.find((staged) => staged.name === name)
    return script?.from === 'source' ? script : undefined
  }

  /** The source's own script, if its line ends keep it from starting. */
  scriptWithCrlf(name: ScriptName): { path: string; file: SourceFile } | undefined {
    const { path = '', file } = this.ownScript(name) ?? {}
    return file && hasCrlfInterpreter(file) && this.source?.keepsCrlf(path) ? { path, file } : undefined
  }

  /** Whether the builder image has to have the script. Undefined where the source, which may have it, is not known. */
  needsFromImage(name: ScriptName): boolean | undefined {
    if (this.dockerfile.scripts.some((staged) => staged.name === name)) return false
    return this.source || shutsOutSource(this.scriptsUrl) || this.#known.context?.hasClone === false ? true : undefined
  }
}
