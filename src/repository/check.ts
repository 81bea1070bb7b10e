// The CI gate: paths in, results out.
import { statSync } from 'node:fs'
import { attempt } from '../common/errors.js'
import { Results } from '../engine/results.js'
import { readBytes } from '../manifests/encoding.js'
import { checkInputs } from './check-inputs.js'
import { ignoreMatcher } from './globs.js'
import type { Judged, JudgeRunOptions } from './judge.js'
import { isDockerfile, NamedDockerfiles } from './named-dockerfiles.js'
import { withPolicySettings } from './options.js'
import { PublicText, withoutOutsideFiles } from './outside-files.js'
import { type RenderingOptions, renderInputs } from './rendering.js'
import { isRepositoryRoot, realPathOf, repositoryRoot } from './root.js'
import { readStrategies } from './strategies.js'
import { listInputs } from './walk.js'

export interface CheckOptions extends JudgeRunOptions, Omit<RenderingOptions, 'usedParameters'> {
  /** Values for the parameters of Templates, and for placeholders. */
  parameters?: ReadonlyMap<string, string>
  /** Globs of files and folders to leave out. */
  ignore?: string[]
  /** Files and folders of Shipwright strategies, which count where the checked files have none of the name. */
  strategies?: string[]
  /** Whether named files are treated as if found in a folder. */
  asFound?: boolean
  /** What stdin held, if it has been read already. */
  stdin?: Buffer
  /** Whether `onJudged` may ask for a build's neighbours whole, with the values of Secrets. */
  keepsObjects?: boolean
}

function isWholeRepository(path: string): boolean {
  if (path === '-' || !statSync(path).isDirectory()) return false
  return isRepositoryRoot(path) || repositoryRoot(path) === undefined
}

/** Adds to `results`, if they are given. */
async function checkManifests(paths: string[], given: CheckOptions, results?: Results): Promise<Results> {
  const options = { ...given, usedParameters: new Set<string>() }
  const isIgnored = await ignoreMatcher(options.ignore, options.policy?.check)
  const inputs = await listInputs(paths, isIgnored, options.asFound)
  const rendering = await renderInputs(paths, inputs, isIgnored, options)
  const isPartial = !paths.some(isWholeRepository)
  const outer = await readStrategies(options.strategies)
  return checkInputs([...inputs.values()], { ...options, isPartial, outer }, rendering, results)
}

async function checkAll(paths: string[], given: CheckOptions): Promise<Results> {
  const options = withPolicySettings(given)
  const dockerfiles = paths.filter(isDockerfile)
  if (dockerfiles.length === 0) return checkManifests(paths, options)
  const manifests = paths.filter((path) => !dockerfiles.includes(path))
  const results = manifests.length > 0 ? await checkManifests(manifests, options) : new Results(0)
  results.countFiles(dockerfiles.length)
  const named = new NamedDockerfiles(dockerfiles, Boolean(options.sourceRoot || options.sources?.size))
  const judged = new Set([...results.examined].map(realPathOf))
  const picks = (manifest: string, dockerfile: string | undefined): boolean =>
    named.claims(dockerfile) && !judged.has(realPathOf(manifest))
  await checkManifests(named.folders, { ...options, picks }, results)
  // A commit hook is given every Dockerfile that changed, whether or not OpenShift builds it.
  if (!options.asFound) named.skipUnused(results)
  return results
}

/** Throws a BuildgateError for a path that cannot be read. */
export async function checkPaths(paths: string[], given: CheckOptions = {}): Promise<Results> {
  const open = withoutOutsideFiles(paths, given)
  if (!open) return checkAll(paths, given)
  const stdin = given.stdin ?? (paths.includes('-') ? attempt('cannot read stdin', () => readBytes('-')) : undefined)
  const results = await checkAll(paths, { ...given, stdin, onJudged: undefined })
  const publicText = new PublicText()
  // `plan` and `policy explain` print the objects that they are told of.
  const onJudged = (judged: Judged): void => {
    publicText.addObject(judged.name, judged.value)
    given.onJudged?.(judged)
  }
  publicText.redact(results, await checkAll(paths, { ...open, stdin, onJudged }))
  if (given.onJudged)
    results.notes.push("what is shown leaves out the values of the policy's files outside the checkout")
  return results
}
