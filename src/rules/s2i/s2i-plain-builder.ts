import { quote } from '../../common/text.js'
import type { S2iBuild } from '../../platforms/openshift/s2i/analysis.js'
import { SCRIPTS } from '../../platforms/openshift/s2i/dockerfile.js'
import { isPlainImage } from '../../platforms/openshift/s2i/known-builders.js'
import { BUILDER_FIELDS, BUILDER_FROM } from '../../platforms/openshift/s2i/named-builder.js'
import { NODE_BUILDER, sourceStrategy } from '../examples.js'
import { defineRule } from '../rule.js'

function outcomeOf(s2i: S2iBuild): string | undefined {
  const needsAssemble = s2i.needsFromImage('assemble')
  if (needsAssemble === undefined) return 'the build would fail unless the source has its own in .s2i/bin'
  if (needsAssemble) return 'the build would fail when it runs assemble'
  if (/^[ \t]*(?:exec |source |\. )?\/usr\/libexec\/s2i\/assemble\b/m.test(s2i.ownScript('assemble')?.file?.text ?? ''))
    return 'your assemble script cannot call /usr/libexec/s2i/assemble'
  return s2i.needsFromImage('run') ? 'the container would not start, since the source has no run script' : undefined
}

export default defineRule({
  id: 's2i-plain-builder',
  severity: 'warning',
  needs: ['s2i', 'build'],
  summary: 'The builder image is a plain image, such as one from Docker Hub',
  reason:
    "A builder image has an assemble and a run script. Docker Hub's official images and the bare UBI images have neither, so they serve only where the source brings both.",
  example: { of: 'spec', wrong: sourceStrategy('', 'docker.io/library/node:22'), right: sourceStrategy() },
  check(subject, report) {
    const image = subject.s2i.builder.pullSpec
    const outcome = image && isPlainImage(image) && outcomeOf(subject.s2i)
    // With a local lookup policy, a short name stands for the image stream of that name.
    const isLocal =
      subject.build.baseImage?.isPullSpec &&
      subject.neighbours?.streams.has(image?.split(':')[0] ?? '', subject.namespace)
    if (!outcome || isLocal) return
    report({
      path: [...BUILDER_FROM, 'name'],
      key: image,
      dependsOn: [...BUILDER_FIELDS, SCRIPTS],
      problem: `${quote(image)} is a plain image with no S2I scripts, so ${outcome}.`,
      remedy: `Use a builder image such as ${NODE_BUILDER}, or the Docker strategy with a Dockerfile.`,
    })
  },
})
