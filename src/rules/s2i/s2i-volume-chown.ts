import { chownClashes } from '../../platforms/openshift/s2i/chown.js'
import { mavenVolumeAt, sourceStrategy } from '../examples.js'
import { defineRule } from '../rule.js'
import { chownProblem } from '../s2i-wording.js'

const example = (folder: string): string =>
  `source:\n  binary: {}\n  secrets: [{secret: {name: deploy-key}${folder}}]\n${sourceStrategy(mavenVolumeAt('/opt/app-root/src/.m2'))}`

export default defineRule({
  id: 's2i-volume-chown',
  severity: 'error',
  needs: ['s2i', 'volumes'],
  summary: "A volume lies where S2I's chown runs into it",
  reason:
    'S2I runs one recursive chown on the source, the scripts and the destinationDir of each input, while the volumes are mounted read-only. An empty or relative destinationDir starts at /opt/app-root/src.',
  example: { of: 'spec', wrong: example(''), right: example(', destinationDir: .ssh') },
  check({ s2i, volumes }, report) {
    for (const clash of chownClashes(s2i, volumes)) if (clash.isCertain) report(chownProblem(clash))
  },
})
