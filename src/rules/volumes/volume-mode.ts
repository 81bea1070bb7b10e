import { FileMode, type Fix } from '../../model/fix.js'
import { modesOf } from '../../model/volumes.js'
import { volumeExample, withFiles } from '../examples.js'
import { defineRule } from '../rule.js'
import { asOctal, writeOctal } from '../wording.js'

export default defineRule({
  id: 'volume-mode',
  severity: 'error',
  needs: ['volumes'],
  summary: 'A file mode is out of range',
  reason:
    'Without its leading zero, 644 is decimal, and above the highest mode. The API takes it, and the Build stays New forever.',
  fixes: true,
  example: volumeExample(withFiles('defaultMode: 644'), withFiles('defaultMode: 0644')),
  check({ volumes }, report) {
    for (const { path, mode } of modesOf(volumes, (bits) => bits < 0 || bits > 0o777)) {
      const problem = `The mode ${mode} is not between 0 and 511 (octal 0777), so the build would never start.`
      const lacksZero = /^[0-7]{3}$/.test(String(mode))
      const fix: Fix = lacksZero
        ? { edits: [{ op: 'set', path, value: new FileMode(asOctal(mode)) }] }
        : { declined: 'the intended mode is unclear' }
      report({ path, problem, remedy: lacksZero ? writeOctal(mode) : 'Write a mode from 0000 to 0777.', fix })
    }
  },
})
