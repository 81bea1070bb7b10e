// spec.strategy: which one, and its options.
import { STRATEGY, STRATEGY_KEYS, STRATEGY_TYPES, type Strategy } from '../../build/build.js'
import { isEnvName } from '../../build/names.js'
import { cleanPath } from '../../build/unix-path.js'
import { byteLength, either, quote } from '../../common/text.js'
import type { BuildSubject, Report, Rule } from '../rule.js'

const TYPE = [...STRATEGY, 'type']

export const strategyCount: Rule<BuildSubject> = {
  id: 'strategy-count',
  severity: 'error',
  summary: 'A build has no strategy, or more than one',
  reason: 'OpenShift goes by the member that is set. "type: Docker" alone counts as an empty dockerStrategy.',
  example: {
    of: 'spec',
    wrong: 'strategy: {type: Source}',
    right: 'strategy:\n  sourceStrategy:\n    from: {name: "nodejs:20"}',
  },
  check({ build: { strategies, spec } }, report) {
    if (strategies.length === 1) return
    const members = Object.values(STRATEGY_KEYS)
    const finding = { path: STRATEGY, dependsOn: members.map((key) => [...STRATEGY, key]), covers: [STRATEGY] }
    if (strategies.length === 0) {
      const named = STRATEGY_TYPES.find((type) => type === spec.strategy?.type)
      const remedy = `Add ${named ? STRATEGY_KEYS[named] : either(members)}.`
      report({ ...finding, dependsOn: [TYPE], problem: 'OpenShift refuses a build with no strategy.', remedy })
      return
    }
    const isImplied = strategies[0]?.type === 'Docker' && !spec.strategy?.dockerStrategy
    const names = strategies.map(({ type }) =>
      type === 'Docker' && isImplied ? '"type: Docker"' : STRATEGY_KEYS[type],
    )
    const remedy = isImplied ? `Write "type: ${strategies[1]?.type}".` : 'Keep one of them.'
    report({
      ...finding,
      problem: `OpenShift refuses a build with several strategies: ${names.join(' and ')}.`,
      remedy,
    })
  },
}

const OPTIMIZATIONS = ['None', 'SkipLayers', 'SkipLayersAndWarn']

function checkJenkinsfile({ path, options: { jenkinsfile, jenkinsfilePath } }: Strategy, report: Report): void {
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

export const strategyOption: Rule<BuildSubject> = {
  id: 'strategy-option',
  severity: 'error',
  summary: "A strategy's Dockerfile path, Jenkinsfile or optimization policy is invalid",
  reason: 'Paths stay inside the source. A Jenkinsfile is inline, up to 100,000 bytes, or in git.',
  example: {
    of: 'spec',
    wrong: 'strategy:\n  dockerStrategy: {dockerfilePath: ../Dockerfile}',
    right: 'strategy:\n  dockerStrategy: {dockerfilePath: ci/Dockerfile}',
  },
  check({ build: { strategy } }, report) {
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
}

export const strategyEnv: Rule<BuildSubject> = {
  id: 'strategy-env',
  severity: 'error',
  summary: 'An environment variable has an invalid name or source',
  reason: 'Builds keep the strict grammar for names, and cannot read resource fields.',
  example: {
    of: 'spec',
    wrong: 'strategy:\n  dockerStrategy:\n    env: [{name: MODE=prod}]',
    right: 'strategy:\n  dockerStrategy:\n    env: [{name: MODE, value: prod}]',
  },
  check({ build: { strategy } }, report) {
    strategy?.options.env?.forEach(({ name = '', valueFrom }, index) => {
      if (!isEnvName(name)) {
        // What follows "=" is a value, and may be a secret.
        const shown = quote(name.replace(/=.*/s, '=...'))
        const problem = name
          ? `OpenShift refuses the variable name ${shown}.`
          : 'OpenShift refuses a variable with no name.'
        const remedy = 'Use letters, digits, "_", "-" and ".", with no digit first, and put the value under "value".'
        report({ path: [...strategy.path, 'env', index, 'name'], problem, remedy })
      }
      if (valueFrom?.resourceFieldRef) {
        const path = [...strategy.path, 'env', index, 'valueFrom', 'resourceFieldRef']
        report({
          path,
          problem: 'OpenShift refuses resourceFieldRef in a build.',
          remedy: 'Write the amount as a value.',
        })
      }
    })
  },
}

export const dockerSocket: Rule<BuildSubject> = {
  id: 'docker-socket',
  severity: 'warning',
  summary: "A Custom build asks for the node's Docker socket",
  reason: 'OpenShift 4 nodes run no Docker. Where a socket exists, it gives the build control of the node.',
  example: {
    of: 'spec',
    wrong: 'strategy:\n  customStrategy: {from: {name: "builder:1"}, exposeDockerSocket: true}',
    right: 'strategy:\n  customStrategy: {from: {name: "builder:1"}}',
  },
  check({ build: { strategy } }, report) {
    if (!strategy?.options.exposeDockerSocket) return
    const problem = 'OpenShift 4 nodes have no Docker socket, and one that exists hands the node to the build.'
    report({ path: [...strategy.path, 'exposeDockerSocket'], problem, remedy: 'Remove it, and build with buildah.' })
  },
}
