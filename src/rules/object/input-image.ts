import type { Path } from '../../common/path.js'
import { quote } from '../../common/text.js'
import type { ImageSourcePath } from '../../generated/api.js'
import { leavesBuild, startsWithDots } from '../../platforms/openshift/field-checks.js'
import { SOURCE } from '../../platforms/openshift/object.js'
import { defineRule, type Reporter } from '../rule.js'

function checkImagePath({ sourcePath = '', destinationDir = '' }: ImageSourcePath, at: Path, report: Reporter): void {
  if (!sourcePath.startsWith('/')) {
    const problem = `OpenShift refuses the sourcePath ${quote(sourcePath)}.`
    report({ path: [...at, 'sourcePath'], problem, remedy: 'Write an absolute path in the image.' })
  }
  const path = [...at, 'destinationDir']
  if (!destinationDir || destinationDir.startsWith('/')) {
    report({
      path,
      problem: `OpenShift refuses the destinationDir ${quote(destinationDir)}.`,
      remedy: 'Write a relative path, such as ".".',
    })
  } else if (startsWithDots(destinationDir)) report(leavesBuild(path, destinationDir))
}

export default defineRule({
  id: 'input-image',
  severity: 'error',
  needs: ['openshift'],
  summary: 'A source image has invalid paths or aliases',
  reason: 'Each needs "paths" or "as". Files go from an absolute path to a relative one, and aliases are unique.',
  example: {
    of: 'spec',
    wrong: 'source:\n  images:\n    - from: {kind: ImageStreamTag, name: "assets:1"}',
    right: 'source:\n  images:\n    - from: {kind: ImageStreamTag, name: "assets:1"}\n      as: [assets]',
  },
  check({ openshift: { source } }, report) {
    if (!source.images) return
    const seen = new Set<string>()
    source.images.forEach(({ paths = [], as: aliases = [] }, index) => {
      const at = [...SOURCE, 'images', index]
      if (paths.length + aliases.length === 0) {
        const problem = 'OpenShift refuses a source image that nothing is taken from.'
        report({ path: [...at, 'paths'], dependsOn: [[...at, 'as']], problem, remedy: 'Add "paths" or "as".' })
      }
      for (const [item, path] of paths.entries()) checkImagePath(path, [...at, 'paths', item], report)
      for (const [item, alias] of aliases.entries()) {
        const problem = alias
          ? `OpenShift refuses a second use of the alias ${quote(alias)}.`
          : 'OpenShift refuses an empty alias.'
        if (!alias || seen.has(alias))
          report({ path: [...at, 'as', item], problem, remedy: 'Give each alias a name of its own.' })
        seen.add(alias)
      }
    })
  },
})
