// The Shipwright strategies that `--strategies` names. They are read as they stand, and are not judged themselves.

import { BuildgateError } from '../common/errors.js'
import { isJudgedVersion, isStrategyKind, SHIPWRIGHT_API_VERSION } from '../platforms/shipwright/kinds.js'
import { NearbyObjects } from './context.js'
import type { FoundObject } from './objects.js'
import { readManifest } from './read.js'
import type { InputFile } from './walk.js'
import { listInputs } from './walk.js'

function strategiesIn(input: InputFile): FoundObject[] {
  const reading = readManifest(input)
  // The fault is not shown, since it may quote any file that a policy names.
  if (reading.state === 'broken')
    throw new BuildgateError(`cannot read the strategies in ${input.file}; \`buildgate check\` on that file shows why`)
  const objects = reading.state === 'read' ? reading.objects : []
  return objects.filter(({ kind, value }) => isStrategyKind(kind) && isJudgedVersion(value))
}

/** Throws a BuildgateError for a path that cannot be read, or that holds no strategy. */
export async function readStrategies(paths: string[] = []): Promise<NearbyObjects | undefined> {
  if (paths.length === 0) return undefined
  const given = new NearbyObjects()
  for (const path of paths) {
    if (path === '-') throw new BuildgateError('--strategies takes a file or a folder, not stdin')
    const strategies = [...(await listInputs([path], () => false)).values()].flatMap(strategiesIn)
    if (strategies.length === 0)
      throw new BuildgateError(
        `--strategies ${path} holds no BuildStrategy or ClusterBuildStrategy of ${SHIPWRIGHT_API_VERSION}`,
      )
    for (const strategy of strategies) given.add(strategy)
  }
  return given
}
