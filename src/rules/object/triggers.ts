// spec.triggers.
import { TRIGGER_TYPES, type Trigger, WEBHOOK_KEYS } from '../../build/triggers.js'
import type { Path } from '../../common/path.js'
import { likelySpelling } from '../../common/suggest.js'
import { either, quote } from '../../common/text.js'
import type { WebHookTrigger } from '../../generated/api.js'
import type { BuildSubject, Rule } from '../rule.js'

function webhooksOf(triggers: Trigger[]): { key: string; path: Path; hook: WebHookTrigger | undefined }[] {
  return triggers.flatMap(({ type, path, written }) => {
    if (!type || type === 'ImageChange' || type === 'ConfigChange') return []
    const key = WEBHOOK_KEYS[type]
    return [{ key, path: [...path, key], hook: written[key] }]
  })
}

export const triggerWebhook: Rule<BuildSubject> = {
  id: 'trigger-webhook',
  severity: 'error',
  summary: 'A webhook trigger lacks its secret, or allows env where it may not',
  reason: 'Each needs the member that its type names, with a secret. Only a Generic one may set allowEnv.',
  example: {
    of: 'spec',
    wrong: 'triggers:\n  - type: GitHub',
    right: 'triggers:\n  - type: GitHub\n    github: {secretReference: {name: hook}}',
  },
  check({ triggers }, report) {
    for (const { key, path, hook } of webhooksOf(triggers)) {
      const remedy = `Write "${key}: {secretReference: {name: SECRET}}".`
      if (hook?.secretReference ? !hook.secretReference.name : !hook?.secret) {
        const field = hook ? [...path, 'secretReference', 'name'] : path
        report({
          path: field,
          dependsOn: [[...path, 'secret']],
          problem: 'OpenShift refuses a webhook trigger that names no secret.',
          remedy,
        })
      }
      if (hook?.allowEnv && key !== 'generic') {
        report({
          path: [...path, 'allowEnv'],
          problem: 'OpenShift refuses allowEnv on a git webhook.',
          remedy: 'Remove it, or use a Generic trigger.',
        })
      }
    }
  },
}

export const triggerSecretInline: Rule<BuildSubject> = {
  id: 'trigger-secret-inline',
  severity: 'warning',
  summary: "A webhook's secret is written in the manifest",
  reason: 'Anyone who can read the manifest or the BuildConfig can start builds with it.',
  example: {
    of: 'spec',
    wrong: 'triggers:\n  - {type: GitHub, github: {secret: example}}',
    right: 'triggers:\n  - {type: GitHub, github: {secretReference: {name: hook}}}',
  },
  check({ triggers }, report) {
    for (const { path, hook } of webhooksOf(triggers)) {
      if (!hook?.secret) continue
      const problem = 'Anyone who can read this secret can start builds.'
      report({
        path: [...path, 'secret'],
        problem,
        remedy: 'Keep it in a Secret, as WebHookSecretKey, and name that in secretReference.',
      })
    }
  },
}

export const triggerImageChange: Rule<BuildSubject> = {
  id: 'trigger-image-change',
  severity: 'error',
  summary: 'Two ImageChange triggers watch one tag',
  reason:
    'One with no "from" watches the strategy\'s image. Under the old spelling "imageChange", the member is required too.',
  example: {
    of: 'spec',
    wrong: 'strategy:\n  dockerStrategy: {from: {name: "ubi:9"}}\ntriggers: [{type: ImageChange}, {type: ImageChange}]',
    right: 'strategy:\n  dockerStrategy: {from: {name: "ubi:9"}}\ntriggers: [{type: ImageChange}]',
  },
  check({ triggers, build: { strategy }, namespace }, report) {
    const watched = new Set<string>()
    for (const { type, isKept, written, path: at } of triggers) {
      if (type !== 'ImageChange' || !isKept) continue
      const path = [...at, 'imageChange']
      const { from = strategy?.from } = written.imageChange ?? {}
      const tag = `${from?.namespace || namespace}/${from?.name}`
      if (!written.imageChange) {
        report({
          path,
          problem: 'OpenShift refuses this old spelling of the type with no imageChange beside it.',
          remedy: 'Write "type: ImageChange".',
        })
      } else if (from?.kind === 'ImageStreamTag' && watched.has(tag)) {
        const problem = `OpenShift refuses a second trigger that watches ${quote(from.name ?? '')}.`
        report({ path, identity: tag, dependsOn: [[...path, 'from', 'name']], problem, remedy: 'Remove one of them.' })
      } else if (from?.kind === 'ImageStreamTag') watched.add(tag)
    }
  },
}

export const triggerDropped: Rule<BuildSubject> = {
  id: 'trigger-dropped',
  severity: 'warning',
  summary: 'OpenShift silently removes a trigger',
  reason: 'It removes triggers of unknown type, and ImageChange triggers that have no image stream tag to watch.',
  example: { of: 'spec', wrong: 'triggers: [{type: configChange}]', right: 'triggers: [{type: ConfigChange}]' },
  check({ triggers, build: { strategy } }, report) {
    for (const { type, isKept, written, path } of triggers) {
      if (isKept) continue
      if (type) {
        report({
          path,
          dependsOn: strategy ? [[...strategy.path, 'from', 'kind']] : [],
          problem:
            "OpenShift silently removes this trigger: the strategy's from is no ImageStreamTag, so it watches nothing.",
          remedy: 'Set imageChange.from, or remove the trigger.',
        })
        continue
      }
      const likely = likelySpelling(written.type ?? '', TRIGGER_TYPES)
      const problem = `OpenShift silently removes a trigger ${written.type ? `of type ${quote(written.type)}` : 'with no type'}.`
      report({ path: [...path, 'type'], problem, remedy: `Set type to ${likely ?? either(TRIGGER_TYPES)}.` })
    }
  },
}
