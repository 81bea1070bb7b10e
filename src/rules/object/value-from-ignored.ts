import { quote } from '../../common/text.js'
import type { EnvVar } from '../../generated/api.js'
import type { Problem } from '../../model/problem.js'
import { hasPod } from '../../platforms/openshift/object.js'
import { defineRule } from '../rule.js'

type Words = Pick<Problem, 'problem' | 'remedy'>

/** What follows "=" in a name is a value, and may be a secret. */
const nameOf = ({ name = '' }: EnvVar): string => quote(name.replace(/=.*/s, ''))

const inBuildArg = (arg: EnvVar): Words => ({
  problem: `OpenShift ignores valueFrom in buildArgs, so ${nameOf(arg)} ${arg.value ? 'keeps its value' : 'is empty'}.`,
  remedy: arg.valueFrom?.secretKeyRef
    ? 'Mount the Secret as a build volume, and read its file in RUN.'
    : 'Write a value, or move it to dockerStrategy.env, where valueFrom works.',
})

const inPipeline = (variable: EnvVar): Words => ({
  problem: `A Jenkins pipeline does not support valueFrom, so ${nameOf(variable)} does not get that value.`,
  remedy: "Write a value, or use Jenkins' own credentials.",
})

const besideValue = (variable: EnvVar): Words => ({
  problem: `OpenShift ignores the valueFrom of ${nameOf(variable)}, since it has a value too.`,
  remedy: 'Keep one of them.',
})

export default defineRule({
  id: 'value-from-ignored',
  severity: 'warning',
  needs: ['openshift'],
  summary: 'valueFrom is set where OpenShift ignores it',
  reason:
    'The build controller resolves it only in the env of a Docker, Source or Custom strategy, and only where there is no value.',
  example: {
    of: 'spec',
    wrong:
      'strategy:\n  dockerStrategy:\n    buildArgs:\n      - {name: MIRROR, valueFrom: {configMapKeyRef: {name: settings, key: mirror}}}',
    right:
      'strategy:\n  dockerStrategy:\n    env:\n      - {name: MIRROR, valueFrom: {configMapKeyRef: {name: settings, key: mirror}}}',
  },
  check({ openshift }, report) {
    const { strategy } = openshift
    strategy?.options.buildArgs?.forEach((arg, index) => {
      const path = [...strategy.path, 'buildArgs', index, 'valueFrom']
      if (arg.valueFrom) report({ path, atKey: true, ...inBuildArg(arg) })
    })
    strategy?.options.env?.forEach((variable, index) => {
      if (!variable.valueFrom) return
      const at = [...strategy.path, 'env', index]
      const place = { path: [...at, 'valueFrom'], atKey: true }
      if (!hasPod(openshift)) report({ ...place, ...inPipeline(variable) })
      else if (variable.value) report({ ...place, dependsOn: [[...at, 'value']], ...besideValue(variable) })
    })
  },
})
