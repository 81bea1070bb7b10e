import { isGlob } from '../../model/context/glob.js'
import type { Copy, Run, Stage } from '../../model/dockerfile/stage.js'
import { lineageOf } from '../../model/dockerfile/stage.js'
import { volumeMountsOf } from '../../model/files/volume-mounts.js'
import { overlaps } from '../../model/unix-path.js'
import { inline } from '../examples.js'
import { atStep } from '../locations.js'
import { defineRule } from '../rule.js'
import type { SubjectWith } from '../subject.js'

type OwnSubject = SubjectWith<'dockerfile'>

function startsEmpty(stage: Stage | undefined): boolean {
  const { replacedBy, value } = stage?.base ?? {}
  if (replacedBy) return replacedBy.isPullSpec && replacedBy.value === 'scratch'
  return value?.isKnown === true && value.text === 'scratch'
}

/** A file that is copied to the top keeps its name, and a folder may bring anything. */
function mayBringShell({ step, from, sources, destination }: Copy, { context }: OwnSubject): boolean {
  if (!destination || step.keyword === 'ADD') return true
  if (destination !== '/') return overlaps(destination, '/bin/sh')
  return sources.some(({ value }) => {
    const found = from || !value.isKnown || isGlob(value.text) ? undefined : context?.source(value.text)
    return found?.state !== 'present' || found.isFolder
  })
}

function mayFindProgram({ step, order, hasOwnShell }: Run, lineage: Stage[], subject: OwnSubject): boolean {
  const stages = new Set(lineage)
  const copies = subject.dockerfile.run.copies.filter((copy) => copy.order < order && stages.has(copy.stage))
  const folders = volumeMountsOf(subject.volumes).map(({ folder }) => folder)
  if (step.json || hasOwnShell) return copies.length + folders.length > 0
  return folders.some((folder) => overlaps(folder, '/bin/sh')) || copies.some((copy) => mayBringShell(copy, subject))
}

export default defineRule({
  id: 'run-without-shell',
  severity: 'error',
  needs: ['dockerfile'],
  summary: 'A RUN or the post-commit hook has nothing to run it',
  reason: 'The image "scratch" is empty. A RUN needs /bin/sh, or in its JSON form the program that it names.',
  example: {
    of: 'spec',
    wrong: inline('FROM scratch\nCOPY Dockerfile /app', 'postCommit: {script: /app --version}'),
    right: inline('FROM scratch\nCOPY Dockerfile /app'),
  },
  check(subject, report) {
    const { dockerfile } = subject
    const seen = new Set<Stage>()
    for (const run of dockerfile.run.runs) {
      const { step, stage, mounts } = run
      // What the first RUN leaves behind is not known.
      const lineage = seen.has(stage) ? [] : lineageOf(stage)
      const isFirst = lineage.length > 0 && !lineage.some((above) => seen.has(above))
      seen.add(stage)
      if (!isFirst || mounts.length > 0 || !startsEmpty(lineage.at(-1)) || mayFindProgram(run, lineage, subject))
        continue
      const problem = `The stage starts from "scratch", and nothing gives it ${step.json ? 'a program' : '/bin/sh'} to run this with, so the build would fail.`
      const remedy =
        step.origin === 'postCommit'
          ? 'Remove postCommit, and test in an earlier stage.'
          : 'Run it in an earlier stage, and COPY the result.'
      report(atStep(dockerfile, step, { key: '"scratch"', problem, remedy }))
    }
  },
})
