// Which image stream tags are renewed by which, and so which ImageChange triggers never come to rest.
import { copied } from '../../common/text.js'

interface Edge {
  cause: string
  /** The BuildConfig that does it. None where one tag simply tracks another. */
  builder: string | undefined
}

interface Visit {
  tag: string
  order: number
  /** The earliest open tag that it leads back to. */
  lowest: number
  nextEdge: number
  /** Shared by the tags that all lead to each other. Unset while it is open. */
  group?: number
}

export class TriggerGraph {
  readonly #causes = new Map<string, Edge[]>()
  readonly #visits = new Map<string, Visit>()
  /** By tag, a BuildConfig that renews it from within its group. */
  readonly #builders = new Map<string, string>()

  /** A change of `cause` renews `tag`. */
  add(tag: string, cause: string, builder?: string): void {
    const edges = this.#causes.get(tag) ?? []
    edges.push({ cause: copied(cause), builder: builder && copied(builder) })
    if (edges.length === 1) this.#causes.set(copied(tag), edges)
    this.#visits.clear()
    this.#builders.clear()
  }

  /** If the two tags renew each other, the BuildConfig that pushes `watched`, where one does. */
  loop(pushed: string, watched: string): { builder: string | undefined } | undefined {
    if (!this.#visits.has(pushed)) this.#explore(pushed)
    const isLoop = this.#visits.get(pushed)?.group === this.#visits.get(watched)?.group
    return isLoop ? { builder: this.#builders.get(watched) } : undefined
  }

  /** Tarjan's strongly connected components, with a stack of its own, since a chain may be long. */
  #explore(start: string): void {
    const open: Visit[] = []
    const trail: Visit[] = []
    const enter = (tag: string): void => {
      const visit = { tag, order: this.#visits.size, lowest: this.#visits.size, nextEdge: 0 }
      this.#visits.set(tag, visit)
      open.push(visit)
      trail.push(visit)
    }
    enter(start)
    for (let visit = trail.at(-1); visit; visit = trail.at(-1)) {
      const edge = this.#causes.get(visit.tag)?.[visit.nextEdge]
      if (!edge) {
        trail.pop()
        if (visit.lowest === visit.order)
          for (const member of open.splice(open.lastIndexOf(visit))) member.group = visit.order
        continue
      }
      const cause = this.#visits.get(edge.cause)
      if (cause) this.#follow(visit, edge, cause)
      else enter(edge.cause)
    }
  }

  #follow(visit: Visit, { builder }: Edge, cause: Visit): void {
    visit.nextEdge++
    if (cause.group !== undefined) return
    visit.lowest = Math.min(visit.lowest, cause.lowest)
    if (builder) this.#builders.set(visit.tag, builder)
  }
}
