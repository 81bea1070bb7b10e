// What the rules about Source-to-Image share: their examples, and how they point into S2I's files.

import type { SourceFile } from '../model/context/tree.js'
import type { ProblemLocation } from '../model/problem.js'
import { SOURCE } from '../platforms/openshift/object.js'
import type { FileLine } from '../platforms/openshift/s2i/file-lines.js'
import { fromGit } from './examples.js'
import type { Example } from './rule.js'

export const NODE_BUILDER = 'registry.access.redhat.com/ubi9/nodejs-22'

/** A Source strategy with these lines after its builder image. */
export const sourceStrategy = (more = '', builder = NODE_BUILDER): string =>
  `strategy:\n  sourceStrategy:\n    from: {kind: DockerImage, name: "${builder}"}${more && `\n${more.replace(/^/gm, '    ')}`}`

export const strategyExample = (wrong: string, right: string): Example => ({
  of: 'spec',
  wrong: sourceStrategy(wrong),
  right: sourceStrategy(right),
})

/** Two builds that differ in these fields of their source. */
export const inputsExample = (wrong: string, right: string): Example =>
  fromGit(`  ${wrong}\n${sourceStrategy()}`, `  ${right}\n${sourceStrategy()}`)

/** One build of the folder "wrong" and one of the folder "right", which hold these files. `more` follows contextDir. */
export function filesExample(
  wrong: Record<string, string>,
  right: Record<string, string>,
  more = sourceStrategy(),
): Example {
  const files = Object.entries({ wrong, right }).flatMap(([folder, own]) =>
    Object.entries(own).map(([path, text]) => [`${folder}/${path}`, text]),
  )
  return fromGit(`  contextDir: wrong\n${more}`, `  contextDir: right\n${more}`, Object.fromEntries(files))
}

export const atLine = ({ file, start, end }: Pick<FileLine, 'file' | 'start' | 'end'>): ProblemLocation => ({
  path: SOURCE,
  inFile: file,
  textOffset: start,
  textEnd: end,
})

export const atFirstLine = (file: SourceFile): ProblemLocation =>
  atLine({ file, start: 0, end: Math.max(file.text.search(/[\r\n]/), 0) })

export const USE_LF = 'Save it with LF line ends, and keep them so with ".s2i/bin/* text eol=lf" in .gitattributes.'

/** The text before a line's "=" is not quoted, since it may be a part of some value. */
export const nameWithSpace = (name: string): string =>
  /^export\s/.test(name) ? 'S2I takes "export" as a part of the name' : 'The name before "=" has a space in it'

export const WRITE_ASSIGNMENT = 'Write only NAME=value, and start a comment with "#" in the first column.'
