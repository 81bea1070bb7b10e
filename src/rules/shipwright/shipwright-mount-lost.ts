import { quote } from '../../common/text.js'
import type { BuildFiles } from '../../model/files/build-files.js'
import { plainText } from '../../model/files/shell/words.js'
import { type FileUse, isMeantToWork } from '../../model/files/uses.js'
import { cleanPath, isAtOrBelow, overlaps } from '../../model/unix-path.js'
import { itemsOf } from '../../platforms/shipwright/object.js'
import { atStep } from '../locations.js'
import { defineRule } from '../rule.js'
import { buildExample, strategyWith } from '../shipwright-examples.js'
import type { SubjectWith } from '../subject.js'

const MOST_FOLDERS = 100

/** Where builds usually mount secrets, less what Red Hat's buildah image and Kubernetes put there themselves. */
const SECRET_FOLDER =
  /^(\/var\/run|\/run|\/mnt|\/etc|\/var|\/opt|\/tmp|)\/secrets?\/(?!rhsm|etc-pki-entitlement|redhat\.repo|kubernetes\.io)/

type Read = Pick<FileUse, 'step' | 'path' | 'entry'>

/** What the commands read, and the absolute paths that they hand to other programs, as in `--userconfig=/run/a`. */
function readsOf({ uses, tools }: BuildFiles): Read[] {
  const handed = tools.filter(isMeantToWork).flatMap(({ step, args, files }) =>
    args.flatMap((argument) => {
      const path = /(?:^|[=@])(\/[\w./-]{1,300})$/.exec(plainText(argument) ?? '')?.[1]
      return path ? { step, path, entry: files.at(path) } : []
    }),
  )
  return [...uses.filter((use) => use.action !== 'write' && isMeantToWork(use)), ...handed]
}

/** Where the step mounts the build's own volumes, and where the BuildConfig of the same name had its. */
function lentFolders({ shipwright, neighbours, namespace, build }: SubjectWith<'shipwright' | 'build'>): string[] {
  const names = new Set(itemsOf(shipwright.specs, 'volumes').map(({ name }) => name))
  const mounts = shipwright.strategy?.buildah?.step.mounts.filter(({ name }) => names.has(name)) ?? []
  const former = neighbours?.shipwright.foldersOf(build.name, namespace) ?? []
  return [...mounts.map(({ mountPath }) => cleanPath(mountPath)), ...former].slice(0, MOST_FOLDERS)
}

export default defineRule({
  id: 'shipwright-mount-lost',
  severity: 'warning',
  needs: ['shipwright', 'files', 'build'],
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
    const { files, shipwright } = subject
    const { binds = [], step: builder } = shipwright.strategy?.buildah ?? {}
    // A script that gathers its flags may mount anything.
    if (binds.length === 0 && builder?.words.some((word) => /--volume|mounts\.conf|mounts-file/.test(word))) return
    const lent = lentFolders(subject)
    const isLent = (path: string): boolean =>
      SECRET_FOLDER.test(path) || lent.some((folder) => isAtOrBelow(path, folder))
    const { copies, runs } = files.dockerfile.run
    const filled = [
      ...binds.map(({ to }) => to),
      ...copies.flatMap(({ destination }) => destination ?? []),
      ...files.uses.flatMap(({ action, path }) => (action === 'write' && isLent(`${path}/`) ? path : [])),
    ].filter((path) => path !== '/')
    if (filled.length > MOST_FOLDERS || binds.some(({ to }) => /[$%]/.test(to))) return
    const settled = new Set(runs.flatMap(({ step, mounts }) => (mounts.length > 0 ? step : [])))
    for (const { step, path, entry } of readsOf(files)) {
      const isThere = entry.kind !== 'unknown' && entry.kind !== 'absent'
      if (isThere || settled.has(step) || !isLent(path) || filled.some((other) => overlaps(other, path))) continue
      settled.add(step)
      report(
        atStep(files.dockerfile, step, {
          key: quote(path),
          problem: `RUN reads ${quote(path)}, but ${shipwright.strategy?.title} passes no volume to buildah there.`,
          remedy: 'Use a strategy whose step mounts the volume and passes it to buildah with --volume.',
        }),
      )
    }
  },
})
