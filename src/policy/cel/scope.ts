// What an expression can read. The library takes each variable as a property, so each is made when it is first read.
import type { JsonRecord } from '../../common/json.js'
import type { Labels } from '../selector.js'
import type { Params } from '../settings.js'
import type { BuildView } from './build-view.js'
import { celValue } from './object-view.js'
import type { Unknowns } from './unknowns.js'

export interface UserInfo {
  username: string
  uid?: string
  groups?: string[]
  extra?: Record<string, string[]>
}

export interface RequestInfo {
  operation: string
  /** Absent where it is not known. */
  userInfo?: UserInfo
  dryRun?: boolean
}

/** What is known besides the object. A rule that needs something absent is not evaluated. */
export interface Circumstances {
  request?: RequestInfo
  namespaceLabels?: Labels
  namespaceAnnotations?: Labels
}

export interface Views {
  unknowns: Unknowns
  build: BuildView
  object(): unknown
  oldObject(): unknown
  request(): unknown
  namespaceObject(): unknown
}

export function requestView({ request }: Circumstances, unknowns: Unknowns): unknown {
  const { operation, userInfo, dryRun = false } = request ?? unknowns.read('the request')
  const view: JsonRecord = { operation, dryRun }
  if (userInfo) view.userInfo = celValue({ uid: '', groups: [], extra: {}, ...userInfo })
  else unknowns.hide(view, 'userInfo', 'the user')
  return view
}

export function namespaceView(name: string, known: Circumstances, unknowns: Unknowns): unknown {
  const { namespaceLabels: labels, namespaceAnnotations: annotations } = known
  const metadata: JsonRecord = { name: name || unknowns.read('the namespace') }
  if (labels) metadata.labels = celValue({ ...labels, 'kubernetes.io/metadata.name': name })
  else unknowns.hide(metadata, 'labels', "the namespace's labels")
  if (annotations) metadata.annotations = celValue(annotations)
  else unknowns.hide(metadata, 'annotations', "the namespace's annotations")
  return { apiVersion: 'v1', kind: 'Namespace', metadata }
}

const paramViews = new WeakMap<Params, unknown>()

export class Scope {
  readonly build: BuildView
  /** The scope that this one was narrowed from, or itself. */
  readonly whole: Scope
  readonly views: Views
  readonly #params: Params | undefined
  /** The compiler sets this for the expressions that read it. */
  variables: unknown

  constructor(views: Views, params: Params | undefined, build = views.build, whole?: Scope) {
    this.views = views
    this.#params = params
    this.build = build
    this.whole = whole ?? this
  }

  withBuild(build: BuildView): Scope {
    return new Scope(this.views, this.#params, build, this)
  }

  get object(): unknown {
    return this.views.object()
  }

  get oldObject(): unknown {
    return this.views.oldObject()
  }

  get request(): unknown {
    return this.views.request()
  }

  get namespaceObject(): unknown {
    return this.views.namespaceObject()
  }

  get params(): unknown {
    const params = this.#params ?? this.views.unknowns.read("the namespace's labels")
    if (!paramViews.has(params)) paramViews.set(params, celValue(params))
    return paramViews.get(params)
  }
}
