import { chownClashes } from '../../platforms/openshift/s2i/chown.js'
import { mavenVolumeAt, sourceStrategy } from '../examples.js'
import { defineRule } from '../rule.js'
import { chownProblem } from '../s2i-wording.js'

const example = (folder: string): string => sourceStrategy(mavenVolumeAt(folder), 'registry.example.com/builder:1')

export default defineRule({
  id: 's2i-volume-may-chown',
  severity: 'warning',
  needs: ['s2i', 'volumes'],
  summary: 'A volume lies where S2I puts the source, unless the builder image chooses another place',
  reason:
    "The source goes to /tmp/src unless a label of the builder image says otherwise. With Red Hat's language builders, which leave it there, this is the error s2i-volume-chown.",
  example: { of: 'spec', wrong: example('/tmp/src/.m2'), right: example('/run/maven') },
  check({ s2i, volumes }, report) {
    for (const clash of chownClashes(s2i, volumes)) if (!clash.isCertain) report(chownProblem(clash))
  },
})
