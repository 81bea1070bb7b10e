import { quote } from '../../common/text.js'
import { contextCopies, missingSourceOf } from '../../model/context/copy-sources.js'
import { imageCopiesOf } from '../../model/context/image-copies.js'
import { droppedCopyFor, isOutsideContext, remedyForOutside } from '../../model/context/image-hint.js'
import { isOverlong } from '../../model/limits.js'
import { fromGit } from '../examples.js'
import { defineRule } from '../rule.js'
import type { Subject } from '../subject.js'

/** The copies for whose files a COPY already gets a finding. */
function missedByCopy({ dockerfile, context }: Subject): unknown[] {
  if (!dockerfile || !context) return []
  const missing = contextCopies(dockerfile).flatMap((copy) => missingSourceOf(copy, context) ?? [])
  return missing.map(({ path }) => droppedCopyFor(path, context)?.destinationDir)
}

const example = (folder: string): string => `  contextDir: api
  images:
    - from: {kind: ImageStreamTag, name: "libraries:latest"}
      paths: [{sourcePath: /jars/., destinationDir: ${folder}}]`

export default defineRule({
  id: 'source-image-dropped',
  severity: 'warning',
  needs: ['build'],
  summary: "A source image's files arrive outside contextDir",
  reason:
    "Its destinationDir starts at the top of the repository, unlike an input Secret's. The build then takes only what lies in contextDir.",
  example: fromGit(example('lib'), example('api/lib')),
  check(subject, report) {
    const { source, usesBuildah } = subject.build
    const { contextDir } = source
    if (!usesBuildah || !contextDir.value || isOverlong(contextDir.value)) return
    const dropped = imageCopiesOf(source, subject.isUnknown).filter((copy) => isOutsideContext(copy, contextDir.value))
    const missed = dropped.length > 0 ? missedByCopy(subject) : []
    for (const copy of dropped) {
      const { sourcePath, destinationDir, arrival } = copy
      if (missed.includes(destinationDir) || !/^(?!\.\.)[^/]/.test(destinationDir.value)) continue
      report({
        path: destinationDir.path,
        key: arrival,
        dependsOn: [contextDir.path],
        problem: `${quote(sourcePath.value)} arrives at ${quote(arrival.slice(1))}, outside the contextDir ${quote(contextDir.value)}, so the build would not get it.`,
        remedy: remedyForOutside(copy, contextDir.value),
      })
    }
  },
})
