// One analysis of a build, which every rule, patch, report and command reads. Each part is worked out when first asked for.

import type { Path } from '../common/path.js'
import { coveredBy } from '../common/path.js'
import type { BuildContext, Checkout } from '../model/context/context.js'
import type { BuildDescription } from '../model/description.js'
import type { FinalDockerfile } from '../model/dockerfile/final.js'
import type { Stage } from '../model/dockerfile/stage.js'
import type { BaseImage } from '../model/files/base-images.js'
import { BuildFiles, hasFilesToFollow } from '../model/files/build-files.js'
import { isOversized } from '../model/limits.js'
import type { KeysOf } from '../model/neighbours/known-data.js'
import type { SourceKnowledge, Sources } from '../model/sources.js'
import { sourcesOf } from '../model/sources.js'
import type { Volume } from '../model/volumes.js'
import type { Mistyped, UnknownField } from '../platforms/decoder.js'
import type { DecodedBuild } from '../platforms/index.js'
import { decodeBuild } from '../platforms/index.js'
import type { AnyBuildKind } from '../platforms/kinds.js'
import type { Neighbours } from '../platforms/neighbours.js'
import { baseLinkOf, type ChainLink, chainOf, madeImageOf } from '../platforms/openshift/chain.js'
import type { NamedObject } from '../platforms/openshift/controller-mounts.js'
import type { PlannedVolume } from '../platforms/openshift/mount-plan.js'
import type { OpenShiftBuild } from '../platforms/openshift/object.js'
import { S2iBuild } from '../platforms/openshift/s2i/analysis.js'
import type { Trigger } from '../platforms/openshift/triggers.js'
import type { ShipwrightBuild } from '../platforms/shipwright/resolve.js'
import type { HouseRuleEvaluation } from '../policy/cel/evaluation.js'
import type { Circumstances } from '../policy/cel/scope.js'
import type { JudgedImage } from '../policy/images.js'
import { judgeImages } from '../policy/images.js'
import type { Policy } from '../policy/policy.js'
import { NO_POLICY, settingsFor } from '../policy/policy.js'
import type { Settings } from '../policy/settings.js'
import type { Subject } from '../rules/subject.js'
import type { Amendments } from './amendments.js'
import { amendmentsOf } from './amendments.js'
import { evaluationOf } from './house-rules.js'

export interface BuildInput {
  kind: AnyBuildKind
  /** In any shape, but within the limit on values. */
  object: unknown
  /** Fields whose values are not known yet. Present for a manifest in a file, which may hold placeholders. */
  unknown?: Path[]
  /** The same object, where it has been decoded already. */
  decoded?: DecodedBuild
}

/** What is known besides the object. The webhook knows least, and whatever is absent counts as unknown. */
export interface Surroundings extends Circumstances {
  /** By default, the object's own. */
  namespace?: string
  /** On an update, the object as it was. */
  oldObject?: unknown
  /** Milliseconds since 1970, for the end dates of exemptions. Without it, none holds. */
  now?: number
  neighbours?: Neighbours
  checkout?: Checkout
}

export class Analysis implements Subject {
  readonly raw: unknown
  readonly build: BuildDescription
  readonly volumes: Volume[]
  readonly namespace: string
  readonly neighbours: Neighbours | undefined
  readonly keysOf: KeysOf
  readonly isUnknown: (path: Path) => boolean
  /** What holds in the namespace. `policy` is the same, but only where a policy was given. */
  readonly settings: Settings
  readonly policy: Settings | undefined

  readonly openshift: OpenShiftBuild | undefined
  readonly mountPlan: PlannedVolume[]
  readonly objects: NamedObject[]
  readonly triggers: Trigger[]
  readonly unknownFields: UnknownField[]
  readonly mistyped: Mistyped[]
  readonly shipwright: ShipwrightBuild | undefined

  readonly #kind: AnyBuildKind
  readonly #around: Surroundings
  readonly #knowledge: SourceKnowledge
  #sources: Sources | undefined
  #s2i: S2iBuild | undefined
  #chain: ChainLink[] | undefined
  #files: BuildFiles | undefined
  #images: JudgedImage[] | undefined
  #amendments: Amendments | undefined
  #evaluation: HouseRuleEvaluation | undefined

