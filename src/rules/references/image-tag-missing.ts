import { quote } from '../../common/text.js'
import { soundStreamUses, tagId } from '../../platforms/openshift/image-streams.js'
import { streamExample } from '../examples.js'
import { defineRule } from '../rule.js'
import { holding, OUTCOMES, respelling } from '../wording.js'

const example = (name: string): string =>
  `strategy:\n  sourceStrategy:\n    from: {kind: ImageStreamTag, name: "${name}"}`

const digitsOf = (tag: string): string => tag.replace(/\D/g, '')

export default defineRule({
  id: 'image-tag-missing',
  severity: 'warning',
  needs: ['openshift', 'neighbours'],
  summary: 'An ImageStream lacks the tag that the build reads or watches',
  reason:
    "A tag comes from the stream's spec or status, an ImageStreamTag or a build's output. Among files, a stream with no tag at all, or one that imports a whole repository, may get any.",
  example: {
    of: 'spec',
    wrong: example('node:latest'),
    right: example('node:22'),
    beside: streamExample('node', '{tags: [{name: "22", from: {kind: DockerImage, name: "quay.io/team/node:22"}}]}'),
  },
  check(subject, report) {
    const { neighbours } = subject
    const { streams } = neighbours
    for (const use of soundStreamUses(subject, subject.isUnknown)) {
      const { role, stream, tag, namespace } = use
      if (role === 'output' || tag === undefined || !streams.isFoundFrom(subject.namespace, stream, namespace)) continue
      const isLive = neighbours.isComplete('ImageStream', namespace)
      const finding = { path: [...use.path, 'name'], key: tagId(use) }
      const tags = streams.tagsBeside(stream, tag, namespace, isLive)
      if (tags) {
        const ofSameVersion = tags.filter((other) => digitsOf(other) === digitsOf(tag))
        report({
          ...finding,
          problem: `ImageStream ${quote(stream)} ${holding('tag', tags)} and no ${quote(tag)}, so ${OUTCOMES[role]}.`,
          remedy: `${respelling(tag, ofSameVersion)}Name a tag that it has, or add this one to it.`,
        })
      } else if (isLive && streams.isImportFailed(stream, tag, namespace)) {
        report({
          ...finding,
          problem: `The import of ${quote(`${stream}:${tag}`)} failed and the tag holds no image, so ${OUTCOMES[role]}.`,
          remedy: `Read the cause with "oc describe imagestream ${stream}", and import it again.`,
        })
      }
    }
  },
})
