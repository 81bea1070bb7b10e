import { defineRule } from '../rule.js'

export default defineRule({
  id: 'post-commit',
  severity: 'error',
  needs: ['openshift'],
  summary: 'The post-commit hook has both a script and a command',
  reason: 'A script is run with the command /bin/sh -ic, so OpenShift refuses a second command beside it.',
  example: {
    of: 'spec',
    wrong: 'postCommit: {script: npm test, command: [bash]}',
    right: 'postCommit: {script: npm test}',
  },
  check({ openshift: { spec } }, report) {
    if (!spec.postCommit?.script || !spec.postCommit.command?.length) return
    report({
      path: ['spec', 'postCommit', 'script'],
      problem: 'OpenShift refuses a script beside a command.',
      remedy: 'Keep one of them.',
    })
  },
})
