import { quote } from '../../common/text.js'
import type { Problem } from '../../model/problem.js'
import { isAtOrBelow } from '../../model/unix-path.js'
import { DESTINATION_LABEL } from '../../platforms/openshift/s2i/builder-image.js'
import { type ChownClash, chownClashes } from '../../platforms/openshift/s2i/chown.js'
import { SCRIPTS } from '../../platforms/openshift/s2i/dockerfile.js'
import { mavenVolumeAt, sourceStrategy } from '../examples.js'
import { defineRule } from '../rule.js'

export function chownProblem({ path, mountedAt, folder, content, isCertain }: ChownClash): Problem {
  const isInput = typeof content === 'object'
  const copied = isInput ? `${content.type} ${quote(content.name)}` : `the ${content}`
  const condition = isCertain ? '' : `Unless the builder image sets ${DESTINATION_LABEL}, `
  const fault = isAtOrBelow(mountedAt, folder) ? 'is read-only' : 'hides that folder'
  return {
    path,
    key: mountedAt,
    dependsOn: [isInput ? [...content.path, 'destinationDir'] : SCRIPTS],
    problem: `${condition}S2I copies ${copied} to ${quote(folder)} and runs "chown -R" there. The volume at ${quote(mountedAt)} ${fault}, so the build would fail.`,
    remedy: isInput
      ? 'Give the input a destinationDir that does not overlap the volume, or mount the volume elsewhere.'
      : 'Mount the volume elsewhere, such as under /run, and name that path in a variable or in your assemble script.',
  }
}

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
