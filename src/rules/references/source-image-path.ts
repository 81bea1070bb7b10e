import { quote } from '../../common/text.js'
import { rooted } from '../../model/context/context.js'
import { isUntouched } from '../../model/files/entry.js'
import { mountOver } from '../../model/files/volume-mounts.js'
import { isOverlong, MOST_INPUTS } from '../../model/limits.js'
import { type ChainLink, lastStageOf } from '../../platforms/openshift/chain.js'
import { copiedFrom, makerExample } from '../examples.js'
import { defineRule } from '../rule.js'
import { titleOf } from '../wording.js'

/** Why the made image lacks a path, and what to do. */
function absenceOf(path: string, link: ChainLink): [cause: string, remedy: string] | undefined {
  const [image, { files }] = [lastStageOf(link), link.making()]
  if (!image || !files) return undefined
  const entry = image.files.at(path)
  const mount = mountOver(files.mounts, path)
  if (mount && isUntouched(entry))
    return [`has it only from ${titleOf(mount)}, which stays out of the image`, 'Mount that volume in this build too.']
  if (entry.kind === 'absent') return ['leaves no such path in its last stage', 'Name a path that it has at its end.']
  return undefined
}

export default defineRule({
  id: 'source-image-path',
  severity: 'warning',
  needs: ['build', 'chain'],
  summary: 'A sourcePath is not in the image that another BuildConfig makes',
  reason:
    'The builder fails when it cannot copy a sourcePath. An image has neither its build volumes nor what a step removed.',
  example: {
    of: 'spec',
    wrong: copiedFrom('artifacts:latest', '/src/target/.'),
    right: copiedFrom('artifacts:latest', '/out/.'),
    beside: makerExample('artifacts:latest', 'COPY . /src\nRUN make -C /src && mv /src/target /out'),
    files: { Makefile: 'all:' },
  },
  check({ build, chain }, report) {
    for (const link of chain) {
      const [, field, , index] = link.path
      const copies = field === 'source' && typeof index === 'number' ? build.source.images[index]?.copies : undefined
      for (const { sourcePath } of copies?.slice(0, MOST_INPUTS) ?? []) {
        const path = rooted(sourcePath.value)
        const [cause, remedy] = (isOverlong(path) ? undefined : absenceOf(path, link)) ?? []
        if (!remedy) continue
        const problem = `${quote(path)} cannot be copied, so the build would fail. BuildConfig ${quote(link.maker.name)} makes this image, and ${cause}.`
        report({ path: sourcePath.path, key: path, problem, remedy })
      }
    }
  },
})
