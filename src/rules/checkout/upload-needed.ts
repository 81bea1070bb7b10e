import { quote } from '../../common/text.js'
import { rooted } from '../../model/context/context.js'
import { contextCopies, inputHint, missingSourceOf } from '../../model/context/copy-sources.js'
import { imageHint } from '../../model/context/image-hint.js'
import { mountOver, volumeMountsOf } from '../../model/files/volume-mounts.js'
import { BASE, inline } from '../examples.js'
import { atStep } from '../locations.js'
import { defineRule } from '../rule.js'
import { NO_CLONE } from '../wording.js'

const STEPS = `${BASE}\nCOPY nginx.conf /etc/nginx/`

export default defineRule({
  id: 'upload-needed',
  severity: 'warning',
  needs: ['dockerfile', 'context', 'build'],
  summary: 'A BuildConfig needs files that only an upload can bring',
  reason:
    "It has no repository, or the checkout's scripts start builds with `oc start-build --from-dir`, which may send them. A Build that is started without them gets an error.",
  example: {
    of: 'spec',
    wrong: inline(STEPS),
    right: inline(STEPS, '  binary: {}'),
    files: { 'nginx.conf': 'events {}' },
  },
  check(subject, report) {
    const { dockerfile, context, volumes, build } = subject
    const { contextDir } = context
    const outcome = 'so the build fails unless an upload brings it.'
    if (!context.hasClone && context.folder.state === 'absent' && context.mayBeUploaded(contextDir)) {
      const problem = `With no repository there is no folder ${quote(contextDir)}, ${outcome}`
      report({
        path: build.source.contextDir.path,
        problem,
        remedy: 'Remove contextDir, or add "binary: {}" if `oc start-build --from-dir` sends it.',
      })
    }
    const mounts = volumeMountsOf(volumes)
    for (const copy of contextCopies(dockerfile)) {
      const missing = missingSourceOf(copy, context)
      if (!missing || mountOver(mounts, rooted(missing.path)) || !context.mayBeUploaded(missing.path)) continue
      const lack = context.hasClone ? 'which the repository does not give' : 'and there is no repository'
      const problem = `${copy.step.keyword} needs ${quote(missing.path)}, ${lack}, ${outcome}`
      report(
        atStep(dockerfile, copy.step, {
          key: `${copy.step.keyword} ${quote(missing.path)}`,
          part: missing.part,
          problem,
          remedy:
            inputHint(missing.path, context, subject.keysOf) ??
            imageHint(missing.path, context) ??
            (context.hasClone ? build.builder.uploadRemedy : NO_CLONE),
        }),
      )
      // One upload would bring them all.
      return
    }
  },
})
