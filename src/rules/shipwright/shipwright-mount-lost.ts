import { quote } from '../../common/text.js'
import { commandsOf } from '../../model/dockerfile/shell.js'
import { writesOf } from '../../model/dockerfile/writes.js'
import { MOST_PATHS } from '../../model/limits.js'
import { cleanPath, isAtOrBelow, overlaps } from '../../model/unix-path.js'
import { scriptOf } from '../../platforms/shipwright/edits.js'
import { itemsOf } from '../../platforms/shipwright/object.js'
import { atStep } from '../locations.js'
import { defineRule } from '../rule.js'
import { buildExample, strategyWith } from '../shipwright-examples.js'
import type { SubjectWith } from '../subject.js'

const MOST_WRITES = 20

/** Where builds usually mount secrets, less what Red Hat's buildah image and Kubernetes put there themselves. */
const SECRET_FOLDER =
  /^(\/var\/run|\/run|\/mnt|\/etc|\/var|\/opt|\/tmp|)\/secrets?\/(?!rhsm|etc-pki-entitlement|redhat\.repo|kubernetes\.io)/

/** These make a path, remove it, or do not need it. */
const NEEDS_NOTHING = /^(rm|rmdir|mkdir|touch|ls|ln|echo|printf|chmod|chown|chgrp|tee|export|\w+=.*)$/

/** The absolute paths among a script's words. One that first tests for a file is taken to cope without it. */
function pathsReadBy(script: string): string[] {
  const commands = script
    .split('\n')
    .flatMap(
      (line) => commandsOf(line.replace(/\$\(|</g, (mark) => (mark === '<' ? ' ' : ';')).replace(/"/g, '')) ?? [],
    )
  if (commands.some(({ words, next }) => next === '||' || words.some((word) => /^(\[\[?|test)$/.test(word)))) return []
  return commands
    .flatMap(({ words }) => (NEEDS_NOTHING.test(words[0] ?? '') ? [] : words))
    .flatMap((word) => /(?:^'?|[=@])(\/[\w./*-]{1,300})/.exec(word)?.[1] ?? [])
    .slice(0, MOST_PATHS)
}

/** Where the step mounts the build's own volumes, and where the BuildConfig of the same name had its. */
function lentFolders({ shipwright, neighbours, namespace, build }: SubjectWith<'shipwright' | 'build'>): string[] {
  const names = new Set(itemsOf(shipwright.specs, 'volumes').map(({ name }) => name))
  const mounts = shipwright.strategy?.buildah?.step.mounts.filter(({ name }) => names.has(name)) ?? []
  const former = neighbours?.shipwright.foldersOf(build.name, namespace) ?? []
  return [...mounts.map(({ mountPath }) => cleanPath(mountPath)), ...former].slice(0, MOST_WRITES)
}

export default defineRule({
  id: 'shipwright-mount-lost',
  severity: 'warning',
  needs: ['shipwright', 'dockerfile', 'build'],
  summary: 'A RUN reads a path where no volume is mounted',
  reason:
    "A BuildConfig's volumes are mounted in every RUN. A strategy's are mounted in its step, and RUN sees one only if the step passes it to buildah with --volume. The strategies of Shipwright and Red Hat pass none.",
  example: {
    ...buildExample('paramValues: []', 'paramValues: [{name: dockerfile, value: Dockerfile.public}]'),
    beside: strategyWith(),
    files: {
      Dockerfile: 'FROM registry.example.com/base:1\nRUN cp /run/secrets/npm/.npmrc . && npm ci && rm .npmrc\n',
      'Dockerfile.public': 'FROM registry.example.com/base:1\nRUN npm ci\n',
    },
  },
  check(subject, report) {
    const { dockerfile, shipwright } = subject
    const { binds = [], step } = shipwright.strategy?.buildah ?? {}
    // A script that gathers its flags may mount anything.
    if (binds.length === 0 && step?.words.some((word) => /--volume|mounts\.conf|mounts-file/.test(word))) return
    const lent = lentFolders(subject)
    const there = [
      ...binds.map(({ to }) => to),
      ...dockerfile.run.copies.flatMap(({ destination }) => destination ?? []),
    ].filter((path) => path !== '/')
    for (const run of dockerfile.run.runs.slice(0, MOST_PATHS)) {
      there.push(
        ...writesOf(run)
          .slice(0, MOST_WRITES)
          .map(({ path }) => path),
      )
      const path =
        run.mounts.length > 0
          ? undefined
          : pathsReadBy(scriptOf(dockerfile, run.step)).find(
              (read) =>
                (SECRET_FOLDER.test(read) || lent.some((folder) => isAtOrBelow(read, folder))) &&
                !there.some((other) => /[$%]/.test(other) || overlaps(other, read)),
            )
      if (path)
        report(
          atStep(dockerfile, run.step, {
            key: quote(path),
            problem: `RUN reads ${quote(path)}, but ${shipwright.strategy?.title} passes no volume to buildah there.`,
            remedy: 'Use a strategy whose step mounts the volume and passes it to buildah with --volume.',
          }),
        )
    }
  },
})
