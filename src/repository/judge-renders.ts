// Judges each render among its own objects, and says a fault that several overlays share once.

import type { PlacedFinding } from '../engine/results.js'
import { placedIdentityOf } from '../engine/results.js'
import { NearbyObjects } from './context.js'
import type { Judge } from './judge.js'
import type { Render } from './renderers/renderer.js'

const MOST_NAMED = 5

/** A dot would run into the sentence's own. */
const nameOf = (folder: string): string => (folder.endsWith('.') ? `"${folder}"` : folder)

function naming(overlays: Set<string>): string {
  const names = [...overlays].slice(0, MOST_NAMED).map(nameOf).join(', ')
  const more = overlays.size > MOST_NAMED ? ` and ${overlays.size - MOST_NAMED} more` : ''
  return overlays.size === 0 ? '' : ` In the overlay${overlays.size > 1 ? 's' : ''} ${names}${more}.`
}

/** A count keeps apart two findings of one render that are alike. */
function keyed(findings: PlacedFinding[], counts: Map<string, number>): [key: string, PlacedFinding][] {
  return findings.map((finding) => {
    const place = placedIdentityOf(finding)
    const count = (counts.get(place) ?? 0) + 1
    counts.set(place, count)
    return [place + count, finding]
  })
}

/** Each finding with the overlays that have it, as a sentence. */
export function judgeRenders(
  renders: Render[],
  judge: Judge,
  outer: NearbyObjects,
): { finding: PlacedFinding; overlays: string }[] {
  const said = new Map<string, { finding: PlacedFinding; overlays: Set<string> }>()
  for (const { objects, overlay, sources } of renders) {
    const around = new NearbyObjects(outer)
    for (const { object } of objects) around.add(object)
    const hasUnknowns = objects.some(({ object, provenance }) => provenance && object.unknown.length > 0)
    const declaring = new Set(objects.map(({ provenance }) => provenance?.source))
    for (const source of sources) if (!declaring.has(source)) judge.addPatch(source, hasUnknowns)
    // Two builds of one chart that share a line are two findings; two copies of a base in one overlay are one.
    const counts = overlay ? undefined : new Map<string, number>()
    const found = objects.flatMap(({ object, provenance }) =>
      provenance ? keyed(judge.object(object, provenance, around), counts ?? new Map()) : [],
    )
    for (const [key, finding] of found) {
      const entry = said.get(key) ?? { finding, overlays: new Set() }
      if (overlay) entry.overlays.add(overlay)
      said.set(key, entry)
    }
  }
  return [...said.values()].map(({ finding, overlays }) => ({ finding, overlays: naming(overlays) }))
}
