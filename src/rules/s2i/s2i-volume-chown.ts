import { defineRule } from '../rule.js'
import { chownClashes, volumeAt } from '../s2i-chown.js'
import { sourceStrategy } from '../s2i-parts.js'

const example = (folder: string): string =>
  `source:\n  binary: {}\n  secrets: [{secret: {name: deploy-key}${folder}}]\n${sourceStrategy(volumeAt('/opt/app-root/src/.m2'))}`

export default defineRule({
  id: 's2i-volume-chown',
  severity: 'error',
  needs: ['s2i', 'volumes'],
  summary: "A volume lies where S2I's chown runs into it",
  reason:
    'S2I runs one recursive chown on the source, the scripts and the destinationDir of each input, while the volumes are mounted read-only. An empty or relative destinationDir starts at /opt/app-root/src.',
  example: { of: 'spec', wrong: example(''), right: example(', destinationDir: .ssh') },
  check(subject, report) {
    for (const { isCertain, ...problem } of chownClashes(subject)) if (isCertain) report(problem)
  },
})
