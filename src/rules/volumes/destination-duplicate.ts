import { quote } from '../../common/text.js'
import type { Destination } from '../../model/volumes.js'
import { mountedAt, volumeExample } from '../examples.js'
import { defineRule } from '../rule.js'

/** `volumes[0].mounts[1]` */
const placeOf = ({ path }: Destination): string => `volumes[${path.at(-4)}].mounts[${path.at(-2)}]`

export default defineRule({
  id: 'destination-duplicate',
  severity: 'error',
  needs: ['volumes'],
  stage: 'controller',
  summary: 'Two mounts have one destination',
  reason:
    'The builder fails if two destinations are the same text. If only their spelling differs, as in /a and /a/, one mount hides the other.',
  example: volumeExample(mountedAt('/run/token', '/run/token/')),
  check({ volumes }, report) {
    const firsts = new Map<string, Destination>()
    for (const { destinations } of volumes) {
      for (const destination of destinations) {
        const { path, text, clean } = destination
        const first = firsts.get(clean)
        if (!first) firsts.set(clean, destination)
        else {
          const outcome = first.text === text ? 'the build would fail' : 'one would silently hide the other'
          const problem = `${placeOf(first)} is mounted at ${quote(clean)} too, so ${outcome}.`
          report({ path, key: clean, problem, remedy: 'Give each mount a folder of its own.', covers: [path] })
        }
      }
    }
  },
})
