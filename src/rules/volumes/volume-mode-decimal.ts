import { modesOf } from '../../model/volumes.js'
import { volumeExample, withFiles } from '../examples.js'
import { defineRule } from '../rule.js'
import { writeOctal } from '../wording.js'

// Common modes when read as octal, and senseless ones as they are. 420 is not among them: it is 0644.
const MEANT_AS_OCTAL = [400, 404, 440, 444, 460, 500]

export default defineRule({
  id: 'volume-mode-decimal',
  severity: 'warning',
  needs: ['volumes'],
  summary: 'A file mode looks octal, but is decimal',
  reason: '400 is a valid mode, 0620, which lets the group write to a file that was meant to be private.',
  example: volumeExample(withFiles('defaultMode: 400'), withFiles('defaultMode: 0400')),
  check({ volumes }, report) {
    for (const { path, mode } of modesOf(volumes, (bits) => MEANT_AS_OCTAL.includes(bits))) {
      report({
        path,
        problem: `${mode} is decimal, and gives the files the mode 0${mode.toString(8)}.`,
        remedy: writeOctal(mode),
      })
    }
  },
})
