import { quote } from '../../common/text.js'
import { sharedFolders } from '../../platforms/openshift/s2i/shared-folders.js'
import { inputsExample } from '../examples.js'
import { defineRule } from '../rule.js'

const example = (folder: string): string =>
  `secrets: [{secret: {name: maven-login}, destinationDir: .m2}]\n  configMaps: [{configMap: {name: maven-settings}, destinationDir: ${folder}}]`

export default defineRule({
  id: 's2i-input-shadowed',
  severity: 'warning',
  needs: ['s2i', 'build'],
  summary: 'Two inputs of a Source build share a destinationDir',
  reason:
    'Each key arrives as a link through "..data", and each input replaces that link. Only the files of the last one can be read.',
  example: inputsExample(example('.m2'), example('configuration')),
  check({ s2i, build }, report) {
    for (const { earlier, later, folder, commonKey } of build.source.inputs.length > 1 ? sharedFolders(s2i) : []) {
      if (commonKey) continue
      report({
        path: [...later.path, 'destinationDir'],
        key: `${later.type} ${later.name}`,
        dependsOn: [[...earlier.path, 'destinationDir']],
        problem: `${later.type} ${quote(later.name)} is copied to ${quote(folder)} after ${earlier.type} ${quote(earlier.name)}, whose files would then be links that lead nowhere.`,
        remedy: 'Give each input a destinationDir of its own, or put all the keys in one of them.',
      })
    }
  },
})
