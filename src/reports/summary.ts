// What a report says beside its findings. The lines are not yet printable.
import { plural } from '../common/text.js'
import { objectOf, type Recorded, type Report, type Skipped, type Unread } from '../engine/results.js'
import type { View } from './view.js'

/** The items by their keys, in the order of each key's first. */
export function grouped<T>(items: T[], keyOf: (item: T) => unknown): [T, ...T[]][] {
  const groups = new Map<unknown, [T, ...T[]]>()
  for (const item of items) {
    const key = keyOf(item)
    const group = groups.get(key)
    if (group) group.push(item)
    else groups.set(key, [item])
  }
  return [...groups.values()]
}

/** How many of one thing are said as one, and how many of those are named. */
export const FOLDS_FROM = 4
const MOST_NAMED = 5

export const firstFew = (names: string[]): string[] =>
  names.length > MOST_NAMED ? [...names.slice(0, MOST_NAMED), `and ${names.length - MOST_NAMED} more`] : names

/** One line for each file and reason, or for all that share a reason. */
export function skippedLines(skipped: Skipped[], { unfolded }: View = {}): string[] {
  return grouped(skipped, ({ reason }) => reason).flatMap((group) => {
    const [{ reason }] = group
    const places = grouped(group, ({ file }) => file).map(
      ([{ file, line }, ...more]) =>
        `${file}${line ? `:${line}` : ''}${more.length > 0 ? ` and ${plural(more.length, 'more place')}` : ''}`,
    )
    if (unfolded || places.length < FOLDS_FROM) return places.map((place) => `skipped ${place}: ${reason}`)
    return [`skipped ${places.length} files (${firstFew(places).join(', ')}): ${reason}`]
  })
}

/** One line for each reason. A quiet report keeps the count, since no summary line has it. */
export function unreadLines(unread: Unread[], { unfolded, quiet }: View = {}): string[] {
  if (quiet) return unread.length > 0 ? [`source not read for ${plural(unread.length, 'build')}`] : []
  const nameOf = (build: Unread): string => `${objectOf(build)} in ${build.file}`
  return grouped(unread, (build) => (unfolded ? build : build.reason)).map((group) => {
    const [first, { length }] = [group[0], group]
    const names = firstFew([...new Set(group.map(nameOf))]).join(', ')
    return `source not read for ${length > 1 ? `${length} builds (${names})` : names}: ${first.reason}`
  })
}

function staleLines(stale: Recorded[], { unfolded }: View): string[] {
  if (stale.length === 0) return []
  const entries = stale.map(
    (entry) => `${entry.rule} in ${[entry.file, objectOf(entry), entry.item].filter(Boolean).join(': ')}`,
  )
  const count =
    stale.length === 1 ? '1 baseline entry no longer applies' : `${stale.length} baseline entries no longer apply`
  const shown = unfolded ? entries : entries.slice(0, MOST_NAMED)
  const rest = shown.length < entries.length ? ' (--no-fold lists all)' : ''
  return [...shown.map((entry) => `stale ${entry}`), `${count}${rest}: run --write-baseline again`]
}

export const asideLines = ({ skipped, unread, stale = [] }: Report, view: View): string[] => [
  ...unreadLines(unread, view),
  ...(view.quiet ? [] : [...skippedLines(skipped, view), ...staleLines(stale, view)]),
]

export function summaryLine({ summary: { files, builds, skipped, errors, warnings, baselined } }: Report): string {
  const counts = [plural(errors, 'error'), plural(warnings, 'warning')]
  if (skipped > 0) counts.push(`${skipped} skipped`)
  if (baselined) counts.push(`${baselined} in the baseline`)
  return `${plural(builds, 'build')}${files > 0 ? ` in ${plural(files, 'file')}` : ''}: ${counts.join(', ')}`
}
