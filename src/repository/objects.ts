// Finds the builds, labelled pods and their neighbours in documents, through whatever wraps them.

import { isList, isRecord, type JsonRecord, listOf, nameOfObject, recordOf, textOf } from '../common/json.js'
import { type Path, PathSet, valueAt } from '../common/path.js'
import type { ManifestObject } from '../engine/judge-manifest.js'
import { anyBuildKindOf, buildKindOf } from '../manifests/kinds.js'
import { fillPlaceholders } from '../model/placeholders.js'
import type { Problem } from '../model/problem.js'
import type { DecodedBuild } from '../platforms/index.js'
import type { AnyBuildKind } from '../platforms/kinds.js'
import { isAnyBuildKind } from '../platforms/kinds.js'
import type { NeighbourKind } from '../platforms/neighbours.js'
import { isNeighbourKind } from '../platforms/neighbours.js'
import { isBuildKind } from '../platforms/openshift/object.js'
import { labelledPodIn } from '../platforms/openshift/workloads.js'
import type { StrategyKind } from '../platforms/shipwright/kinds.js'
import { isStrategyKind, shipwrightKindOf } from '../platforms/shipwright/kinds.js'
import type { RuleInfo } from '../rules/rule.js'
import { type Document, locate, SyntaxFault } from '../syntax/tree.js'
import { definitionsIn } from './renderers/ansible.js'
import { type ParameterValues, Template } from './renderers/template.js'

/** A fault that was seen in reading, for the policy to weigh with those that the rules find. */
export interface Observation {
  rule: RuleInfo
  problem: Problem
  /** Where it lies, if its path does not say. */
  offset?: number
}

/** A Namespace gives its labels, and an operator makes a Secret from each of the others. */
const OTHER_KINDS = ['Namespace', 'SealedSecret', 'ExternalSecret'] as const

export interface FoundObject extends ManifestObject {
  /** For `Pod`, the value is a Pod or a workload that makes one. */
  kind: AnyBuildKind | NeighbourKind | StrategyKind | (typeof OTHER_KINDS)[number] | 'Pod'

  document: Document
  /** From the top of the document. */
  path: Path
  /** The one that it would be created in, if it says. */
  namespace: string
  observed: Observation[]

  alternative?: FoundObject
  /** Kept from when it was added to its neighbours. */
  decoded?: DecodedBuild
}

export interface FoundBuild extends FoundObject {
  kind: AnyBuildKind
}

export const isBuild = (object: FoundObject): object is FoundBuild => isAnyBuildKind(object.kind)
export const isJudged = (object: FoundObject): boolean => object.kind === 'Pod' || isBuild(object)

export const nameOf = ({ value }: { value: unknown }): string => nameOfObject(value)

export interface FindOptions {
  parameters?: ParameterValues
  /** Gains the names of the parameters that something declares or uses. */
  usedParameters?: Set<string>
}

interface Scope {
  document: Document
  path: Path
  template?: Template
  /** The kind of a typed list's items. */
  itemKind?: string
  request?: JsonRecord
}

/** Only a Template's parameters reach further down by themselves. */
const inside = ({ document, path, template }: Scope, steps: Path, own: Partial<Scope> = {}): Scope => ({
  document,
  template,
  ...own,
  path: path.concat(steps),
})

function kindOf(object: JsonRecord, written: unknown): FoundObject['kind'] | undefined {
  const build = anyBuildKindOf(object, written)
  if (build || written === 'BuildConfig') return build
  if (isNeighbourKind(written) || isStrategyKind(written)) return written
  return OTHER_KINDS.find((kind) => kind === written) ?? (labelledPodIn(object) && 'Pod')
}

/** Where a patch is as likely as a whole object, as in Ansible, a build with no strategy is taken for one. */
export function isPartialBuild(object: JsonRecord): boolean {
  const kind = anyBuildKindOf(object, object.kind)
  const needed = kind === 'BuildRun' ? ['build', 'buildRef', 'buildSpec'] : ['strategy']
  return kind !== undefined && !needed.some((key) => valueAt(object, ['spec', key]))
}

class Finder {
  readonly objects: FoundObject[] = []
  readonly #budget = { substituted: 0 }
  readonly #given: ParameterValues
  readonly #used: Set<string>

  constructor({ parameters = new Map(), usedParameters = new Set() }: FindOptions) {
    this.#given = parameters
    this.#used = usedParameters
  }

