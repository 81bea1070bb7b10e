import { quote } from '../../common/text.js'
import { fieldsOfUse, pushedTag, type StreamUse, tagId, watchedTags } from '../../platforms/openshift/image-streams.js'
import { fromGit } from '../examples.js'
import { defineRule } from '../rule.js'

const shown = ({ stream, tag }: StreamUse): string => quote(`${stream}:${tag}`)

const example = (from: string): string => `strategy:
  dockerStrategy: {from: {kind: ImageStreamTag, name: "${from}"}}
output: {to: {kind: ImageStreamTag, name: "shop:latest"}}
triggers: [{type: ImageChange}]`

export default defineRule({
  id: 'trigger-loop',
  severity: 'warning',
  needs: ['openshift', 'triggers'],
  summary: 'ImageChange triggers start builds in a circle',
  reason:
    'Every build makes a new image, so they never stop. The webhook sees a build that watches its own output; longer circles need the other BuildConfigs.',
  example: fromGit(example('shop:latest'), example('base:latest')),
  check({ openshift, triggers, neighbours, namespace }, report) {
    const pushed = pushedTag(openshift, namespace)
    if (!pushed) return
    const own = tagId(pushed)
    for (const watched of watchedTags(openshift, triggers, namespace)) {
      const key = tagId(watched)
      const loop = key === own ? undefined : neighbours?.triggers.loop(own, key)
      if (key !== own && !loop) continue
      const link = loop?.builder ? `BuildConfig ${quote(loop.builder)} pushes` : 'its ImageStream renews'
      const cause = loop ? `${link} after this build's output ${shown(pushed)}` : 'this build pushes itself'
      report({
        path: watched.trigger,
        key,
        dependsOn: [pushed, watched].flatMap(fieldsOfUse),
        problem: `The trigger watches ${shown(watched)}, which ${cause}, so builds would start each other without end.`,
        remedy: 'Push to another tag, or remove the trigger.',
      })
    }
  },
})
