import { SOURCE } from '../../platforms/openshift/object.js'
import { defineRule } from '../rule.js'

const READS_CONTEXT = /^[ \t]*(COPY|ADD)[ \t]+(?![ \t]|--from)/im

export default defineRule({
  id: 'binary-trigger',
  severity: 'warning',
  needs: ['openshift', 'triggers'],
  summary: 'A binary build has triggers',
  reason:
    'Only `oc start-build` can upload the input of a binary build. A build that a trigger starts has no input, so it is refused or has no files.',
  example: {
    of: 'spec',
    wrong: 'source: {binary: {}}\ntriggers: [{type: ConfigChange}]',
    right: 'source: {binary: {}}\ntriggers: []',
  },
  check({ openshift: { source, strategy }, triggers }, report) {
    if (!source.binary || source.git || (strategy?.type !== 'Docker' && strategy?.type !== 'Source')) return
    const active = triggers.filter(({ isKept, written }) => isKept && !written.imageChange?.paused)
    const [first] = active
    if (!first) return
    const dockerfile = strategy.type === 'Docker' ? source.dockerfile : undefined
    const hasOtherInput = source.images?.some(({ paths }) => paths?.length)
    if (hasOtherInput || (dockerfile && !READS_CONTEXT.test(dockerfile))) return
    const types = [...new Set(active.map(({ type }) => type))].join(' or ')
    const isRefused = strategy.type === 'Docker' && dockerfile === undefined && !source.images?.length
    report({
      path: first.path,
      key: '',
      dependsOn: ['type', 'git', 'dockerfile', 'images'].map((key) => [...SOURCE, key]),
      problem: `The source is binary, and a build started by ${types} gets no upload, so it ${isRefused ? 'is refused' : 'has no files'}.`,
      remedy: 'Remove the triggers and run "oc start-build --from-dir", or build from git.',
    })
  },
})
