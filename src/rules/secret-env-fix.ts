// The repair that turns a variable from a Secret into a build volume.

import type { BuildDescription, Variable } from '../model/description.js'
import type { FinalDockerfile } from '../model/dockerfile/final.js'
import { replaceSpans } from '../model/dockerfile/locations.js'
import type { Run } from '../model/dockerfile/stage.js'
import { volumeMountsOf } from '../model/files/volume-mounts.js'
import type { Edit, Fix } from '../model/fix.js'
import { isDataKey, isSubdomain } from '../model/names.js'
import { overlaps } from '../model/unix-path.js'
import { readInto, volumeFor } from './leak-wording.js'

const isPlainRun = ({ step, hasOwnShell }: Run): boolean =>
  !step.json && !hasOwnShell && !step.isTriggered && typeof step.origin === 'object'

/** Why the build, or the container, might miss the variable afterwards. */
function doubtOf(build: BuildDescription, dockerfile: FinalDockerfile, { name }: Variable): string | undefined {
  const naming = new RegExp(`\\b${name}\\b`)
  const users = dockerfile.lines.filter(({ instruction }) => naming.test(instruction.text))
  if (users.length === 0) return 'no RUN names the variable, so the container may need it'
  const others = [...build.env, ...build.buildArgs].filter((other) => other.name === name || naming.test(other.value))
  if (
    others.length > 1 ||
    users.some(
      ({ instruction }) => instruction.keyword !== 'RUN' || instruction.flags.some(({ text }) => naming.test(text)),
    )
  )
    return "something other than a RUN's command uses the variable"
  return dockerfile.run.runs.every(isPlainRun) && !dockerfile.olderRun && !dockerfile.isPlaceholder(dockerfile.text)
    ? undefined
    : 'a step that is no plain shell command may need the variable'
}

/** Every RUN then sets the variable itself, since a program may read it without the Dockerfile naming it. */
export function fixSecretEnv(
  build: BuildDescription,
  dockerfile: FinalDockerfile | undefined,
  variable: Variable,
): Fix {
  const { name, path, valueFrom, isOptional } = variable
  if (!dockerfile || dockerfile.file) return { declined: 'the steps that read the variable are not in this manifest' }
  if (
    !valueFrom ||
    isOptional ||
    !isSubdomain(valueFrom.name) ||
    !isDataKey(valueFrom.key) ||
    !/^[A-Za-z_]\w*$/.test(name)
  )
    return { declined: 'the variable is optional, or one of its names is not plain' }
  const mounts = volumeMountsOf(build.volumes)
  const isSame = (type: string, objectName: string): boolean => type !== 'CSI' && objectName === valueFrom.name
  const volume = volumeFor(build, valueFrom.name)
  const mounted = mounts.find(({ volume: { content } }) => content && isSame(content.type, content.objectName))
  const isUsable = mounted
    ? mounted.volume.content?.type === 'Secret' &&
      Object.keys(mounted.volume.source.secret ?? {}).length === 1 &&
      /^[\w./-]+$/.test(mounted.folder)
    : volume.secretName === valueFrom.name && !mounts.some(({ folder }) => overlaps(folder, volume.folder))
  const setting = readInto(name, mounted?.folder ?? volume.folder, valueFrom.key)
  const isWhole = setting.includes(`${name}=`) && setting.includes(`/${valueFrom.key})`)
  const declined =
    isUsable && isWhole ? doubtOf(build, dockerfile, variable) : 'the new volume could clash with another'
  if (declined) return { declined }

  const insertions = dockerfile.run.runs.flatMap(({ step: { origin } }) => {
    if (typeof origin !== 'object') return []
    const { start } = origin.locate(origin.instruction.rest)
    return { start, end: start, text: `${setting}; ` }
  })
  const list = path.slice(0, -1)
  const source = { type: 'Secret', secret: { secretName: valueFrom.name } }
  const item = { name: volume.name, source, mounts: [{ destinationPath: volume.folder }] }
  const addition: Edit[] = mounted ? [] : [{ op: 'append', path: [...list.slice(0, -1), 'volumes'], items: [item] }]
  return {
    edits: [
      { op: 'set', path: dockerfile.path, value: replaceSpans(dockerfile.text, insertions) },
      ...addition,
      { op: 'remove', path: build.env.length === 1 ? list : path },
    ],
  }
}
