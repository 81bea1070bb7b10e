// The images that a build takes from other BuildConfigs around it.

import type { Path } from '../common/path.js'
import { MOST_INPUTS } from '../model/limits.js'
import { imageFields } from '../platforms/openshift/image-streams.js'
import { hasPod } from '../platforms/openshift/object.js'
import type { ChainLink, Subject, SubjectWith } from '../rules/subject.js'

type Made = SubjectWith<'build' | 'dockerfile'>

const hasDockerfile = (subject: Subject): subject is Made => Boolean(subject.build && subject.dockerfile)

export function chainOf(
  { openshift, neighbours, namespace, isUnknown }: Subject,
  analyseMaker: (object: unknown, unknown: Path[]) => Subject,
): ChainLink[] {
  if (!openshift || !neighbours || !hasPod(openshift)) return []
  const used = imageFields(openshift, []).filter(({ role }) => role === 'from')
  return used.slice(0, MOST_INPUTS).flatMap((field) => {
    const maker = neighbours.makers.of(field, namespace, isUnknown)
    if (!maker || maker.name === openshift.metadata.name) return []
    let analysis: Subject | undefined
    const made = (): Made | undefined => {
      if (maker.spec)
        analysis ??= analyseMaker({ metadata: { name: maker.name }, spec: JSON.parse(maker.spec) }, maker.unknown)
      return analysis && hasDockerfile(analysis) ? analysis : undefined
    }
    return { ...field, maker, made }
  })
}
