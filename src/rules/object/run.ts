// How and where a build runs: run policy, limits, hooks, service account and nodes.
import { hasPod } from '../../build/build.js'
import { isSubdomain, SUBDOMAIN_FORM } from '../../build/names.js'
import { either, quote } from '../../common/text.js'
import type { BuildSubject, Rule } from '../rule.js'
import { checkLabels } from './metadata.js'

const RUN_POLICIES = ['Serial', 'SerialLatestOnly', 'Parallel']

export const runPolicy: Rule<BuildSubject> = {
  id: 'run-policy',
  severity: 'error',
  summary: 'The run policy is unknown',
  reason: 'OpenShift has three, and their case matters.',
  example: { of: 'spec', wrong: 'runPolicy: serial', right: 'runPolicy: Serial' },
  check({ build: { spec } }, report) {
    if (!spec.runPolicy || RUN_POLICIES.includes(spec.runPolicy)) return
    const problem = `OpenShift refuses the run policy ${quote(spec.runPolicy)}.`
    report({ path: ['spec', 'runPolicy'], problem, remedy: `Write ${either(RUN_POLICIES)}.` })
  },
}

export const numberRange: Rule<BuildSubject> = {
  id: 'number-range',
  severity: 'error',
  summary: 'The deadline or a history limit is out of range',
  reason: 'The API takes any positive deadline, but a pod takes at most 2,147,483,647 seconds.',
  example: { of: 'spec', wrong: 'completionDeadlineSeconds: 0', right: 'completionDeadlineSeconds: 1800' },
  check({ build }, report) {
    const deadline = build.spec.completionDeadlineSeconds ?? 1
    if (deadline <= 0 || (deadline >= 2 ** 31 && hasPod(build))) {
      const problem = `No build can run with a deadline of ${deadline} seconds.`
      report({ path: ['spec', 'completionDeadlineSeconds'], problem, remedy: 'Write 1 to 2147483647, or remove it.' })
    }
    for (const key of ['successfulBuildsHistoryLimit', 'failedBuildsHistoryLimit'] as const) {
      if ((build.spec[key] ?? 0) >= 0) continue
      report({
        path: ['spec', key],
        problem: 'OpenShift refuses a negative history limit.',
        remedy: 'Write 0 or more.',
      })
    }
  },
}

export const postCommit: Rule<BuildSubject> = {
  id: 'post-commit',
  severity: 'error',
  summary: 'The post-commit hook has both a script and a command',
  reason: 'A script already implies the command /bin/sh -ic.',
  example: {
    of: 'spec',
    wrong: 'postCommit: {script: npm test, command: [bash]}',
    right: 'postCommit: {script: npm test}',
  },
  check({ build: { spec } }, report) {
    if (!spec.postCommit?.script || !spec.postCommit.command?.length) return
    report({
      path: ['spec', 'postCommit', 'script'],
      problem: 'OpenShift refuses a script beside a command.',
      remedy: 'Keep one of them.',
    })
  },
}

export const serviceAccount: Rule<BuildSubject> = {
  id: 'service-account',
  severity: 'error',
  summary: 'The service account has an invalid name',
  reason: 'The API does not check it, and the pod is invalid.',
  example: { of: 'spec', wrong: 'serviceAccount: Builder', right: 'serviceAccount: builder' },
  check({ build }, report) {
    const name = build.spec.serviceAccount
    if (!name || isSubdomain(name) || !hasPod(build)) return
    const problem = `No service account can be named ${quote(name)}, so the build would never start.`
    report({ path: ['spec', 'serviceAccount'], problem, remedy: `Use ${SUBDOMAIN_FORM}.` })
  },
}

export const nodeSelector: Rule<BuildSubject> = {
  id: 'node-selector',
  severity: 'error',
  summary: 'The node selector is not made of labels',
  reason: 'Each key and value must be one that a node can have.',
  example: {
    of: 'spec',
    wrong: 'nodeSelector: {kubernetes.io/arch: linux/amd64}',
    right: 'nodeSelector: {kubernetes.io/arch: amd64}',
  },
  check({ build }, report) {
    let pairs = build.spec.nodeSelector
    // The API alone skips spaces around a key or value; a pod does not.
    if (pairs && !hasPod(build))
      pairs = Object.fromEntries(Object.entries(pairs).map(([key, value]) => [key.trim(), value.trim()]))
    checkLabels(pairs, ['spec', 'nodeSelector'], 'no build can run', report)
  },
}
