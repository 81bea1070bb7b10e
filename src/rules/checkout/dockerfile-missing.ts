import { posix } from 'node:path'
import { quote } from '../../common/text.js'
import type { DecodedBuild } from '../../model/build.js'
import { type BuildContext, rooted } from '../../model/context/context.js'
import type { Entry } from '../../model/context/tree.js'
import { dockerfilePathOf, inlineDockerfile } from '../../model/dockerfile/final.js'
import { defineRule } from '../rule.js'
import { checkoutExample, lessContextDir, nearMiss } from '../support/context-paths.js'
import { BASE } from '../support/dockerfile.js'

const setPath = (path: string): string => `Set dockerfilePath to ${quote(path)}.`

function remedyFor(context: BuildContext, build: DecodedBuild, entry: Entry, full: string): string {
  const path = dockerfilePathOf(build)
  const isFile = (other: string): boolean => {
    const found = context.file(other)
    return found.state === 'present' && !found.isFolder
  }
  const shorter = lessContextDir(context, build, path)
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
    ? `Did you mean ${quote(other)}? Name it in dockerfilePath, from contextDir.`
    : 'Correct contextDir or dockerfilePath, or commit the file.'
}

export default defineRule({
  id: 'dockerfile-missing',
  severity: 'error',
  needs: ['context', 'build'],
  stage: 'builder',
  summary: 'The source has no Dockerfile where the build looks',
  reason: 'The builder reads contextDir/dockerfilePath, by default "Dockerfile". It never looks for a Containerfile.',
  example: checkoutExample('', 'strategy:\n  dockerStrategy: {dockerfilePath: Containerfile}', { Containerfile: BASE }),
  check({ context, build }, report) {
    const { strategy, source } = build
    if (strategy?.type !== 'Docker' || inlineDockerfile(build) !== undefined) return
    const path = dockerfilePathOf(build)
    const entry = context.file(path)
    const isMissing = entry.state === 'absent' || (entry.state === 'present' && entry.isFolder)
    if (!isMissing || /^(\/|\.\.)/.test(path) || !(context.hasClone || source.dockerfile)) return
    if (!context.hasClone && context.mayBeUploaded(path)) return
    const [field, full] = [[...strategy.path, 'dockerfilePath'], rooted(`${source.contextDir ?? ''}/${path}`).slice(1)]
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
