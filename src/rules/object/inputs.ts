// spec.source.secrets, configMaps and images: what is copied into the build.
import { SOURCE } from '../../build/build.js'
import { isSubdomain, SUBDOMAIN_FORM } from '../../build/names.js'
import type { Path } from '../../common/path.js'
import { quote } from '../../common/text.js'
import type { ImageSourcePath } from '../../generated/api.js'
import type { BuildSubject, Report, Rule } from '../rule.js'
import { climbing, climbs } from './source.js'

export const inputName: Rule<BuildSubject> = {
  id: 'input-name',
  severity: 'error',
  summary: 'An input Secret or ConfigMap has no valid name',
  reason: 'Their names are DNS subdomains.',
  example: {
    of: 'spec',
    wrong: 'source:\n  binary: {}\n  configMaps: [{configMap: {name: mySettings}}]',
    right: 'source:\n  binary: {}\n  configMaps: [{configMap: {name: my-settings}}]',
  },
  check({ objects }, report) {
    for (const { role, type, objectName, namePath: path } of objects) {
      if (role !== 'input' || isSubdomain(objectName)) continue
      const problem = objectName
        ? `OpenShift refuses the ${type} name ${quote(objectName)}.`
        : `OpenShift refuses an input with no ${type} name.`
      report({ path, problem, remedy: `Use ${SUBDOMAIN_FORM}.`, covers: [path] })
    }
  },
}

export const inputDestination: Rule<BuildSubject> = {
  id: 'input-destination',
  severity: 'error',
  summary: "An input's destinationDir leaves the build",
  reason: 'It may not start with "..". Under the Docker strategy it is a folder of the context, so it is relative.',
  example: {
    of: 'spec',
    wrong: 'source:\n  binary: {}\n  configMaps: [{configMap: {name: maven}, destinationDir: /root/.m2}]',
    right: 'source:\n  binary: {}\n  configMaps: [{configMap: {name: maven}, destinationDir: .m2}]',
  },
  check({ build: { source, strategy } }, report) {
    for (const list of ['secrets', 'configMaps'] as const) {
      source[list]?.forEach(({ destinationDir = '' }, index) => {
        const path = [...SOURCE, list, index, 'destinationDir']
        if (climbs(destinationDir)) report(climbing(path, destinationDir))
        if (strategy?.type !== 'Docker' || !destinationDir.startsWith('/')) return
        const problem = `OpenShift refuses the absolute path ${quote(destinationDir)} under the Docker strategy.`
        report({ path, problem, remedy: 'Write a relative path, or use a build volume.' })
      })
    }
  },
}

export const secretInLayer: Rule<BuildSubject> = {
  id: 'secret-in-layer',
  severity: 'warning',
  summary: 'An input Secret of a Docker build can end up in the image',
  reason:
    'It is copied into the build context. Any COPY that takes it leaves it in a layer, even if a later step deletes it.',
  example: {
    of: 'spec',
    wrong: 'source:\n  binary: {}\n  secrets: [{secret: {name: npm-token}}]',
    right: `strategy:
  dockerStrategy:
    volumes:
      - name: npm-token
        source: {type: Secret, secret: {secretName: npm-token}}
        mounts: [{destinationPath: /run/npm}]`,
  },
  check({ build: { source, strategy } }, report) {
    if (strategy?.type !== 'Docker') return
    source.secrets?.forEach(({ secret }, index) => {
      report({
        path: [...SOURCE, 'secrets', index],
        identity: secret?.name ?? '',
        problem: `Secret ${quote(secret?.name ?? '')} lands in the build context, where a COPY leaves it in a layer.`,
        remedy: 'Mount it as a build volume, under dockerStrategy.volumes.',
      })
    })
  },
}

function checkImagePath({ sourcePath = '', destinationDir = '' }: ImageSourcePath, at: Path, report: Report): void {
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
  } else if (climbs(destinationDir)) report(climbing(path, destinationDir))
}

export const inputImage: Rule<BuildSubject> = {
  id: 'input-image',
  severity: 'error',
  summary: 'A source image has invalid paths or aliases',
  reason: 'Each needs "paths" or "as". Files go from an absolute path to a relative one, and aliases are unique.',
  example: {
    of: 'spec',
    wrong: 'source:\n  images:\n    - from: {kind: ImageStreamTag, name: "assets:1"}',
    right: 'source:\n  images:\n    - from: {kind: ImageStreamTag, name: "assets:1"}\n      as: [assets]',
  },
  check({ build: { source } }, report) {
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
}
