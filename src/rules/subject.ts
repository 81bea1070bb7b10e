// What a rule is shown. Each door knows a different part of it.

import { NO_PATH, type Path } from '../common/path.js'
import type { DecodedBuild } from '../model/build.js'
import type { BuildContext } from '../model/context/context.js'
import type { NamedObject } from '../model/controller-mounts.js'
import type { DecodeFaults } from '../model/decode.js'
import type { FinalDockerfile } from '../model/dockerfile/final.js'
import type { PlannedVolume } from '../model/mount-plan.js'
import type { Neighbours } from '../model/neighbours.js'
import type { Pod } from '../model/pod.js'
import type { Trigger } from '../model/triggers.js'
import type { Difference } from '../model/wiring.js'
import type { HouseRuleEvaluation } from '../policy/cel/evaluation.js'
import type { JudgedImage } from '../policy/images.js'
import type { Settings } from '../policy/policy.js'

export interface BuildPod extends Pod {
  /** Made by OpenShift's controller, rather than labelled by its owner. */
  isOpenShifts: boolean
  /** The one in its BUILD variable. */
  build: DecodedBuild | undefined
  differences: Difference[]
  /** What the annotation of a labelled pod should hold. */
  mountsConf: string | undefined
  /** Why what the pod declares cannot be mounted. */
  faults: { path: Path; problem: string; remedy: string; identity?: string }[]
}

/** What is at hand for some objects or at some doors only. A rule names the ones that it needs. */
interface Parts {
  /** A BuildConfig or a Build. */
  build: DecodedBuild
  /** A build's, a labelled pod's, or a policy's defaults. */
  volumes: PlannedVolume[]
  pod: BuildPod
  /** Inline, or from a checkout, and known in full. */
  dockerfile: FinalDockerfile
  /** The files that the build starts from: a checkout's, or none where it has no repository and no upload. */
  context: BuildContext
  /** What the policy sets for the object's namespace. */
  policy: Settings
  /** The other objects of the run, or of the cluster. */
  neighbours: Neighbours
  /** The build before the policy's house rules, which share its cost limit. */
  evaluation: HouseRuleEvaluation
}

const LISTS = ['strays', 'mistyped', 'triggers', 'images'] as const

export type Need = keyof Parts | (typeof LISTS)[number]

export const NEEDS: Need[] = [
  'build',
  'volumes',
  'pod',
  'dockerfile',
  'context',
  'policy',
  'neighbours',
  'evaluation',
  ...LISTS,
]

/** The lists are empty where they do not apply, and a rule that needs one runs only where it is not. */
export interface Subject extends DecodeFaults, Partial<Parts> {
  /** The object as it was written, which every path points into. */
  raw: unknown
  /** Empty where it is not known. */
  namespace: string
  objects: NamedObject[]
  triggers: Trigger[]
  images: JudgedImage[]
  /** Whether a value is a placeholder that something else will fill. */
  isUnknown(path: Path): boolean
}

export type Having<N extends Need> = Subject & Required<Pick<Subject, N>>

/** A build with no volumes has that part too: a rule may need to know that nothing is mounted. */
export function has(subject: Subject, need: Need): boolean {
  const part = subject[need]
  return Array.isArray(part) && need !== 'volumes' ? part.length > 0 : part !== undefined
}

export const subjectOf = (known: Partial<Subject>): Subject => ({
  raw: undefined,
  namespace: '',
  strays: [],
  mistyped: [],
  objects: [],
  triggers: [],
  images: [],
  isUnknown: NO_PATH,
  ...known,
})