  constructor({ kind, object, unknown, decoded: given }: BuildInput, policy: Policy | undefined, around: Surroundings) {
    const { neighbours, checkout } = around
    const decoded =
      given && given.raw === object
        ? given
        : decodeBuild(object, kind, { neighbours, namespace: around.namespace, unknown })
    const namespace = around.namespace || decoded.build.namespace
    const keysOf: KeysOf = (type, name) => neighbours?.keysOf(type, name, namespace)
    this.#kind = kind
    this.#around = around
    this.raw = object
    this.build = decoded.build
    this.volumes = decoded.build.volumes
    this.namespace = namespace
    this.neighbours = neighbours
    this.isUnknown = coveredBy(unknown)
    this.settings = settingsFor(policy ?? NO_POLICY, namespace, around.namespaceLabels)
    this.policy = policy && this.settings
    this.openshift = decoded.openshift
    this.shipwright = decoded.shipwright
    this.mountPlan = decoded.mountPlan ?? []
    this.objects = decoded.objects ?? []
    this.triggers = decoded.triggers ?? []
    this.unknownFields = decoded.unknownFields ?? []
    this.mistyped = decoded.mistyped ?? []
    this.keysOf = keysOf
    this.#knowledge = { checkout, isUnknown: unknown && this.isUnknown, keysOf }
  }

  get sources(): Sources {
    this.#sources ??= sourcesOf(this.build, this.#knowledge)
    return this.#sources
  }

  get context(): BuildContext | undefined {
    return this.sources.context
  }

  get dockerfile(): FinalDockerfile | undefined {
    return this.sources.isCertain ? this.sources.dockerfile : undefined
  }

  get files(): BuildFiles | undefined {
    const { build, dockerfile, context, keysOf } = this
    if (!hasFilesToFollow(build, context)) return undefined
    if (!dockerfile) return this.s2i?.files
    const baseImageOf = ({ base }: Stage): BaseImage | undefined =>
      base?.replacedBy && base.replacedBy === build.baseImage ? madeImageOf(baseLinkOf(this.chain)) : undefined
    this.#files ??= new BuildFiles({ build, dockerfile, context, keysOf, baseImageOf })
    return this.#files
  }

  get s2i(): S2iBuild | undefined {
    const { build, openshift, keysOf, neighbours, namespace, isUnknown } = this
    if (openshift?.strategy?.type !== 'Source' || !build.isWellFormed) return undefined
    this.#s2i ??= new S2iBuild({
      build,
      openshift,
      keysOf,
      neighbours,
      namespace,
      isUnknown,
      context: this.context,
      chain: this.chain,
    })
    return this.#s2i
  }

  get chain(): ChainLink[] {
    this.#chain ??= chainOf(this, (object, unknown) => {
      const maker = analyse({ kind: 'BuildConfig', object, unknown }, undefined, {
        ...this.#around,
        namespace: this.namespace,
      })
      // Only one link is followed, so that a circle of builds ends.
      maker.#chain = []
      return maker
    })
    return this.#chain
  }

  get images(): JudgedImage[] {
    this.#images ??= judgeImages(this.build, this.settings, this.sources)
    return this.#images
  }

  /** What the policy adds to each Build that is made from the object. */
  get amendments(): Amendments {
    this.#amendments ??= amendmentsOf(this, this.settings)
    return this.#amendments
  }

  get evaluation(): HouseRuleEvaluation | undefined {
    if (this.settings.houseRules.length === 0) return undefined
    this.#evaluation ??= evaluationOf(this, this.settings, this.#around, () => {
      const { oldObject } = this.#around
      return oldObject && !isOversized(oldObject) ? decodeBuild(oldObject, this.#kind) : undefined
    })
    return this.#evaluation
  }
}

export const analyse = (input: BuildInput, policy?: Policy, surroundings: Surroundings = {}): Analysis =>
  new Analysis(input, policy, surroundings)
