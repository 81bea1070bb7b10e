// The limits that a policy's `images` key sets.
import { OUTPUT } from '../../build/build.js'
import { type ImageReference, parseReference } from '../../build/image-reference.js'
import { either, quote, shortened } from '../../common/text.js'
import type { JudgedImage } from '../../policy/images.js'
import type { Settings } from '../../policy/policy.js'
import { refusedRepository } from '../../policy/registries.js'
import type { BuildSubject, Example, Problem, Rule } from '../rule.js'
import { ASK } from './volumes.js'

const placeOf = ({
  path,
  reference,
  written,
  inCheckout,
  span,
}: JudgedImage): Pick<Problem, 'path' | 'identity' | 'checkoutOffset'> => ({
  path,
  identity: reference ?? written,
  ...(inCheckout && { checkoutOffset: span?.start }),
})

function example(wrong: string, right: string, sourcePolicy?: string): Example {
  const from = (image: string): string => `source: {dockerfile: "FROM ${image}"}`
  const images = sourcePolicy ? 'sourcePolicy: source-policy.json' : 'allowedRegistries: [quay.io/team]'
  return { of: 'spec', wrong: from(wrong), right: from(right), policy: `images: {${images}}`, sourcePolicy }
}

const NODE_RULE = '"selector": {"identifier": "docker-image://docker.io/library/node:1?"}'

export const imageDenied: Rule<BuildSubject> = {
  id: 'image-denied',
  severity: 'error',
  summary: 'The source policy denies an image',
  reason: "OpenShift's builder never applies buildah's source policy, so buildgate does.",
  example: example('node:18', 'node:22', `{"rules": [{"action": "DENY", ${NODE_RULE}}]}`),
  check({ images }, report) {
    for (const image of images) {
      if (image.match?.action !== 'DENY') continue
      const { index, identifier } = image.match
      const problem = `Rule ${index} of the source policy, ${quote(identifier)}, denies the image ${quote(image.reference ?? '')}.`
      report({ ...placeOf(image), problem, remedy: `Use another image, ${ASK}` })
    }
  },
}

export const imageConversion: Rule<BuildSubject> = {
  id: 'image-conversion',
  severity: 'error',
  summary: 'The source policy converts an image to something that is no image',
  reason: "buildah has no captures, so a target such as BuildKit's node:$1 is taken literally, and the build fails.",
  example: example(
    'node:18',
    'node:22',
    `{"rules": [{"action": "CONVERT", ${NODE_RULE},\n  "updates": {"identifier": "docker-image://quay.io/team/node:$1"}}]}`,
  ),
  check({ images }, report) {
    for (const image of images) {
      const { match, target, isRewritable, reference = '' } = image
      if (match?.action !== 'CONVERT' || target || !isRewritable) continue
      const problem = `Rule ${match.index} of the source policy turns ${quote(reference)} into ${quote(match.target)}, which no build can pull.`
      report({ ...placeOf(image), problem, remedy: 'Ask the platform team to correct that rule.' })
    }
  },
}

export const imageUnresolved: Rule<BuildSubject> = {
  id: 'image-unresolved',
  severity: 'warning',
  summary: 'The image policy could not be applied to an image',
  reason:
    'The manifest does not say which image it is, or a conversion cannot reach the place that names it. Make this an error to close the gap.',
  example: example('$BASE', 'quay.io/team/node:22'),
  check({ images }, report) {
    for (const image of images) {
      const { match, pulled, written, isRewritable } = image
      if (match?.action === 'CONVERT' && !isRewritable) {
        const problem = `The source policy converts ${quote(written)}, but admission cannot rewrite it where it stands.`
        report({ ...placeOf(image), problem, remedy: `Write ${quote(match.target)} there.` })
      } else if (!pulled && match?.action !== 'DENY' && match?.action !== 'CONVERT') {
        const problem = `${quote(written)} does not resolve to an image in a registry, so the image policy was not applied to it.`
        report({ ...placeOf(image), problem, remedy: 'Name the image in full, or give its ARG a value.' })
      }
    }
  },
}

function refusal(
  settings: Settings,
  reference: ImageReference,
  direction: 'pull' | 'push',
): Pick<Problem, 'problem' | 'remedy'> | undefined {
  const refused = refusedRepository(settings, reference, direction)
  if (!refused) return undefined
  const isShort = !reference.host && direction === 'pull'
  const deed = isShort
    ? 'This short name may be pulled from'
    : `The build would ${direction === 'pull' ? 'pull from' : 'push to'}`
  const verdict = refused.list === 'blockedRegistries' ? 'blocks' : 'does not allow'
  const allowed = shortened(either(settings.allowedRegistries ?? []), 200) || 'another registry'
  return {
    problem: `${deed} ${quote(refused.repository)}, which the policy ${verdict}.`,
    remedy: `${isShort ? 'Name the registry too. ' : ''}Use ${allowed}, ${ASK}`,
  }
}

export const registryDenied: Rule<BuildSubject> = {
  id: 'registry-denied',
  severity: 'error',
  summary: 'The policy does not allow a registry',
  reason: 'Set by images.allowedRegistries and images.blockedRegistries, for pulls and for the push.',
  example: example('node:22', 'quay.io/team/node:22'),
  check({ images, settings, build: { output } }, report) {
    if (!settings.allowedRegistries && !settings.blockedRegistries) return
    for (const image of images) {
      const refused = image.pulled && image.match?.action !== 'DENY' && refusal(settings, image.pulled, 'pull')
      if (refused) report({ ...placeOf(image), ...refused })
    }
    const target = output?.kind === 'DockerImage' ? parseReference(output.name ?? '') : undefined
    const refused = target && refusal(settings, target, 'push')
    if (refused) report({ path: [...OUTPUT, 'to', 'name'], ...refused })
  },
}
