import { quote } from '../../common/text.js'
import { parseReference } from '../../model/image-reference.js'
import { OUTPUT } from '../../platforms/openshift/object.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'output-registry',
  severity: 'warning',
  needs: ['openshift'],
  summary: 'The output is a DockerImage with neither a registry nor an account',
  reason: "Such a name is one of Docker Hub's official images. The build runs to its end, and then the push is denied.",
  example: {
    of: 'spec',
    wrong: 'output:\n  to: {kind: DockerImage, name: "shop:latest"}',
    right: 'output:\n  to: {kind: ImageStreamTag, name: "shop:latest"}',
  },
  check({ openshift: { output, strategy } }, report) {
    const { kind, name = '' } = output ?? {}
    if (kind !== 'DockerImage' || name.includes('/') || !parseReference(name)) return
    if (strategy?.type !== 'Docker' && strategy?.type !== 'Source') return
    report({
      path: [...OUTPUT, 'to', 'name'],
      problem: `${quote(name)} would be pushed to docker.io/library, which refuses it.`,
      remedy: 'Write registry/account/name:tag, or "kind: ImageStreamTag" for the cluster\'s own registry.',
    })
  },
})