  visit(value: unknown, scope: Scope): void {
    if (isList(value) && scope.path.length === 0) this.#visitAll(value, scope)
    if (!isRecord(value)) return
    const written = value.kind ?? scope.itemKind
    const kind = kindOf(value, written)
    // kubectl takes any object with `items` for a list, whatever its kind.
    if (isList(value.items)) this.#visitItems(value, scope)
    if (kind) this.#add(value, kind, scope)
    else if (written === 'TemplateInstance') {
      // A Secret that it names may override any parameter's default.
      const inner = recordOf(valueAt(value, ['spec', 'template']))
      const template = new Template(inner, valueAt(value, ['spec', 'secret']) ? 'unknown' : this.#given, this.#budget)
      this.#visitAll(listOf(inner.objects), inside(scope, ['spec', 'template', 'objects'], { template }))
    } else if (/^template$/i.test(textOf(written ?? value.Kind))) {
      const template = new Template(value, this.#given, this.#budget)
      for (const name of template.parameters.keys()) this.#used.add(name)
      this.#visitAll(listOf(value.objects), inside(scope, ['objects'], { template }))
    } else if (written === 'AdmissionReview') {
      const request = recordOf(value.request)
      const itemKind = textOf(recordOf(request.kind).kind)
      this.visit(request.object, inside(scope, ['request', 'object'], { request, itemKind }))
    } else if (written === undefined) this.#visitTask(value, scope)
  }

  /** An item with no kind of its own has the list's. */
  #visitItems(list: JsonRecord, scope: Scope): void {
    const named = textOf(list.kind).replace(/List$/, '') || undefined
    const isForeign = isBuildKind(named) && !buildKindOf({ metadata: {}, ...list }, named)
    const { apiVersion } = list
    const items = shipwrightKindOf(apiVersion, named)
      ? listOf(list.items).map((item) => ({ apiVersion, kind: named, ...recordOf(item) }))
      : listOf(list.items)
    this.#visitAll(items, inside(scope, ['items'], { itemKind: isForeign ? undefined : named }))
  }

  #visitTask(task: JsonRecord, scope: Scope): void {
    for (const { value, path, alternative } of definitionsIn(task)) {
      if (isPartialBuild(value)) continue
      const start = this.objects.length
      this.visit(value, inside(scope, path))
      const end = this.objects.length
      this.visit(alternative, inside(scope, path))
      pairUp(this.objects.slice(start, end), this.objects.splice(end))
    }
  }

  #visitAll(items: unknown[], scope: Scope): void {
    for (const [index, item] of items.entries()) this.visit(item, inside(scope, [index], scope))
  }

  #add(written: JsonRecord, kind: FoundObject['kind'], scope: Scope): void {
    const { document, path, request } = scope
    // What was sent for admission has been rendered already.
    const { value, unknown, observed } = request
      ? { value: written, unknown: [], observed: [] }
      : this.#fill(written, scope)
    const isNamespaceKnown = !new PathSet(unknown).covers(['metadata', 'namespace'])
    const namespace = textOf(request?.namespace) || (isNamespaceKnown ? textOf(recordOf(value.metadata).namespace) : '')
    this.objects.push({ kind, value, unknown, document, path, namespace, observed, request })
  }

  #fill(written: JsonRecord, { document, path, template }: Scope): Pick<FoundObject, 'value' | 'unknown' | 'observed'> {
    const processed = template?.process(written)
    const { value, unknown } = fillPlaceholders(processed?.value ?? written, {
      given: this.#given === 'unknown' ? new Map() : this.#given,
      used: this.#used,
      parameters: template?.parameters,
      isUnquoted: (field) => locate(document.root(), [...path, ...field]).node.kind === 'plain',
    })
    return {
      value: recordOf(value),
      unknown: unknown.concat(processed?.unknown ?? []),
      observed: processed?.observed ?? [],
    }
  }
}

export function findObjects(documents: Document[], options: FindOptions = {}): FoundObject[] {
  const finder = new Finder(options)
  for (const document of documents) finder.visit(document.value, { document, path: [] })
  return finder.objects
}

/** None where a Template expands beyond the limit, which is reported when the file is read as an input. */
export function objectsIn(documents: Document[], options: FindOptions = {}): FoundObject[] {
  try {
    return findObjects(documents, options)
  } catch (error) {
    if (error instanceof SyntaxFault) return []
    throw error
  }
}

/** The builds that stand in the documents as maps, and not inside a string. */
export const editableBuilds = (documents: Document[], parameters?: ParameterValues): FoundBuild[] =>
  findObjects(documents, { parameters })
    .filter(isBuild)
    .filter(({ document, path }) => isRecord(valueAt(document.value, path)))

/** Gives each object the one of its kind and name among `others` as its alternative. */
export function pairUp(objects: FoundObject[], others: FoundObject[]): void {
  const keyOf = (object: FoundObject): string => `${object.kind} ${nameOf(object)}`
  const byName = new Map(others.map((other) => [keyOf(other), other]))
  // Where a name itself differs, the objects are still in the same order.
  const isAligned = others.length === objects.length
  for (const [index, object] of objects.entries())
    object.alternative = isAligned ? others[index] : byName.get(keyOf(object))
}
