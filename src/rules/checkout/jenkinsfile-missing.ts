import { quote } from '../../common/text.js'
import { rooted } from '../../model/context/context.js'
import { nearMiss, withoutContextDir } from '../../model/context/copy-sources.js'
import { cleanPath } from '../../model/unix-path.js'
import { fromGit } from '../examples.js'
import { defineRule } from '../rule.js'

const pipeline = (options: string): string => `strategy:\n  jenkinsPipelineStrategy: ${options}`

export default defineRule({
  id: 'jenkinsfile-missing',
  severity: 'warning',
  needs: ['context', 'openshift'],
  summary: 'The repository has no Jenkinsfile where the pipeline looks',
  reason: 'Jenkins reads contextDir/jenkinsfilePath, by default "Jenkinsfile", from a checkout of its own.',
  example: fromGit(pipeline('{}'), pipeline('{jenkinsfilePath: ci/Jenkinsfile}'), {
    'ci/Jenkinsfile': 'pipeline {}',
  }),
  check({ context, openshift }, report) {
    const { strategy, source } = openshift
    if (strategy?.type !== 'JenkinsPipeline' || strategy.options.jenkinsfile || !context.hasClone) return
    const path = strategy.options.jenkinsfilePath || 'Jenkinsfile'
    const entry = context.folder.state === 'absent' ? context.folder : context.file(path)
    if (entry.state !== 'absent' || /^(\/|\.\.)/.test(cleanPath(path))) return
    const full = rooted(`${source.contextDir ?? ''}/${path}`).slice(1)
    const meant = withoutContextDir(context, path) ?? (context.file('Jenkinsfile').state === 'present' && 'Jenkinsfile')
    report({
      path: [...strategy.path, 'jenkinsfilePath'],
      problem: `The pipeline reads its Jenkinsfile from ${quote(full)}, and the repository has no such file, so it would fail.`,
      remedy: meant
        ? `Set jenkinsfilePath to ${quote(meant)}.`
        : (nearMiss(context, entry, full) ?? 'Correct contextDir or jenkinsfilePath, or commit the file.'),
    })
  },
})
