import { quote } from '../../common/text.js'
import { imageExample, NODE_RULE } from '../examples.js'
import { atImage } from '../locations.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'image-conversion',
  severity: 'error',
  needs: ['build', 'policy', 'images'],
  summary: 'The source policy converts an image to something that is not an image',
  reason:
    'Unlike BuildKit, buildah does not substitute captured groups. A target such as node:$1 is taken literally, and the build fails.',
  example: imageExample(
    'node:18',
    'node:22',
    `{"rules": [{"action": "CONVERT", ${NODE_RULE},\n  "updates": {"identifier": "docker-image://quay.io/team/node:$1"}}]}`,
  ),
  check({ images }, report) {
    for (const image of images) {
      const { match, target, isRewritable, reference = '' } = image
      if (match?.action !== 'CONVERT' || target || !isRewritable) continue
      const problem = `Rule ${match.index} of the source policy turns ${quote(reference)} into ${quote(match.target)}, which no build can pull.`
      report({ ...atImage(image), problem, remedy: 'Ask the platform team to correct that rule.' })
    }
  },
})
