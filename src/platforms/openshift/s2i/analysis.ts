// What rules are told of a Source build. Each part is worked out when first asked for.

import type { BuildContext } from '../../../model/context/context.js'
import type { KeysOf } from '../../../model/neighbours/known-data.js'
import type { OpenShiftBuild } from '../object.js'
import { type S2iDockerfile, s2iDockerfile } from './dockerfile.js'
import { ENVIRONMENT_FILE } from './environment.js'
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

function sourceIn(context: BuildContext | undefined): S2iSource | undefined {
  if (!context?.hasClone || context.folder.state !== 'present' || !context.folder.isFolder) return undefined
  if (context.mayBeUploaded(IGNORE_FILE)) return undefined
  const isHidden = (path: string): boolean => {
    const entry = context.file(path)
    const isUnreadable = entry.state === 'present' && !entry.isFolder && !context.read(path)
    return isUnreadable || entry.state === 'unknown' || context.mayComeFromImage(path)
  }
  if (OWN_PATHS.some(isHidden)) return undefined
  const source = new S2iSource(context.tree, context.folder.path)
  return source.ignore.isBeyondLimit ? undefined : source
}

export class S2iBuild {
  /** Undefined unless S2I's own files in the source are all known. */
  readonly source: S2iSource | undefined
  /** The strategy's `scripts`. */
  readonly scriptsUrl: string
  readonly builder: NamedBuilder
  readonly #known: S2iKnowledge
  #dockerfile: S2iDockerfile | undefined

  constructor(known: S2iKnowledge) {
    this.#known = known
    this.builder = new NamedBuilder(known)
    this.source = sourceIn(known.context)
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

  /** A script of the source that the build uses, since no `scripts` URL can take its place. */
  ownScript(name: ScriptName): SourceScript | undefined {
    const script = this.source && this.dockerfile.scripts.find((staged) => staged.name === name)
    return script?.from === 'source' ? script : undefined
  }

  /** Whether the builder image has to have the script. Undefined where the source, which may have it, is not known. */
  needsFromImage(name: ScriptName): boolean | undefined {
    if (this.dockerfile.scripts.some((staged) => staged.name === name)) return false
    return this.source || shutsOutSource(this.scriptsUrl) || this.#known.context?.hasClone === false ? true : undefined
  }
}
