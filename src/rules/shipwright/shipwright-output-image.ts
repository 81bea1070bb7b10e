import { quote } from '../../common/text.js'
import { parseReference } from '../../model/image-reference.js'
import { defineRule } from '../rule.js'
import { buildExample } from '../shipwright-examples.js'

const INTERNAL_REGISTRY = 'image-registry.openshift-image-registry.svc:5000'

export default defineRule({
  id: 'shipwright-output-image',
  severity: 'warning',
  needs: ['shipwright', 'build'],
  summary: "The output image is an ImageStreamTag's name, or is not an image",
  reason:
    'Shipwright pushes to a registry and knows no image streams, so a bare name:tag goes to Docker Hub. A BuildRun may name another image, which is why this is a warning.',
  example: buildExample('output: {image: "shop:latest"}', `output: {image: "${INTERNAL_REGISTRY}/team/shop:latest"}`),
  check({ build: { output }, namespace }, report) {
    if (!output) return
    const { path, value } = output
    const reference = parseReference(value)
    if (!reference) {
      const problem = `${quote(value)} is not the name of an image, so the push would fail.`
      report({ path, problem, remedy: 'Write registry/repository:tag, in lowercase and with no scheme.' })
      return
    }
    const stream = /^(?:([^/]+)\/)?([^/]+)$/.exec(value)
    if (reference.host || !stream || (stream[1] !== undefined && stream[1] !== namespace)) return
    report({
      path,
      problem: `${quote(value)} looks like an ImageStreamTag, but Shipwright would push it to Docker Hub.`,
      remedy: `Name the registry. For an image stream, write ${quote(`${INTERNAL_REGISTRY}/${namespace || 'NAMESPACE'}/${stream[2]}`)}.`,
    })
  },
})
