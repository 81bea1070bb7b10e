// The build context that S2I makes, as files that the COPY lines of its Dockerfile can take.

import { isGlob } from '../../../model/context/glob.js'
import { below, entryAt } from '../../../model/context/tree.js'
import { clonedText } from '../../../model/files/context-files.js'
import { ABSENT, type Entry, type FileSource, FOLDER, UNKNOWN_ENTRY } from '../../../model/files/entry.js'
import { folderOf, nameOf, restOf } from '../../../model/files/paths.js'
import { MOST_INPUTS } from '../../../model/limits.js'
import type { S2iBuild, S2iKnowledge } from './analysis.js'
import { SCRIPT_NAMES } from './source.js'
import { STAGED_SCRIPTS, STAGED_SOURCE } from './staging.js'

export function stagedFiles(s2i: S2iBuild, { context, keysOf }: S2iKnowledge): FileSource {
  const { source, dockerfile } = s2i
  const inputs = dockerfile.inputs.slice(0, MOST_INPUTS)

  /** `path` is from contextDir. */
  function inClone(path: string): Entry {
    if (!source || !context || isGlob(path) || context.mayComeFromImage(path)) return UNKNOWN_ENTRY
    const found = entryAt(source.tree, source.folder, path, source.folder)
    if (found.state === 'absent') return /^\.git(\/|$)/.test(path) ? UNKNOWN_ENTRY : ABSENT
    // S2I keeps a link as it is.
    if (found.state === 'unknown' || found.path !== below(source.folder, path)) return UNKNOWN_ENTRY
    const origin = { type: 'context', path: found.path } as const
    if (found.isFolder) return { kind: 'folder', origin }
    const text = (): string | undefined => clonedText(context, found.path)
    return { kind: 'file', origin, isExecutable: source.tree.isExecutable(found.path), text }
  }

  function inSource(path: string): Entry {
    if (dockerfile.scripts.some((script) => script.from === 'source' && script.path === path)) return ABSENT
    const ignored = source?.ignore.covering(path)
    if (!ignored) return inClone(path)
    return source?.keepsEmptyFiles && !ignored.isFolder ? UNKNOWN_ENTRY : ABSENT
  }

  function script(name: string): Entry {
    const known = SCRIPT_NAMES.find((own) => own === name)
    const own = known && s2i.ownScript(known)
    return own?.file ? { ...inClone(own.path), isExecutable: true } : UNKNOWN_ENTRY
  }

  function inInput(path: string): Entry {
    const input = inputs.find(({ staged }) => `/${staged}` === folderOf(path))?.input
    const keys = input && keysOf(input.type, input.name)
    if (!keys || nameOf(path).startsWith('..')) return UNKNOWN_ENTRY
    return keys.has(nameOf(path)) ? { kind: 'file', origin: { type: 'input', input } } : ABSENT
  }

  const folders = new Set([STAGED_SCRIPTS, STAGED_SOURCE, ...inputs.map(({ staged }) => staged)])
  return {
    at(path) {
      if (folders.has(path.slice(1))) return FOLDER
      const [ofSource, ofScripts] = [STAGED_SOURCE, STAGED_SCRIPTS].map((folder) => restOf(path, `/${folder}`))
      return ofSource ? inSource(ofSource) : ofScripts ? script(ofScripts) : inInput(path)
    },
  }
}
