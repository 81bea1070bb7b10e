import type { Problem } from '../../model/problem.js'
import { GIT, type OpenShiftBuild, SOURCE } from '../../platforms/openshift/object.js'
import { defineRule } from '../rule.js'

function missingInput({ source, strategy }: OpenShiftBuild): Problem | undefined {
  const { git, binary, dockerfile, images } = source
  const finding = { dependsOn: [[...SOURCE, 'type']], covers: [[...SOURCE, 'type']] }
  if (strategy?.type === 'Docker' && !git && !binary && dockerfile === undefined && !images?.length) {
    const problem = 'OpenShift refuses a Docker build with nothing to build from.'
    return { ...finding, path: SOURCE, problem, remedy: 'Add git, binary, dockerfile or images.' }
  }
  if (strategy?.type !== 'JenkinsPipeline' || git || strategy.options.jenkinsfile) return undefined
  const problem = 'OpenShift refuses a pipeline with no Jenkinsfile and no repository to find one in.'
  return { path: GIT, problem, remedy: 'Add git, or an inline jenkinsfile.', covers: finding.covers }
}

export default defineRule({
  id: 'source-input',
  severity: 'error',
  needs: ['openshift'],
  stage: 'api',
  summary: 'The source is missing, or has both git and binary',
  reason:
    'A Docker build needs something to build from, and a pipeline needs a Jenkinsfile. "type: Binary" by itself counts as a binary input.',
  example: { of: 'spec', wrong: 'source: {}', right: 'source:\n  git: {uri: "https://git.example.com/shop.git"}' },
  check({ openshift }, report) {
    const { source, spec, strategy, strategies } = openshift
    const missing = strategies.length === 1 ? missingInput(openshift) : undefined
    if (missing) report(missing)
    if (!source.git || !source.binary || strategy?.type === 'Custom') return
    const problem = 'OpenShift refuses a source with both git and binary input.'
    if (spec.source?.binary)
      report({ path: [...SOURCE, 'binary'], dependsOn: [GIT], problem, remedy: 'Keep one of them.' })
    else report({ path: [...SOURCE, 'type'], problem, remedy: 'Write "type: Git", or remove git.' })
  },
})
