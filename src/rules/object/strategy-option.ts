import { byteLength, either, quote } from '../../common/text.js'
import { cleanPath } from '../../model/unix-path.js'
import type { Strategy } from '../../platforms/openshift/object.js'
import { defineRule, type Reporter } from '../rule.js'

const OPTIMIZATIONS = ['None', 'SkipLayers', 'SkipLayersAndWarn']

function checkJenkinsfile({ path, options: { jenkinsfile, jenkinsfilePath } }: Strategy, report: Reporter): void {
  if (!jenkinsfile) return
  const inline = [...path, 'jenkinsfile']
  if (jenkinsfilePath) {
    const problem = 'OpenShift refuses jenkinsfilePath beside an inline jenkinsfile.'
    report({ path: [...path, 'jenkinsfilePath'], dependsOn: [inline], problem, remedy: 'Keep one of them.' })
  }
  if (byteLength(jenkinsfile) > 100_000) {
    const problem = `The Jenkinsfile has ${byteLength(jenkinsfile)} bytes, and OpenShift refuses more than 100000.`
    report({ path: inline, problem, remedy: 'Keep it in git, and set jenkinsfilePath.' })
  }
}

export default defineRule({
  id: 'strategy-option',
  severity: 'error',
  needs: ['openshift'],
  summary: "A strategy's Dockerfile path, Jenkinsfile or optimization policy is invalid",
  reason: 'Paths stay inside the source. A Jenkinsfile is inline, up to 100,000 bytes, or in git.',
  example: {
    of: 'spec',
    wrong: 'strategy:\n  dockerStrategy: {dockerfilePath: ../Dockerfile}',
    right: 'strategy:\n  dockerStrategy: {dockerfilePath: ci/Dockerfile}',
  },
  check({ openshift: { strategy } }, report) {
    if (!strategy) return
    const { path, options } = strategy
    for (const key of ['dockerfilePath', 'jenkinsfilePath'] as const) {
      const file = options[key]
      if (!file || !/^(\/|\.\.(\/|$))/.test(cleanPath(file))) continue
      const problem = `${quote(file)} is outside the source, so OpenShift refuses it.`
      report({ path: [...path, key], problem, remedy: 'Write a relative path that stays inside contextDir.' })
    }
    const policy = options.imageOptimizationPolicy
    if (policy !== undefined && !OPTIMIZATIONS.includes(policy)) {
      const problem = `OpenShift refuses the policy ${quote(policy)}.`
      report({ path: [...path, 'imageOptimizationPolicy'], problem, remedy: `Write ${either(OPTIMIZATIONS)}.` })
    }
    checkJenkinsfile(strategy, report)
  },
})
