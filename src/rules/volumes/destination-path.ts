import { quote } from '../../common/text.js'
import { hasControlCharacter, isSoundDestination } from '../../model/volumes.js'
import { mountedAt, volumeExample } from '../examples.js'
import { defineRule } from '../rule.js'

function faultOf(text: string): [problem: string, remedy: string] {
  if (!text) return ['OpenShift refuses a mount with no destinationPath.', 'Write an absolute path.']
  const shown = quote(text)
  if (!text.startsWith('/')) {
    return [
      `OpenShift refuses ${shown}, which is not absolute.`,
      /^[~$]/.test(text) ? 'Write the path in full: nothing expands it.' : 'Start it with "/".',
    ]
  }
  if (text.includes(':'))
    return [
      `OpenShift refuses ${shown}, which holds ":".`,
      'Remove it. Mounts take no options, and are always read-only.',
    ]
  if (text.includes('..'))
    return [`${shown} holds "..", which the API reference forbids.`, 'Write the path without "..".']
  if (hasControlCharacter(text))
    return [`${shown} holds a control character, which would corrupt the list of mounts.`, 'Remove it.']
  return [`${shown} ends in a backslash, so buildah would mount it writable, at another path.`, 'Remove the backslash.']
}

export default defineRule({
  id: 'destination-path',
  severity: 'error',
  needs: ['volumes'],
  stage: 'api',
  summary: 'A destination is not a plain absolute path',
  reason:
    'The builder hands it to buildah unescaped, as source:destination:ro. The API reference forbids ".." and ":".',
  example: volumeExample(mountedAt('~/.npm')),
  check({ volumes }, report) {
    for (const { destinations } of volumes) {
      for (const destination of destinations) {
        if (isSoundDestination(destination)) continue
        const [problem, remedy] = faultOf(destination.text)
        report({ path: destination.path, problem, remedy, covers: [destination.path] })
      }
    }
  },
})
