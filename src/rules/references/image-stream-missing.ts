import { quote } from '../../common/text.js'
import type { StreamUse } from '../../platforms/openshift/image-streams.js'
import { soundStreamUses } from '../../platforms/openshift/image-streams.js'
import { streamExample } from '../examples.js'
import { defineRule } from '../rule.js'
import type { SubjectWith } from '../subject.js'
import { OUTCOMES, suggestion } from '../wording.js'

function meantBy(
  { role, stream, namespace }: StreamUse,
  subject: SubjectWith<'openshift' | 'neighbours'>,
): string | undefined {
  const { streams } = subject.neighbours
  const meant =
    role === 'output'
      ? streams.meantAsOutput(stream, namespace, subject.openshift.metadata.name ?? '')
      : streams.meantAsInput(stream, namespace)
  return meant && streams.isFoundFrom(subject.namespace, meant, namespace) ? meant : undefined
}

const example = (name: string): string => `output:\n  to: {kind: ImageStreamTag, name: "${name}"}`

export default defineRule({
  id: 'image-stream-missing',
  severity: 'warning',
  needs: ['openshift', 'neighbours'],
  summary: 'An ImageStream that the build reads or pushes to does not exist',
  reason:
    'OpenShift makes no stream for a build, not even for its output. Among files only a near miss is reported, since the stream may be made elsewhere.',
  example: { of: 'spec', wrong: example('shpo:latest'), right: example('shop:latest'), beside: streamExample('shop') },
  check(subject, report) {
    const { neighbours } = subject
    for (const use of soundStreamUses(subject, subject.isUnknown)) {
      const { role, stream, namespace, path } = use
      if (neighbours.streams.has(stream, namespace)) continue
      const isFact = neighbours.isComplete('ImageStream', namespace)
      // What another build pushes to is made elsewhere, or is reported there.
      if (!isFact && role !== 'output' && neighbours.streams.isPushed(stream, namespace)) continue
      const meant = meantBy(use, subject)
      if (!isFact && !meant) continue
      const lack = isFact ? `Namespace ${quote(namespace)} has` : 'The files define'
      const otherwise =
        role === 'output'
          ? `run "oc create imagestream ${stream}"`
          : 'set its namespace, which is "openshift" for stock builders'
      report({
        path: [...path, 'name'],
        key: `${namespace}/${stream}`,
        problem: `${lack} no ImageStream ${quote(stream)}, and without it ${OUTCOMES[role]}.`,
        remedy: `${suggestion(meant)}Correct the name, or ${otherwise}.`,
      })
    }
  },
})
