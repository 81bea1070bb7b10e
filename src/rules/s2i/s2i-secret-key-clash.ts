import { quote } from '../../common/text.js'
import { sharedFolders } from '../../platforms/openshift/s2i/shared-folders.js'
import { inputsExample, secretExample } from '../examples.js'
import { defineRule } from '../rule.js'

const example = (folder: string): string =>
  `secrets:\n    - {secret: {name: npm}, destinationDir: keys}\n    - {secret: {name: pip}, destinationDir: ${folder}}`

export default defineRule({
  id: 's2i-secret-key-clash',
  severity: 'error',
  needs: ['s2i', 'build', 'neighbours'],
  summary: 'Two input Secrets of a Source build have a key in common and share a destinationDir',
  reason: "After assemble, S2I deletes each Secret's files with a plain rm. The second rm of the same file fails.",
  example: {
    ...inputsExample(example('keys'), example('pip-keys')),
    beside: `${secretExample('npm', 'token: example')}\n---\n${secretExample('pip', 'token: example')}`,
  },
  check({ s2i, build }, report) {
    for (const { earlier, later, folder, commonKey } of build.source.inputs.length > 1 ? sharedFolders(s2i) : []) {
      if (!commonKey) continue
      report({
        path: [...later.path, 'destinationDir'],
        key: later.name,
        dependsOn: [[...earlier.path, 'destinationDir']],
        problem: `Secrets ${quote(earlier.name)} and ${quote(later.name)} both put ${quote(commonKey)} in ${quote(folder)}. S2I would delete that file twice, so the build would fail.`,
        remedy: 'Give each Secret a destinationDir of its own.',
      })
    }
  },
})
