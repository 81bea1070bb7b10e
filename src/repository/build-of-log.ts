// Finds, in the checkout around the working folder, the build and the Dockerfile that a log came from.

import { statSync } from 'node:fs'
import { join, relative } from 'node:path'
import { decodeText, readBytes } from '../manifests/encoding.js'
import type { Spot } from '../manifests/source.js'
import { linesOf } from '../model/dockerfile/lines.js'
import { lineOfStep, spanOfLine } from '../model/logs/locate.js'
import type { BuildLog, LoggedStep } from '../model/logs/reader.js'
import { Lines } from '../syntax/lines.js'
import { checkPaths } from './check.js'
import { orNothing } from './checkout/or-nothing.js'
import { repositoryKey } from './checkout/remote.js'
import type { Judged } from './judge.js'
import { isWithin, realPathOf, repositoryRoot } from './root.js'

const LONGEST_DOCKERFILE = 256 * 1024

const rootFolder = (): string => relative('', repositoryRoot('.') ?? '.') || '.'

/** The step in the working tree: in the Dockerfile of a build, or with no build in one of the usual files. */
export function spotOfStep(step: LoggedStep, judged?: Judged): Spot | undefined {
  const [root, build] = [rootFolder(), judged?.verdict.analysis?.build]
  if (build && (!build.dockerfile || build.dockerfile.inline)) return undefined
  const files = build?.dockerfile
    ? [join(root, build.source.contextDir.value, build.dockerfile.file.value)]
    : ['.', root].flatMap((folder) => [join(folder, 'Dockerfile'), join(folder, 'Containerfile')])
  for (const file of files) {
    const stats = orNothing(() => statSync(file))
    if (!stats?.isFile() || stats.size > LONGEST_DOCKERFILE || !isWithin(realPathOf(root), realPathOf(file))) continue
    const text = orNothing(() => decodeText(readBytes(file)).text) ?? ''
    const line = lineOfStep(linesOf(text, true), step)
    if (!line) continue
    const { start, end } = spanOfLine(line)
    return { source: { file, lines: new Lines(text) }, offset: start, end, isInDockerfile: true }
  }
  return undefined
}

function hasStep(judged: Judged, step: LoggedStep): boolean {
  const dockerfile = judged.verdict.analysis?.dockerfile
  return Boolean(dockerfile ? lineOfStep(dockerfile.lines, step) : spotOfStep(step, judged))
}

/** Undefined unless exactly one build fits. Nothing is rendered, so that reading a log runs no other program than git. */
export async function buildOfLog({ repository, step, image }: BuildLog): Promise<Judged | undefined> {
  if (repositoryRoot('.') === undefined) return undefined
  const all: Judged[] = []
  await checkPaths([rootFolder()], { render: false, onJudged: (judged) => all.push(judged) })
  const buildOf = ({ verdict }: Judged) => verdict.analysis?.build
  const keyOf = (judged: Judged) => repositoryKey(buildOf(judged)?.source.git?.uri.value ?? '')
  const isCloned = (judged: Judged): boolean => repository !== undefined && keyOf(judged) === repositoryKey(repository)
  const hasImage = (judged: Judged): boolean =>
    [buildOf(judged)?.output, buildOf(judged)?.baseImage].some((each) => each && `/${image}`.endsWith(`/${each.value}`))
  const signs = [isCloned, (judged: Judged) => step !== undefined && hasStep(judged, step), hasImage]
  const possible = all.filter((judged) => buildOf(judged) && (!repository || !keyOf(judged) || isCloned(judged)))
  const scores = possible.map((judged) => signs.filter((fits) => fits(judged)).length)
  const best = scores.reduce((most, score) => Math.max(most, score), 1)
  const [found, another] = possible.filter((_, index) => scores[index] === best)
  return another ? undefined : found
}
