import { quote } from '../../common/text.js'
import { inputsExample } from '../examples.js'
import { defineRule } from '../rule.js'

const example = (folder: string): string => `secrets: [{secret: {name: settings}, destinationDir: ${folder}}]`

export default defineRule({
  id: 's2i-input-space',
  severity: 'error',
  needs: ['s2i', 'build'],
  summary: "An input's destinationDir has a space in it, in a Source build",
  reason: 'S2I writes the folder into a COPY instruction without quotes, where the space splits it in two.',
  example: inputsExample(example('app settings'), example('app-settings')),
  check({ build }, report) {
    for (const { path, type, destinationDir, folder } of build.source.inputs) {
      // COPY bears a space at the end. The `rm` that deletes a Secret's files does not.
      if (!/[ \t]/.test(type === 'Secret' ? folder : folder.trimEnd())) continue
      report({
        path: [...path, 'destinationDir'],
        problem: `S2I does not quote ${quote(destinationDir)} in its Dockerfile, so the space would split the path and the build would fail.`,
        remedy: 'Choose a folder with no space in its name.',
      })
    }
  },
})
