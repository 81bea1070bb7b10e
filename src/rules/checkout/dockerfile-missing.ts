import { posix } from 'node:path'
import { quote } from '../../common/text.js'
import { type BuildContext, rooted } from '../../model/context/context.js'
import { nearMiss, withoutContextDir } from '../../model/context/copy-sources.js'
import type { TreeEntry } from '../../model/context/tree.js'
import type { BuildDescription } from '../../model/description.js'
import { dockerfilePathOf, inlineDockerfile } from '../../model/dockerfile/final.js'
import { BASE, fromGit } from '../examples.js'
import { defineRule } from '../rule.js'

function remedyFor(context: BuildContext, build: BuildDescription, entry: TreeEntry, full: string): string {
  const [path, field] = [dockerfilePathOf(build), build.fieldNames.dockerfilePath]
  const setPath = (other: string): string => `Set ${field} to ${quote(other)}.`
  const isFile = (other: string): boolean => {
    const found = context.file(other)
    return found.state === 'present' && !found.isFolder
  }
  const shorter = withoutContextDir(context, path)
  if (shorter) return `It starts from contextDir, which is written twice. ${setPath(shorter)}`
  const beside = [`${path}/Dockerfile`, `${path}/Containerfile`, posix.join(posix.dirname(path), 'Containerfile')].find(
    isFile,
  )
  if (beside) return setPath(beside)
  const hint = entry.state === 'absent' && nearMiss(context, entry, full)
  if (hint) return hint
  const names =
    context.folder.state === 'present' ? [...context.tree.entriesOf(context.folder.path).keys()].slice(0, 200) : []
  const other = names
    .flatMap((name) => [name, `${name}/Dockerfile`])
    .find((name) => /(docker|container)file(?!.*ignore$)/i.test(name) && isFile(name))
  return other
    ? `Did you mean ${quote(other)}? Name it in ${field}, from contextDir.`
    : `Correct contextDir or ${field}, or commit the file.`
}

export default defineRule({
  id: 'dockerfile-missing',
  severity: 'error',
  needs: ['context', 'build'],
  stage: 'builder',
  summary: 'The source has no Dockerfile where the build looks',
  reason: 'The builder reads contextDir/dockerfilePath, by default "Dockerfile". It never looks for a Containerfile.',
  example: fromGit('', 'strategy:\n  dockerStrategy: {dockerfilePath: Containerfile}', { Containerfile: BASE }),
  check({ context, build }, report) {
    if (!build.dockerfile || inlineDockerfile(build)) return
    const { value: path, path: field } = build.dockerfile.file
    const entry = context.file(path)
    const isMissing = entry.state === 'absent' || (entry.state === 'present' && entry.isFolder)
    if (!isMissing || /^(\/|\.\.)/.test(path) || !(context.hasClone || build.dockerfile.inline?.value)) return
    if (!context.hasClone && context.mayBeUploaded(path)) return
    const full = rooted(`${context.contextDir}/${path}`).slice(1)
    report({
      path: field,
      covers: [field],
      problem: `The build reads ${quote(full)}, and ${context.hasClone ? 'the repository has no such file' : 'has no repository'}, so it would fail.`,
      remedy: context.hasClone
        ? remedyFor(context, build, entry, full)
        : 'Remove dockerfilePath: the inline text is always saved as "Dockerfile".',
    })
  },
})
