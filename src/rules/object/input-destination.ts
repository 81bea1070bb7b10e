import { quote } from '../../common/text.js'
import { leavesBuild } from '../../platforms/openshift/field-checks.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'input-destination',
  severity: 'error',
  needs: ['build', 'openshift'],
  summary: "An input's destinationDir leaves the build",
  reason: 'It may not start with "..". Under the Docker strategy it is a folder of the context, so it is relative.',
  example: {
    of: 'spec',
    wrong: 'source:\n  binary: {}\n  configMaps: [{configMap: {name: maven}, destinationDir: /root/.m2}]',
    right: 'source:\n  binary: {}\n  configMaps: [{configMap: {name: maven}, destinationDir: .m2}]',
  },
  check({ build: { source }, openshift: { strategy } }, report) {
    for (const { path: at, destinationDir, folder } of source.inputs) {
      const path = [...at, 'destinationDir']
      const isAbsolute = destinationDir.startsWith('/')
      // As `startsWithDots`, without cleaning a long path once more.
      if (!isAbsolute && folder.startsWith('..')) report(leavesBuild(path, destinationDir))
      if (strategy?.type !== 'Docker' || !isAbsolute) continue
      const problem = `OpenShift refuses the absolute path ${quote(destinationDir)} under the Docker strategy.`
      report({ path, problem, remedy: 'Write a relative path, or use a build volume.' })
    }
  },
})
