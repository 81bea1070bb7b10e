import { sibling } from '../../common/path.js'
import type { Problem } from '../../model/problem.js'
import type { UnknownField } from '../../platforms/decoder.js'
import { convertLegacy, typeOfKey } from '../../platforms/openshift/legacy-volumes.js'
import { isInlineSource, unknownFieldsOf } from '../../platforms/openshift/unknown-fields.js'
import { SECRET_VOLUME } from '../examples.js'
import { defineRule } from '../rule.js'
import type { Subject } from '../subject.js'

const SHIPPED = '{name: NAME, source: {type: Secret, secret: {secretName: SECRET}}, mounts: [{destinationPath: PATH}]}'

function explain(
  dropped: UnknownField,
  { mountPlan, openshift }: Subject,
): Pick<Problem, 'problem' | 'remedy' | 'covers'> {
  const { key, path } = dropped
  if (isInlineSource(dropped)) {
    return {
      problem: `OpenShift drops "${key}" directly under a volume: that spelling was proposed, and never shipped.`,
      remedy: `Write "source: {type: ${typeOfKey(key)}, ${key}: {...}}".`,
      covers: [sibling(path, 'source')],
    }
  }
  const problem = `OpenShift drops "${key}": that spelling was proposed, and never shipped, so nothing would be mounted.`
  if (key === 'volumeMounts') {
    const unmounted = mountPlan.filter(({ destinations }) => destinations.length === 0)
    return {
      problem,
      remedy: 'Give each volume "mounts: [{destinationPath: PATH}]".',
      covers: unmounted.map((volume) => [...volume.path, 'mounts']),
    }
  }
  const home = openshift?.strategy?.type === 'Source' ? 'sourceStrategy' : 'dockerStrategy'
  return {
    problem,
    remedy: `Under spec.strategy.${home}.volumes, write ${SHIPPED}.`,
    covers: [path.slice(0, key === 'useVolume' ? -1 : undefined)],
  }
}

export default defineRule({
  id: 'volume-legacy-form',
  severity: 'error',
  needs: ['unknownFields'],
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
    const unknownFields = unknownFieldsOf(subject.unknownFields, 'legacy')
    if (unknownFields.length === 0) return
    const fixOf = convertLegacy(unknownFields, subject)
    const explained = new Map<string, ReturnType<typeof explain>>()
    for (const dropped of unknownFields) {
      // However many lists of mounts there are, the volumes that they leave unmounted are found once.
      const explanation = (dropped.key === 'volumeMounts' && explained.get(dropped.key)) || explain(dropped, subject)
      explained.set(dropped.key, { ...explanation, covers: [] })
      report({
        path: dropped.path,
        atKey: true,
        dependsOn: dropped.key === 'useVolume' ? [dropped.path] : [],
        ...explanation,
        fix: fixOf(dropped),
      })
    }
  },
})
