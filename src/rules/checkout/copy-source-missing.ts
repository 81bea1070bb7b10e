import { posix } from 'node:path'
import { quote } from '../../common/text.js'
import { rooted } from '../../model/context/context.js'
import {
  type ContextSource,
  contextCopies,
  existsAt,
  inputHint,
  missingSourceOf,
  nearMiss,
  withoutContextDir,
} from '../../model/context/copy-sources.js'
import { isGlob } from '../../model/context/glob.js'
import { imageHint } from '../../model/context/image-hint.js'
import type { TreeEntry } from '../../model/context/tree.js'
import { dockerfilePathOf } from '../../model/dockerfile/final.js'
import { foldIn } from '../../model/dockerfile/folded-lines.js'
import { mountOver, volumeMountsOf } from '../../model/files/volume-mounts.js'
import { BASE, fromGit } from '../examples.js'
import { atStep } from '../locations.js'
import { defineRule } from '../rule.js'
import type { SubjectWith } from '../subject.js'
import { NO_CLONE } from '../wording.js'

type OwnSubject = SubjectWith<'dockerfile' | 'context' | 'build'>

function remedyFor(
  { copy, path }: ContextSource,
  absence: Extract<TreeEntry, { state: 'absent' }>,
  subject: OwnSubject,
): string {
  const { context, build, dockerfile } = subject
  const fold = foldIn(dockerfile, copy.step)
  if (fold) return fold.remedy
  const hint = inputHint(path, context, subject.keysOf) ?? imageHint(path, context)
  if (hint) return hint
  if (!context.hasClone) return NO_CLONE
  const shorter = withoutContextDir(context, path)
  if (shorter)
    return `Paths start at contextDir: write ${quote(shorter)}, or build from the top with ${build.fieldNames.dockerfilePath}.`
  const beside = posix.join(posix.dirname(dockerfilePathOf(build)), path)
  if (context.source(beside).state === 'present')
    return `Paths start at contextDir, not at the Dockerfile: write ${quote(beside)}, or make its folder the contextDir.`
  const full = `${context.contextDir}${rooted(path)}`
  if (existsAt(context, path) || existsAt(context, `${context.contextDir}/${path}`))
    return `It lies outside contextDir, where no COPY can reach: build from a folder above, with ${build.fieldNames.dockerfilePath}.`
  return nearMiss(context, absence, full) ?? 'Commit it, make it in an earlier stage, or correct the path.'
}

export default defineRule({
  id: 'copy-source-missing',
  severity: 'error',
  needs: ['dockerfile', 'context', 'build'],
  summary: 'A COPY or an ADD names what the builder will not have',
  reason:
    'The builder has a fresh clone, less what .dockerignore leaves out, and the inputs. Paths start at contextDir, not at the Dockerfile.',
  example: fromGit('strategy:\n  dockerStrategy: {dockerfilePath: web/Dockerfile}', '  contextDir: web', {
    'web/Dockerfile': `${BASE}\nCOPY app.js /app/`,
    'web/app.js': 'start()',
  }),
  check(subject, report) {
    const { dockerfile, context, volumes } = subject
    const mounts = volumeMountsOf(volumes)
    for (const copy of contextCopies(dockerfile)) {
      const missing = missingSourceOf(copy, context)
      if (!missing || mountOver(mounts, rooted(missing.path)) || context.mayBeUploaded(missing.path)) continue
      const { part, path, absence } = missing
      const cause =
        absence.state === 'excluded'
          ? `which ${quote(absence.pattern)} in ${absence.ignoreFile} leaves out`
          : isGlob(path)
            ? 'which matches nothing in the context'
            : 'which the context lacks'
      const problem = `${copy.step.keyword} needs ${quote(path)}, ${cause}, so the build would fail.`
      const remedy =
        absence.state === 'excluded'
          ? `Add ${quote(`!${rooted(path).slice(1)}`)} at the end of ${absence.ignoreFile}.`
          : remedyFor(missing, absence, subject)
      const key = `${copy.step.keyword} ${quote(path)}${absence.state === 'excluded' ? ` ${quote(absence.pattern)}` : ''}`
      report(atStep(dockerfile, copy.step, { key, part, problem, remedy }))
    }
  },
})
