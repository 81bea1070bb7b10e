// What several rules about Source builds say.

import { quote } from '../common/text.js'
import type { BuildFiles } from '../model/files/build-files.js'
import type { Problem } from '../model/problem.js'
import { isAtOrBelow } from '../model/unix-path.js'
import { DESTINATION_LABEL } from '../platforms/openshift/s2i/builder-image.js'
import type { ChownClash } from '../platforms/openshift/s2i/chown.js'
import { SCRIPTS } from '../platforms/openshift/s2i/dockerfile.js'
import type { RemovedSecret } from '../platforms/openshift/s2i/removed-secrets.js'
import { atUse } from './locations.js'
import { commandOf } from './wording.js'

export const USE_LF = 'Save it with LF line ends, and keep them so with ".s2i/bin/* text eol=lf" in .gitattributes.'

/** The text before a line's "=" is not quoted, since it may be a part of some value. */
export const nameWithSpace = (name: string): string =>
  /^export\s/.test(name) ? 'S2I takes "export" as a part of the name' : 'The name before "=" has a space in it'

export const WRITE_ASSIGNMENT = 'Write only NAME=value, and start a comment with "#" in the first column.'

export function chownProblem({ path, mountedAt, folder, content, isCertain }: ChownClash): Problem {
  const isInput = typeof content === 'object'
  const copied = isInput ? `${content.type} ${quote(content.name)}` : `the ${content}`
  const condition = isCertain ? '' : `Unless the builder image sets ${DESTINATION_LABEL}, `
  const fault = isAtOrBelow(mountedAt, folder) ? 'is read-only' : 'hides that folder'
  return {
    path,
    key: mountedAt,
    dependsOn: [isInput ? [...content.path, 'destinationDir'] : SCRIPTS],
    problem: `${condition}S2I copies ${copied} to ${quote(folder)} and runs "chown -R" there. The volume at ${quote(mountedAt)} ${fault}, so the build would fail.`,
    remedy: isInput
      ? 'Give the input a destinationDir that does not overlap the volume, or mount the volume elsewhere.'
      : 'Mount the volume elsewhere, such as under /run, and name that path in a variable or in your assemble script.',
  }
}

export function removalProblem(files: BuildFiles, { use, input, isCertain }: RemovedSecret): Problem {
  const [verb, outcome] = isCertain
    ? ['takes', 'so the build would fail']
    : ['may take', 'and fails the build if one is gone']
  return atUse(files, use, {
    key: input.name,
    problem: `${commandOf(use)} ${verb} a file of Secret ${quote(input.name)} away, at ${quote(use.path)}. S2I deletes those files itself after assemble, ${outcome}.`,
    remedy: "Leave the Secret's files where they are, or mount it as a build volume instead.",
  })
}
