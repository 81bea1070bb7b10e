// A pod of any shape, read for what it mounts. Items keep their indexes, since patches point at them.

import { isRecord, type JsonRecord, listOf, parseJson, recordOf, textOf } from '../../common/json.js'
import { spellsMoreThan } from '../../common/json-spans.js'
import type { Path } from '../../common/path.js'
import { MOST_VALUES } from '../../model/limits.js'
import { cleanPath, isAtOrBelow } from '../../model/unix-path.js'
import type { DecodedOpenShiftBuild } from './describe.js'
import { decodeOpenShift } from './describe.js'
import { VOLUME_ROOT } from './mount-plan.js'

export const OPENSHIFT_BUILD_LABEL = 'openshift.io/build.name'
export const BUILD_LABEL = 'buildgate.dev/build'
export const VOLUMES_ANNOTATION = 'buildgate.dev/volumes'
export const CONTAINERS_ANNOTATION = 'buildgate.dev/containers'
export const MOUNTS_CONF_ANNOTATION = 'buildgate.dev/mounts.conf'

export const annotationPath = (name: string): Path => ['metadata', 'annotations', name]

export const isBuildPod = (labels: JsonRecord): boolean =>
  labels[OPENSHIFT_BUILD_LABEL] !== undefined || labels[BUILD_LABEL] === 'true'

export interface Container {
  path: Path
  name: string
  mounts: JsonRecord[]
  env: unknown[]
}

export interface Pod {
  name: string
  labels: JsonRecord
  annotations: JsonRecord
  volumes: JsonRecord[]
  /** Of all three kinds; `main` is among them. */
  containers: Container[]
  main: Container | undefined
}

export function readPod(raw: unknown): Pod {
  const metadata = recordOf(recordOf(raw).metadata)
  const spec = recordOf(recordOf(raw).spec)
  const containers: Container[] = []
  for (const list of ['containers', 'initContainers', 'ephemeralContainers']) {
    listOf(spec[list]).forEach((item, index) => {
      if (!isRecord(item)) return
      const mounts = listOf(item.volumeMounts).map(recordOf)
      containers.push({ path: ['spec', list, index], name: textOf(item.name), mounts, env: listOf(item.env) })
    })
  }
  return {
    name: textOf(metadata.name) || textOf(metadata.generateName),
    labels: recordOf(metadata.labels),
    annotations: recordOf(metadata.annotations),
    volumes: listOf(spec.volumes).map(recordOf),
    containers,
    main: isRecord(listOf(spec.containers)[0]) ? containers[0] : undefined,
  }
}

/** The Build in the main container. The first BUILD is the controller's: a Custom build's own env follows it. */
export function buildOfPod({ main }: Pod): DecodedOpenShiftBuild | undefined {
  const variable = recordOf(main?.env.find((item) => recordOf(item).name === 'BUILD'))
  const text = textOf(variable.value)
  const raw = spellsMoreThan(text, MOST_VALUES) ? undefined : parseJson(text)
  const decoded = isRecord(raw) ? decodeOpenShift(raw, 'Build') : undefined
  return decoded?.openshift.strategy && decoded.mistyped.length === 0 ? decoded : undefined
}

/** Where a mount really lands: the kubelet roots a relative path, and `/var/run` is a link to `/run`. */
export function landingOf(mountPath: unknown): string {
  const text = textOf(mountPath)
  const clean = cleanPath(text.startsWith('/') ? text : `/${text}`)
  return isAtOrBelow(clean, '/run') ? `/var${clean}` : clean
}

/** Whether a mount that lands there decides what the volume root holds. */
export const feedsVolumeRoot = (landing: string): boolean =>
  isAtOrBelow(landing, VOLUME_ROOT) || landing === '/var/run/openshift.io'
