import { quote } from '../../common/text.js'
import { lineageOf } from '../../model/dockerfile/stage.js'
import { textIfKnown } from '../../model/dockerfile/words.js'
import { inline } from '../examples.js'
import { atStep } from '../locations.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'run-on-distroless',
  severity: 'warning',
  needs: ['dockerfile'],
  summary: 'A RUN or the post-commit hook needs a shell in a distroless image',
  reason: 'Only their debug tags have one.',
  example: {
    of: 'spec',
    wrong: inline('FROM gcr.io/distroless/static\nRUN mkdir /data'),
    right: inline('FROM gcr.io/distroless/static\nWORKDIR /data'),
  },
  check({ dockerfile }, report) {
    const { runs, copies } = dockerfile.run
    const withShell = new Set(
      copies
        .filter(({ destination = '/' }) => /^(\/usr)?(\/bin(\/sh)?)?$|^\/$/.test(destination))
        .map(({ stage }) => stage),
    )
    const firsts = new Map(
      runs
        .filter(({ step, hasOwnShell, mounts }) => !step.json && !hasOwnShell && mounts.length === 0)
        .reverse()
        .map(({ stage, step }) => [stage, step]),
    )
    for (const [stage, step] of firsts) {
      const lineage = lineageOf(stage)
      const base = lineage.at(-1)?.base
      const image = base?.replacedBy?.value ?? (base && textIfKnown(base.value)) ?? ''
      if (
        !/^gcr\.io\/distroless\//.test(image) ||
        image.includes('debug') ||
        image.includes('@') ||
        lineage.some((above) => withShell.has(above))
      )
        continue
      const problem = `${quote(image)} has no /bin/sh to run this with, so the build would fail.`
      report(
        atStep(dockerfile, step, {
          key: quote(image),
          problem,
          remedy: 'Run it in an earlier stage, or write the command as a JSON list.',
        }),
      )
    }
  },
})
