import { quote } from '../../common/text.js'
import { isStockStream, STOCK_NAMESPACE } from '../../platforms/openshift/s2i/known-builders.js'
import { BUILDER_FIELDS, BUILDER_FROM } from '../../platforms/openshift/s2i/named-builder.js'
import { defineRule } from '../rule.js'

const example = (more: string): string =>
  `strategy:\n  sourceStrategy:\n    from: {kind: ImageStreamTag, name: "java:openjdk-17-ubi8"${more}}`

export default defineRule({
  id: 's2i-stock-builder',
  severity: 'warning',
  needs: ['s2i', 'openshift', 'neighbours'],
  summary: 'A stock builder is named without "namespace: openshift"',
  reason:
    'OpenShift looks for an image stream only in the build\'s own namespace, unless it is told another. The stock builders lie in "openshift". This is reported among files that do not define or push the stream.',
  example: { of: 'spec', wrong: example(''), right: example(', namespace: openshift') },
  check({ s2i, openshift, neighbours, namespace }, report) {
    const use = s2i.builder.stream
    if (!use || openshift.strategy?.from?.namespace || namespace === STOCK_NAMESPACE || !isStockStream(use.stream))
      return
    const { streams } = neighbours
    const isOwn = streams.has(use.stream, namespace) || streams.isPushed(use.stream, namespace)
    // In a cluster, and for a near miss, image-stream-missing speaks.
    if (isOwn || neighbours.isComplete('ImageStream', namespace) || streams.meantAsInput(use.stream, namespace)) return
    report({
      path: [...BUILDER_FROM, 'name'],
      key: use.stream,
      dependsOn: BUILDER_FIELDS,
      problem: `OpenShift would look for the ImageStream ${quote(use.stream)} in the build's own namespace, and the files do not define it there. Without it no build can start.`,
      remedy: 'Add "namespace: openshift" to use the stock builder.',
    })
  },
})
