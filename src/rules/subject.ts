// What a rule is shown. The webhook, `check` and `audit` each know a different part of it.

import type { Path } from '../common/path.js'
import { NO_PATH } from '../common/path.js'
import type { BuildContext } from '../model/context/context.js'
import type { BuildDescription } from '../model/description.js'
import type { FinalDockerfile } from '../model/dockerfile/final.js'
import type { BuildFiles } from '../model/files/build-files.js'
import type { KeysOf } from '../model/neighbours/known-data.js'
import type { Problem } from '../model/problem.js'
import type { Volume } from '../model/volumes.js'
import type { PlatformParts } from '../platforms/index.js'
import type { Neighbours } from '../platforms/neighbours.js'
import type { ChainLink } from '../platforms/openshift/chain.js'
import type { OpenShiftBuild } from '../platforms/openshift/object.js'
import type { Pod } from '../platforms/openshift/pod.js'
import type { S2iBuild } from '../platforms/openshift/s2i/analysis.js'
import type { Difference } from '../platforms/openshift/wiring.js'
import type { HouseRuleEvaluation } from '../policy/cel/evaluation.js'
import type { JudgedImage } from '../policy/images.js'
import type { Settings } from '../policy/settings.js'

export interface BuildPod extends Pod {
  /** Whether OpenShift's build controller made it. Otherwise its owner labelled it. */
  isFromController: boolean
  /** The Build in its BUILD variable. */
  build: OpenShiftBuild | undefined
  differences: Difference[]
  /** What the annotation of a labelled pod should hold. */
  mountsConf: string | undefined
  /** Why the volumes that the pod declares cannot be mounted. */
  faults: Problem[]
}

/** The parts that only some objects have, or only some commands know. A rule names the ones that it needs. */
interface Parts extends PlatformParts {
  /** The build, in terms that belong to no platform. */
  build: BuildDescription
  /** A build's, a labelled pod's, or a policy's defaults. */
  volumes: Volume[]
  /** Inline or from a checkout, and known in full. */
  dockerfile: FinalDockerfile
  /** The files that the build starts from: a checkout's, or none where it has no repository and no upload. */
  context: BuildContext
  /** What each step of that Dockerfile does with files. Only for a build that has a checkout or is lent something. */
  files: BuildFiles
  /** The images that the build pulls. They are only listed where the policy has something to say of them. */
  images: JudgedImage[]
  /** What Source-to-Image makes of a Source build. */
  s2i: S2iBuild
  /** The images that it uses and that another BuildConfig among its neighbours pushes. */
  chain: ChainLink[]
  pod: BuildPod
  /** What the policy sets for the object's namespace. */
  policy: Settings
  /** The other objects of the run, or of the cluster. */
  neighbours: Neighbours
  /** Evaluates the policy's house rules on this build, within one cost limit. */
  evaluation: HouseRuleEvaluation
}

export type Need = keyof Parts

type ListName = { [N in Need]: Parts[N] extends unknown[] ? N : never }[Need]

/** A list is empty where it does not apply. A rule that needs one runs only where it has items. */
export interface Subject extends Partial<Omit<Parts, ListName>>, Pick<Parts, ListName> {
  /** The object as it was written, which every path points into. */
  raw: unknown
  /** Empty where it is not known. */
  namespace: string
  /** The keys of a Secret or ConfigMap in the namespace, where all of them are known. */
  keysOf: KeysOf
  /** Whether a value is a placeholder that something else will fill. */
  isUnknown(path: Path): boolean
}

export type SubjectWith<N extends Need> = Subject & Required<Pick<Subject, N>>

export function has(subject: Subject, need: Need): boolean {
  const part = subject[need]
  return Array.isArray(part) ? part.length > 0 : part !== undefined
}

export const subjectOf = (known: Partial<Subject>): Subject => ({
  raw: undefined,
  namespace: '',
  isUnknown: NO_PATH,
  keysOf: () => undefined,
  volumes: known.mountPlan ?? [],
  images: [],
  chain: [],
  mountPlan: [],
  objects: [],
  triggers: [],
  unknownFields: [],
  mistyped: [],
  ...known,
})
