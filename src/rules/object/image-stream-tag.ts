import { quote } from '../../common/text.js'
import { imageFields } from '../../platforms/openshift/image-streams.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'image-stream-tag',
  severity: 'warning',
  needs: ['openshift'],
  summary: 'An image stream reference passes the API but names no possible image',
  reason:
    'The API checks only the part before the first ":", and appends ":latest" where the kind is ImageStream or absent.',
  example: {
    of: 'spec',
    wrong: 'output:\n  to: {name: "shop:1"}',
    right: 'output:\n  to: {kind: ImageStreamTag, name: "shop:1"}',
  },
  check({ openshift, triggers }, report) {
    for (const { path, value } of imageFields(openshift, triggers)) {
      const { kind, name = '' } = value
      const isOddTag = kind === 'ImageStreamTag' && /[:/@\s]/.test(name.slice(name.indexOf(':') + 1))
      if (!isOddTag && (kind !== 'ImageStreamImage' || name.includes('@'))) continue
      const problem = `OpenShift reads this as the ${kind} ${quote(name)}, which no image stream can hold.`
      const form = isOddTag ? '"kind: ImageStreamTag" with stream:tag' : 'stream@sha256:digest'
      report({ path: [...path, 'name'], problem, remedy: `Write ${form}, or "kind: DockerImage".` })
    }
  },
})
