import { quote } from '../../common/text.js'
import { DOCKERFILE } from '../../platforms/openshift/object.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'dockerfile-unused',
  severity: 'warning',
  needs: ['openshift'],
  summary: 'The inline Dockerfile is never used',
  reason:
    'Only the Docker strategy builds it. The builder writes it to "Dockerfile", and then reads the file that dockerfilePath names.',
  example: {
    of: 'spec',
    wrong: 'source: {binary: {}, dockerfile: FROM ubi9}\nstrategy:\n  dockerStrategy: {dockerfilePath: Containerfile}',
    right: 'source: {binary: {}, dockerfile: FROM ubi9}\nstrategy:\n  dockerStrategy: {}',
  },
  check({ openshift }, report) {
    const { source, strategy } = openshift
    // A custom builder may read it.
    if (!source.dockerfile || !strategy || strategy.type === 'Custom') return
    if (strategy.type !== 'Docker') {
      report({
        path: DOCKERFILE,
        atKey: true,
        key: strategy.type,
        problem: `The ${strategy.type} strategy builds no Dockerfile, so the inline one is never used.`,
        remedy: 'Use dockerStrategy, or remove the Dockerfile.',
      })
      return
    }
    if (strategy.dockerfilePath === 'Dockerfile') return
    const problem = `The build reads ${quote(strategy.dockerfilePath)}, so the inline Dockerfile is never used.`
    report({
      path: [...strategy.path, 'dockerfilePath'],
      problem,
      remedy: 'Remove dockerfilePath, or the inline Dockerfile.',
    })
  },
})
