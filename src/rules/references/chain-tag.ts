import { either, quote } from '../../common/text.js'
import { pushedTag, soundStreamUses, tagId } from '../../platforms/openshift/image-streams.js'
import { copiedFrom, makerExample } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'chain-tag',
  severity: 'warning',
  needs: ['openshift', 'neighbours'],
  summary: 'A build uses another tag than the one that the BuildConfig beside it pushes',
  reason:
    'The two halves of a chained build must name the same tag. Where the ImageStream is among the files too, or in a cluster, image-tag-missing reports this.',
  example: {
    of: 'spec',
    wrong: copiedFrom('artifacts:latest', '/out/.'),
    right: copiedFrom('artifacts:1', '/out/.'),
    beside: makerExample('artifacts:1', 'RUN make'),
  },
  check(subject, report) {
    const { neighbours, openshift, namespace: own } = subject
    const { streams } = neighbours
    if (neighbours.isComplete('ImageStream', own)) return
    const ownStream = pushedTag(openshift, own)?.stream
    for (const use of soundStreamUses(subject, subject.isUnknown)) {
      const { role, stream, tag, namespace } = use
      if (role === 'output' || !tag || namespace !== own || stream === ownStream || streams.has(stream, own)) continue
      const pushed = streams.pushedBeside(stream, tag, own)
      if (pushed.length === 0) continue
      report({
        path: [...use.path, 'name'],
        key: tagId(use),
        problem: `The builds in these files push ${either(pushed.slice(0, 3).map(quote))} to ImageStream ${quote(stream)}, and none pushes ${quote(tag)}. Without that tag no build can start.`,
        remedy: 'Name the same tag in both builds.',
      })
    }
  },
})
