import { byteLength } from '../../common/text.js'
import { DOCKERFILE } from '../../platforms/openshift/object.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'dockerfile-size',
  severity: 'error',
  needs: ['openshift'],
  summary: 'The inline Dockerfile is over 60,000 bytes',
  reason: 'OpenShift sets that limit.',
  example: {
    of: 'spec',
    wrong: 'source: {dockerfile: "FROM ubi9 <60,000 more bytes>"}',
    right: 'source: {dockerfile: FROM ubi9}',
  },
  check({ openshift: { source } }, report) {
    const bytes = byteLength(source.dockerfile ?? '')
    if (bytes <= 60_000) return
    report({
      path: DOCKERFILE,
      problem: `The Dockerfile has ${bytes} bytes, and OpenShift refuses more than 60000.`,
      remedy: 'Keep it in git.',
    })
  },
})
