import { either, quote, shortened } from '../../common/text.js'
import { parseReference } from '../../model/image-reference.js'
import type { Problem } from '../../model/problem.js'
import type { ImageName } from '../../policy/partial-image.js'
import type { Settings } from '../../policy/policy.js'
import { refusedRepository } from '../../policy/registries.js'
import { imageExample } from '../examples.js'
import { atImage } from '../locations.js'
import { defineRule } from '../rule.js'
import { ASK } from '../wording.js'

function refusal(
  policy: Settings,
  reference: ImageName,
  direction: 'pull' | 'push',
): Pick<Problem, 'problem' | 'remedy'> | undefined {
  const refused = refusedRepository(policy, reference, direction)
  if (!refused) return undefined
  const isShort = !reference.host && direction === 'pull'
  const action = isShort
    ? 'This short name may be pulled from'
    : `The build would ${direction === 'pull' ? 'pull from' : 'push to'}`
  const verdict = refused.list === 'blockedRegistries' ? 'blocks' : 'does not allow'
  const allowed = shortened(either(policy.allowedRegistries ?? []), 200) || 'another registry'
  return {
    problem: `${action} ${quote(refused.repository)}, which the policy ${verdict}.`,
    remedy: `${isShort ? 'Name the registry too. ' : ''}Use ${allowed}, ${ASK}`,
  }
}

export default defineRule({
  id: 'registry-denied',
  severity: 'error',
  needs: ['build', 'policy'],
  summary: 'The policy does not allow a registry',
  reason:
    'The policy lists registries under images.allowedRegistries and images.blockedRegistries. The lists apply to every pull, and to the push.',
  example: imageExample('node:22', 'quay.io/team/node:22'),
  check({ images, policy, build: { output } }, report) {
    if (!policy.allowedRegistries && !policy.blockedRegistries) return
    for (const image of images) {
      const name = image.pulled ?? image.partial
      const refused = name && image.match?.action !== 'DENY' && refusal(policy, name, 'pull')
      if (refused) report({ ...atImage(image), ...refused })
    }
    if (!output?.isPullSpec) return
    const target = parseReference(output.value)
    const refused = target && refusal(policy, target, 'push')
    if (refused) report({ path: output.path, ...refused })
  },
})
