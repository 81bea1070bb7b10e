import { quote } from '../../common/text.js'
import type { StreamUse } from '../../platforms/openshift/image-streams.js'
import { fieldsOfUse, pushedTag, streamUse, tagId, watchedTags } from '../../platforms/openshift/image-streams.js'
import { copiedFrom, makerExample } from '../examples.js'
import { defineRule } from '../rule.js'

const example = (watched: string): string => copiedFrom('artifacts:latest', '/out/.', watched)

export default defineRule({
  id: 'chain-trigger',
  severity: 'warning',
  needs: ['openshift', 'chain', 'neighbours'],
  summary: 'No trigger starts the second half of a chained build',
  reason:
    'An ImageChange trigger without "from" watches only the strategy\'s image, and never a source image. The second half then goes on shipping old files. Nothing is said beside a Jenkins pipeline, which may start both.',
  example: {
    of: 'spec',
    wrong: example('runtime:latest'),
    right: example('artifacts:latest'),
    beside: makerExample('artifacts:latest', 'RUN make'),
  },
  check({ openshift, triggers, chain, neighbours, namespace, isUnknown }, report) {
    // A trigger cannot bring an upload, and a paused one is off on purpose.
    if (openshift.kind !== 'BuildConfig' || openshift.source.binary || isUnknown(['spec', 'triggers'])) return
    if (neighbours.makers.hasPipeline || triggers.some(({ written }) => written.imageChange?.paused)) return
    const watched = watchedTags(openshift, triggers, namespace)
    if (watched.flatMap(fieldsOfUse).some(isUnknown)) return
    // Builds that fill one stream and have no trigger at all are the steps of some pipeline.
    const sharedStream = triggers.length === 0 ? pushedTag(openshift, namespace)?.stream : undefined
    for (const link of chain) {
      const use = streamUse(link, namespace)
      const isWatched = ({ stream, tag }: StreamUse): boolean => stream === use?.stream && tag === use.tag
      if (!use || link.path[1] !== 'source' || use.stream === sharedStream || watched.some(isWatched)) continue
      const tag = quote(`${use.stream}:${use.tag}`)
      report({
        path: [...link.path, 'name'],
        key: tagId(use),
        problem: `BuildConfig ${quote(link.maker.name)} pushes ${tag}, and no trigger here watches it, so a new image there starts no build of this one.`,
        remedy: `Add a trigger of type ImageChange whose imageChange.from names the ImageStreamTag ${tag}.`,
      })
    }
  },
})
