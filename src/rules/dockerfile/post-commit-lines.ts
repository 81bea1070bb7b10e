import { POST_COMMIT, takesVolumes } from '../../platforms/openshift/object.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'post-commit-lines',
  severity: 'warning',
  needs: ['openshift'],
  summary: 'A post-commit script has several lines',
  reason:
    'The builder joins them with spaces, so the later lines become arguments of the first command, or part of a comment.',
  example: {
    of: 'spec',
    wrong: 'postCommit:\n  script: |\n    npm ci\n    npm test',
    right: 'postCommit:\n  script: npm ci && npm test',
  },
  check({ openshift: { spec, strategy } }, report) {
    const lines =
      spec.postCommit?.script
        ?.split('\n')
        .map((line) => line.trim())
        .filter(Boolean) ?? []
    const runsOn = (line: string, index: number): boolean =>
      index < lines.length - 1 &&
      (line.startsWith('#') || !(/[;&|({]$|\b(do|then|else|in)$/.test(line) || /^[-;&|)]/.test(lines[index + 1] ?? '')))
    if (!takesVolumes(strategy) || !lines.some(runsOn)) return
    report({
      path: [...POST_COMMIT, 'script'],
      problem: 'The builder joins the lines of the script with spaces, so they would run as one command.',
      remedy: 'End each line with "&&" or ";", and leave comments out.',
    })
  },
})
