// What a Source build fetches before its Dockerfile can be written: the builder image's settings, and the scripts.

import { causeOf } from '../../common/errors.js'
import { isList, parseJson, recordOf, textOf } from '../../common/json.js'
import type { Path } from '../../common/path.js'
import { quote } from '../../common/text.js'
import type { BuilderImage } from '../../platforms/openshift/s2i/builder-image.js'
import { SCRIPTS } from '../../platforms/openshift/s2i/dockerfile.js'
import { SCRIPT_NAMES, type ScriptName } from '../../platforms/openshift/s2i/source.js'
import { BuildFailure } from '../failure.js'
import type { Tool } from '../tool.js'
import { hasFlag, registryFlags } from '../tool-flags.js'

/** Undefined where the tool's storage lacks the image. podman gives a list, and buildah one object. */
export function storedImage(tool: Tool, image: string): BuilderImage | undefined {
  const answer = parseJson(tool.inspect(image))
  const found = isList(answer) ? answer[0] : recordOf(answer).OCIv1
  if (!found) return undefined
  const { Labels, User } = recordOf(recordOf(found).Config ?? recordOf(found).config)
  const labels = Object.entries(recordOf(Labels)).map(([name, value]) => [name, textOf(value)])
  return { labels: Object.fromEntries(labels), user: textOf(User) }
}

export async function builderImage(tool: Tool, image: string, field: Path, forcePull: boolean): Promise<BuilderImage> {
  const stored = forcePull && !hasFlag(tool.flags, /^pull/) ? undefined : storedImage(tool, image)
  if (stored) return stored
  const mayPull = !tool.flags.some((flag) => /^--pull[-=]never$/.test(flag))
  const pull = mayPull ? await tool.run(['pull', ...registryFlags(tool.flags), '--', image]) : undefined
  const pulled = pull?.succeeded ? storedImage(tool, image) : undefined
  if (pulled) return pulled
  if (pull) throw new BuildFailure('', { path: field }, { ...pull.log, outcome: 'failed', phase: 'pull', image })
  throw new BuildFailure(`The builder image ${quote(image)} is not on this machine.`, { path: field })
}

const PATIENCE = 30_000

async function download(url: string): Promise<Buffer | undefined> {
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(PATIENCE) })
    return response.ok ? Buffer.from(await response.arrayBuffer()) : undefined
  } catch (error) {
    const cause = error instanceof Error && error.cause ? causeOf(error.cause) : 'the request failed'
    throw new BuildFailure(`The script ${quote(url)} could not be downloaded: ${cause}.`, { path: SCRIPTS })
  }
}

/** A file URL names a folder of the build pod, and never one of this machine. */
export async function downloadedScripts(url: string): Promise<Map<ScriptName, Buffer>> {
  const scripts = new Map<ScriptName, Buffer>()
  for (const name of /^https?:/i.test(url) ? SCRIPT_NAMES : []) {
    const script = await download(`${url.replace(/\/+$/, '')}/${name}`)
    if (script) scripts.set(name, script)
  }
  if (scripts.size === 0 && /^(?!image:)(?:[a-z][\w+.-]*:|\/)/i.test(url))
    throw new BuildFailure(`${quote(url)} gave none of the three scripts.`, { path: SCRIPTS })
  return scripts
}
