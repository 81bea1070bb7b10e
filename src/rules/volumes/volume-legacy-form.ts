import { sibling } from '../../common/path.js'
import type { Stray } from '../../model/decode.js'
import { defineRule, type Problem } from '../rule.js'
import type { Having } from '../subject.js'
import { convertLegacy, typeOfKey } from '../support/legacy-fix.js'
import { isInlineSource, straysOf } from '../support/strays.js'
import { SECRET_VOLUME } from '../support/volume-examples.js'

const SHIPPED = '{name: NAME, source: {type: Secret, secret: {secretName: SECRET}}, mounts: [{destinationPath: PATH}]}'

function explain(stray: Stray, { volumes, build }: Having<'volumes'>): Pick<Problem, 'problem' | 'remedy' | 'covers'> {
  const { key, path } = stray
  if (isInlineSource(stray)) {
    return {
      problem: `OpenShift drops "${key}" directly under a volume: that spelling was proposed, and never shipped.`,
      remedy: `Write "source: {type: ${typeOfKey(key)}, ${key}: {...}}".`,
      covers: [sibling(path, 'source')],
    }
  }
  const problem = `OpenShift drops "${key}": that spelling was proposed, and never shipped, so nothing would be mounted.`
  if (key === 'volumeMounts') {
    const unmounted = volumes.filter(({ destinations }) => destinations.length === 0)
    return {
      problem,
      remedy: 'Give each volume "mounts: [{destinationPath: PATH}]".',
      covers: unmounted.map((volume) => [...volume.path, 'mounts']),
    }
  }
  const home = build?.strategy?.type === 'Source' ? 'sourceStrategy' : 'dockerStrategy'
  return {
    problem,
    remedy: `Under spec.strategy.${home}.volumes, write ${SHIPPED}.`,
    covers: [path.slice(0, key === 'useVolume' ? -1 : undefined)],
  }
}

export default defineRule({
  id: 'volume-legacy-form',
  severity: 'error',
  needs: ['volumes', 'strays'],
  stage: 'drop',
  summary: 'Volumes are written in a form that was proposed but never shipped',
  reason: 'The design documents show volumeMounts, source.volumes and useVolume. OpenShift drops all three.',
  fixes: true,
  example: {
    of: 'spec',
    wrong: `strategy:
  dockerStrategy:
    volumes: [{name: token, secret: {secretName: npm-token}}]
    volumeMounts: [{name: token, mountPath: /run/token}]`,
    right: `strategy:\n  dockerStrategy:\n    volumes:\n${SECRET_VOLUME.replace(/^/gm, '      ')}`,
  },
  check(subject, report) {
    const strays = straysOf(subject.strays, 'legacy')
    if (strays.length === 0) return
    const fixOf = convertLegacy(strays, subject)
    const explained = new Map<string, ReturnType<typeof explain>>()
    for (const stray of strays) {
      // However many lists of mounts there are, the volumes that they leave unmounted are found once.
      const explanation = (stray.key === 'volumeMounts' && explained.get(stray.key)) || explain(stray, subject)
      explained.set(stray.key, { ...explanation, covers: [] })
      report({
        path: stray.path,
        atKey: true,
        dependsOn: stray.key === 'useVolume' ? [stray.path] : [],
        ...explanation,
        fix: fixOf(stray),
      })
    }
  },
})
