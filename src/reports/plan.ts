// `buildgate plan`, as data and as text.

import { holdsCiCommand } from '../common/ci-commands.js'
import { BuildgateError } from '../common/errors.js'
import { printable, withoutPassword } from '../common/text.js'
import type { BuildPlan } from '../engine/plan.js'
import type { VolumeType } from '../model/volumes.js'
import { mountsConf } from '../platforms/openshift/mount-plan.js'
import { type LocalPlace, localCommand, localFolder } from './local-build.js'
import { columnsOf, joinLines, type Look, wrap } from './wrap.js'

export interface PlanOptions extends LocalPlace {
  /** Whether mounts.conf names the local folders, rather than the pod's. */
  isLocal: boolean
}

export interface PlanView {
  file: string
  kind: string
  name: string
  volumes: {
    name: string
    type: VolumeType
    /** The Secret, the ConfigMap or the CSI driver. */
    source: string
    podVolume: string
    mountPath: string
    destinations: string[]
    localFolder: string
    default: boolean
  }[]
  conversions: BuildPlan['conversions']
  command: string | undefined
  mountsConf: string
  notes: string[]
  /** Whether the command's paths are absolute. If not, it has to be run at the top of a checkout of the source. */
  foundSource: boolean
}

export function planView(file: string, plan: BuildPlan, options: PlanOptions): PlanView {
  const { volumesDir, isLocal, source } = options
  const { kind, name } = plan.build
  return {
    file,
    kind,
    name,
    volumes: plan.volumes.map((volume) => ({
      name: volume.declared.name ?? '',
      type: volume.mount.type,
      source: volume.declared.source?.csi?.driver ?? volume.mount.objectName,
      podVolume: volume.mount.volumeName,
      mountPath: volume.mount.mountPath,
      destinations: volume.destinations.map(({ text }) => text),
      localFolder: localFolder(volumesDir, volume),
      default: volume.isDefault,
    })),
    conversions: plan.conversions.map((conversion) => ({
      ...conversion,
      from: withoutPassword(conversion.from),
      to: withoutPassword(conversion.to),
    })),
    mountsConf: mountsConf(plan.volumes, (volume) =>
      isLocal ? localFolder(volumesDir, volume) : volume.mount.mountPath,
    ),
    ...localCommand(plan, options),
    foundSource: source.kind === 'none' || source.top !== undefined,
  }
}

const title = ({ kind, name, file }: PlanView): string => `${kind} ${name} (${file})`

const HEADINGS = ['VOLUME', 'SOURCE', 'POD MOUNT', 'DESTINATION']

/** A table, or where that is too wide, a paragraph for each row. */
function volumeLines({ volumes }: PlanView, width: number): string[] {
  if (volumes.length === 0) return ['  no volumes']
  const rows = volumes.flatMap((volume) =>
    volume.destinations.map((destination) => [
      `${volume.name}${volume.default ? ' (default)' : ''}`,
      `${volume.type} ${volume.source}`,
      volume.mountPath,
      destination,
    ]),
  )
  const cells = [HEADINGS, ...rows].map((row) => row.map(printable))
  const widths = [0, 1, 2].map((column) => cells.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0))
  const table = cells.map((row) => `  ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  ')}`)
  if (table.every((line) => columnsOf(line) <= width)) return table
  const lead = (column: number): string => `${column === 0 ? '  ' : '    '}${HEADINGS[column]?.toLowerCase()} `
  return rows.flatMap((row) => row.flatMap((cell, column) => wrap(cell, width, lead(column), '      ')))
}

const NO_SOURCE =
  'the source was not found, so run the command at the top of its checkout; --source-root DIR names that'

function planLines(view: PlanView, width: number): string[] {
  const details = [
    ...view.conversions.map(({ field, from, to }) => `converted: ${from} -> ${to} (${field})`),
    ...[...view.notes, ...(view.command && !view.foundSource ? [NO_SOURCE] : [])].map((note) => `note: ${note}`),
  ]
  return [
    ...wrap(title(view), width),
    ...volumeLines(view, width),
    ...details.flatMap((detail) => wrap(detail, width, '  ', '    ')),
    // Whole, so that it can be pasted.
    ...(view.command ? ['', view.command] : []),
  ]
}

export const plansText = (views: PlanView[], { width = Number.POSITIVE_INFINITY }: Look = {}): string =>
  views.map((view) => joinLines(planLines(view, width))).join('\n')

/** With several builds, a comment says whose lines follow. */
export function mountsConfText(view: PlanView, _index: number, all: PlanView[]): string {
  if (holdsCiCommand(view.mountsConf)) {
    const cause = 'a path holds what a CI server would obey, and mounts.conf has no escape for it'
    throw new BuildgateError(`${title(view)}: ${cause}; --format json has the lines`)
  }
  return (all.length > 1 ? `# ${printable(title(view))}\n` : '') + view.mountsConf
}
