import { quote } from '../../common/text.js'
import { imageExample, NODE_RULE } from '../examples.js'
import { atImage } from '../locations.js'
import { defineRule } from '../rule.js'
import { ASK } from '../wording.js'

export default defineRule({
  id: 'image-denied',
  severity: 'error',
  needs: ['build', 'policy', 'images'],
  summary: 'The source policy denies an image',
  reason: "OpenShift's builder never applies buildah's source policy, so buildgate does.",
  example: imageExample('node:18', 'node:22', `{"rules": [{"action": "DENY", ${NODE_RULE}}]}`),
  check({ images }, report) {
    for (const image of images) {
      if (image.match?.action !== 'DENY') continue
      const { index, identifier } = image.match
      const problem = `Rule ${index} of the source policy, ${quote(identifier)}, denies the image ${quote(image.reference ?? image.written)}.`
      report({ ...atImage(image), problem, remedy: `Use another image, ${ASK}` })
    }
  },
})
