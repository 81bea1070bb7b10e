import { quote } from '../../common/text.js'
import { hasImagePolicy } from '../../policy/images.js'
import { refusedRepository } from '../../policy/registries.js'
import { imageExample } from '../examples.js'
import { atImage } from '../locations.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'image-unresolved',
  severity: 'warning',
  needs: ['build', 'policy', 'images'],
  summary: 'The image policy could not be applied to an image',
  reason:
    'The manifest does not say which image it is, or a conversion cannot reach the place that names it. Make this an error to close the gap.',
  example: imageExample('quay.io/team/node:$TARGETARCH', 'quay.io/team/node:22'),
  check({ images, policy }, report) {
    if (!hasImagePolicy(policy)) return
    for (const image of images) {
      const { match, pulled, partial, written, isRewritable } = image
      if (partial && refusedRepository(policy, partial, 'pull')) continue
      if (image.cause) report({ ...atImage(image), ...image.cause })
      else if (match?.action === 'CONVERT' && !isRewritable) {
        const problem = `The source policy converts ${quote(written)}, but admission cannot rewrite it where it stands.`
        report({ ...atImage(image), problem, remedy: `Write ${quote(match.target)} there.` })
      } else if (!pulled && match?.action !== 'DENY' && match?.action !== 'CONVERT') {
        const problem = `${quote(written)} does not resolve to an image in a registry, so the image policy was not applied to ${partial ? 'all of ' : ''}it.`
        report({ ...atImage(image), problem, remedy: 'Name the image in full, or give its ARG a value.' })
      }
    }
  },
})
