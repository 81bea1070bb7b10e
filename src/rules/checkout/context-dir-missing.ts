import { quote } from '../../common/text.js'
import { nearMiss } from '../../model/context/copy-sources.js'
import { cleanPath } from '../../model/unix-path.js'
import { BASE, fromGit } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'context-dir-missing',
  severity: 'error',
  needs: ['context', 'build'],
  summary: 'contextDir is not a folder of the source',
  reason: 'The builder does not make it, not even for an inline Dockerfile.',
  example: fromGit('  contextDir: webb', '  contextDir: web', { 'web/Dockerfile': BASE }),
  check({ context, build: { source, dockerfile, usesBuildah } }, report) {
    const { folder, hasClone, contextDir } = context
    const isMissing = folder.state === 'absent' || (folder.state === 'present' && !folder.isFolder)
    // With neither a repository nor a Dockerfile, the source is an upload. Jenkins makes its own checkout.
    if (
      !isMissing ||
      !usesBuildah ||
      cleanPath(contextDir).startsWith('..') ||
      !(hasClone || dockerfile?.inline?.value)
    )
      return
    if (!context.hasClone && context.mayBeUploaded(contextDir)) return
    const hint =
      folder.state === 'absent' ? nearMiss(context, folder, contextDir) : 'Name the folder that holds this file.'
    report({
      path: source.contextDir.path,
      problem: `${hasClone ? 'The repository has' : 'With no repository there is'} no folder ${quote(contextDir)}, so the build would fail.`,
      remedy: hasClone ? (hint ?? 'Name a folder from the top of the repository.') : 'Remove contextDir.',
    })
  },
})
