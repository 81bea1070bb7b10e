// What a build pod declares: in its BUILD variable if it is OpenShift's, and otherwise in its annotations.

import { holdsMoreThan, isList, textOf, typeName } from '../common/json.js'
import { plural, quote } from '../common/text.js'
import { MOST_POD_MOUNTS, MOST_VALUES } from '../model/limits.js'
import type { Problem } from '../model/problem.js'
import type { DecodeFaults } from '../platforms/decoder.js'
import {
  isMountable,
  type MountableVolume,
  mountsConf,
  type PlannedVolume,
  planVolumeList,
} from '../platforms/openshift/mount-plan.js'
import {
  annotationPath,
  CONTAINERS_ANNOTATION,
  type Container,
  type Pod,
  VOLUMES_ANNOTATION,
} from '../platforms/openshift/pod.js'
import { type Wiring, wiringOf, withMountsConf } from '../platforms/openshift/wiring.js'
import { applicableDefaults } from '../policy/defaults.js'
import type { Settings } from '../policy/policy.js'
import { Lines } from '../syntax/lines.js'
import { parseDocuments } from '../syntax/parse.js'
import { SyntaxFault } from '../syntax/tree.js'

export interface Declaration {
  wiring: Wiring
  faults: Problem[]
  mountsConf?: string
  /** The annotation's volumes, which no Build has been judged for. `list` is the annotation, parsed. */
  annotated?: DecodeFaults & { mountPlan: PlannedVolume[]; list: unknown[] }
}

/** The volumes that can be mounted, each at a path of its own. */
function mountable(volumes: PlannedVolume[], by: 'mountPath' | 'volumeName'): MountableVolume[] {
  const seen = new Set<string>()
  return volumes.filter(isMountable).filter(({ mount }) => !seen.has(mount[by]) && seen.add(mount[by]))
}

export function declaredByBuild({ main }: Pod, planned: PlannedVolume[]): Declaration {
  const volumes = mountable(planned, 'mountPath')
  const wired = new Set<PlannedVolume>(volumes)
  const faults = planned
    .filter((volume) => !wired.has(volume))
    .map(({ path }) => ({
      path: ['spec', 'containers', 0, 'env'],
      problem: `In BUILD, volumes[${path.at(-1)}] has no valid Secret, ConfigMap or CSI source of its own, so it cannot be mounted.`,
      remedy: 'Correct the Build: `buildgate check` says how.',
    }))
  return { wiring: wiringOf(volumes, main ? [main] : []), faults }
}

const LONGEST_ANNOTATION = 256 * 1024

function readList(annotation: unknown): unknown[] | string {
  if (typeof annotation !== 'string')
    return annotation === undefined || annotation === null ? [] : `it is ${typeName(annotation)}, not text`
  if (annotation.length > LONGEST_ANNOTATION) return 'it is longer than the limit of 256 KiB'
  try {
    const [first, second] = parseDocuments(annotation)
    const list = first?.value ?? []
    if (second) return 'it holds more than one document'
    if (holdsMoreThan(list, MOST_VALUES)) return `it holds more than the limit of ${MOST_VALUES} values`
    if (!isList(list)) return `it holds ${typeName(list)}, not a list`
    return list.length > MOST_POD_MOUNTS ? `it lists more than the limit of ${MOST_POD_MOUNTS} volumes` : list
  } catch (error) {
    if (!(error instanceof SyntaxFault)) throw error
    return `in line ${new Lines(annotation).positionOf(error.offset).line}, ${error.message}`
  }
}

function chosenContainers(pod: Pod, faults: Problem[]): Container[] {
  const path = annotationPath(CONTAINERS_ANNOTATION)
  const names = new Set(
    textOf(pod.annotations[CONTAINERS_ANNOTATION])
      .split(',')
      .map((name) => name.trim()),
  )
  names.delete('')
  if (names.size === 0) {
    if (!pod.main)
      faults.push({
        path: ['spec', 'containers'],
        problem: 'The pod has no container to mount in.',
        remedy: 'Add one.',
      })
    return pod.main ? [pod.main] : []
  }
  const chosen = pod.containers.filter(({ name, path }) => path[1] !== 'ephemeralContainers' && names.delete(name))
  const known = pod.containers.slice(0, 8).map(({ name }) => quote(name))
  for (const name of names) {
    faults.push({
      path,
      key: name,
      problem: `The pod has no container named ${quote(name)}.`,
      remedy: `Name some of ${known.join(', ')}.`,
    })
  }
  return chosen
}

export function declaredByAnnotations(pod: Pod, settings: Settings): Declaration {
  const faults: Problem[] = []
  const path = annotationPath(VOLUMES_ANNOTATION)
  const read = readList(pod.annotations[VOLUMES_ANNOTATION])
  if (typeof read === 'string') {
    faults.push({
      path,
      problem: `The annotation is malformed: ${read}.`,
      remedy: 'Write a list of build volumes, in YAML or JSON.',
    })
  }
  const list = isList(read) ? read : []
  const annotated = { list, ...planVolumeList(list, path) }
  const defaults = settings.mode === 'audit' ? [] : applicableDefaults(settings.defaults, annotated.mountPlan)
  const volumes = mountable([...annotated.mountPlan, ...defaults], 'volumeName')
  const containers = chosenContainers(pod, faults)
  const mounts = volumes.length * containers.length
  if (mounts > MOST_POD_MOUNTS) {
    const problem = `${plural(volumes.length, 'volume')} in ${plural(containers.length, 'container')} need more than the limit of ${MOST_POD_MOUNTS} mounts.`
    faults.push({ path, key: String(mounts), problem, remedy: 'Declare fewer volumes, or name fewer containers.' })
    return { wiring: wiringOf([], []), faults }
  }
  const wiring = wiringOf(volumes, containers)
  if (volumes.length === 0) return { wiring, faults, annotated }
  return {
    wiring: withMountsConf(wiring),
    faults,
    annotated,
    mountsConf: mountsConf(volumes, ({ mount }) => mount.mountPath),
  }
}
