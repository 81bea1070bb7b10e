import { quote } from '../../common/text.js'
import { SOURCE, takesVolumes } from '../../model/build.js'
import { cleanPath } from '../../model/unix-path.js'
import { defineRule } from '../rule.js'
import { checkoutExample, nearMiss } from '../support/context-paths.js'
import { BASE } from '../support/dockerfile.js'

export default defineRule({
  id: 'context-dir-missing',
  severity: 'error',
  needs: ['context', 'build'],
  summary: 'contextDir is no folder of the source',
  reason: 'The builder does not make it, not even for an inline Dockerfile.',
  example: checkoutExample('  contextDir: webb', '  contextDir: web', { 'web/Dockerfile': BASE }),
  check({ context, build: { source, strategy } }, report) {
    const { folder, hasClone } = context
    const { contextDir = '', dockerfile } = source
    const isMissing = folder.state === 'absent' || (folder.state === 'present' && !folder.isFolder)
    // With neither a repository nor a Dockerfile, the source is an upload. Jenkins makes its own checkout.
    if (
      !isMissing ||
      !takesVolumes(strategy) ||
      cleanPath(contextDir).startsWith('..') ||
      !(hasClone || (dockerfile && strategy.type === 'Docker'))
    )
      return
    if (!context.hasClone && context.mayBeUploaded(contextDir)) return
    const hint =
      folder.state === 'absent' ? nearMiss(context, folder, contextDir) : 'Name the folder that holds this file.'
    report({
      path: [...SOURCE, 'contextDir'],
      problem: `${hasClone ? 'The repository has' : 'With no repository there is'} no folder ${quote(contextDir)}, so the build would fail.`,
      remedy: hasClone ? (hint ?? 'Name a folder from the top of the repository.') : 'Remove contextDir.',
    })
  },
})
