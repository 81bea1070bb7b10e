import type { DecodedBuild } from '../build/build.js'
import type { NamedObject } from '../build/controller-mounts.js'
import type { DecodeFaults } from '../build/decode.js'
import type { PlannedVolume } from '../build/mount-plan.js'
import type { Pod } from '../build/pod.js'
import type { Trigger } from '../build/triggers.js'
import type { Difference } from '../build/wiring.js'
import type { Path } from '../common/path.js'
import type { JudgedImage } from '../policy/images.js'
import type { Settings, Severity } from '../policy/policy.js'
import type { Fix } from './fix.js'

export interface Problem {
  path: Path
  /** What is wrong and what would come of it, in whole sentences. */
  problem: string
  /** What to write instead. */
  remedy: string
  /** Whether the key is at fault, rather than its value. */
  atKey?: boolean
  /** What makes this the same problem in an older version of the object. By default, the field and its value. */
  identity?: string
  /** Other fields that the verdict rests on. If one is unknown, as a Template's parameter may be, nothing is said. */
  dependsOn?: Path[]
  /** Fields about which later rules would only repeat this cause. */
  covers?: Path[]
  fix?: Fix
  /** Its offset in the Dockerfile from the checkout, if it lies there. */
  checkoutOffset?: number
}

export type Report = (problem: Problem) => void

export interface Example {
  /** What the YAML stands for: a strategy's `volumes`, a `spec`, a whole object, a pod, or a file. */
  of: 'volumes' | 'spec' | 'object' | 'pod' | 'file'
  wrong: string
  right: string
  /** The keys of a policy file that make it wrong, and the source policy that they name. */
  policy?: string
  sourcePolicy?: string
}

export interface RuleInfo {
  id: string
  severity: Severity
  /** One line. */
  summary: string
  /** Why the rule exists. */
  reason: string
  /** Absent only where no input should bring the finding about. */
  example?: Example
  /** Whether `check --fix` repairs some of its findings. */
  fixes?: boolean
  /** A policy cannot change it: it says that something could not be judged at all. */
  locked?: boolean
}

export interface Rule<Subject> extends RuleInfo {
  check(subject: Subject, report: Report): void
}

/** What is known of the Secrets and ConfigMaps beside a build. Admission knows nothing of them. */
export interface Inventory {
  /** True only where the object is known to be absent. */
  lacksObject?(type: string, name: string, namespace: string): boolean
  /** True only where the object is known, and is known to lack the key. */
  lacksKey?(type: string, name: string, namespace: string, key: string): boolean
}

/** A list of volumes: a build's, a labelled pod's, or a policy's defaults. */
export interface VolumeSubject extends DecodeFaults {
  /** The object as it was written, which every path points into. */
  raw: unknown
  volumes: PlannedVolume[]
  settings: Settings
  build?: DecodedBuild
  objects?: NamedObject[]
}

export interface BuildSubject extends VolumeSubject {
  build: DecodedBuild
  namespace: string
  objects: NamedObject[]
  triggers: Trigger[]
  images: JudgedImage[]
  inventory: Inventory | undefined
}

export interface PodSubject {
  raw: unknown
  pod: Pod
  /** Made by OpenShift's controller, rather than labelled by its owner. */
  isOpenShifts: boolean
  build: DecodedBuild | undefined
  differences: Difference[]
  /** What the annotation of a labelled pod should hold. */
  mountsConf: string | undefined
  /** Why what the pod declares cannot be mounted. */
  faults: Problem[]
}
