import { isGlob } from '../../model/context/glob.js'
import { type Copy, lineageOf, type Run, type Stage } from '../../model/dockerfile/stages.js'
import { overlaps } from '../../model/unix-path.js'
import { defineRule } from '../rule.js'
import type { Having } from '../subject.js'
import { atStep, inline } from '../support/dockerfile.js'
import { mountsOf } from '../support/volume-steps.js'

type Subject = Having<'dockerfile' | 'build' | 'volumes'>

function startsEmpty(stage: Stage | undefined, { build: { strategy } }: Subject): boolean {
  const { replacedBy, value } = stage?.base ?? {}
  if (replacedBy === 'from') return strategy?.from?.kind === 'DockerImage' && strategy.from.name === 'scratch'
  return !replacedBy && value?.isKnown === true && value.text === 'scratch'
}

/** A file that is copied to the top keeps its name, and a folder may bring anything. */
function mayBringShell({ step, from, sources, destination }: Copy, { context }: Subject): boolean {
  if (!destination || step.keyword === 'ADD') return true
  if (destination !== '/') return overlaps(destination, '/bin/sh')
  return sources.some(({ value }) => {
    const found = from || !value.isKnown || isGlob(value.text) ? undefined : context?.source(value.text)
    return found?.state !== 'present' || found.isFolder
  })
}

function mayFindProgram({ step, order, hasOwnShell }: Run, lineage: Stage[], subject: Subject): boolean {
  const stages = new Set(lineage)
  const copies = subject.dockerfile.run.copies.filter((copy) => copy.order < order && stages.has(copy.stage))
  const folders = mountsOf(subject.volumes).map(({ folder }) => folder)
  if (step.json || hasOwnShell) return copies.length + folders.length > 0
  return folders.some((folder) => overlaps(folder, '/bin/sh')) || copies.some((copy) => mayBringShell(copy, subject))
}

export default defineRule({
  id: 'run-without-shell',
  severity: 'error',
  needs: ['dockerfile', 'build', 'volumes'],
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
      if (
        !isFirst ||
        mounts.length > 0 ||
        !startsEmpty(lineage.at(-1), subject) ||
        mayFindProgram(run, lineage, subject)
      )
        continue
      const problem = `The stage starts from "scratch", and nothing gives it ${step.json ? 'a program' : '/bin/sh'} to run this with, so the build would fail.`
      const remedy =
        step.origin === 'postCommit'
          ? 'Remove postCommit, and test in an earlier stage.'
          : 'Run it in an earlier stage, and COPY the result.'
      report(atStep(dockerfile, step, { problem, remedy }))
    }
  },
})
