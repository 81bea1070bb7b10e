// `buildgate plan`, as data and as text.
import { mountsConf, type VolumeType } from '../build/mount-plan.js'
import { printable, withoutPassword } from '../common/text.js'
import type { BuildPlan } from '../engine/plan.js'
import { localBuild, localFolder } from './local-build.js'

export interface PlanOptions {
  tool: string
  /** Absolute. */
  volumesDir: string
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
}

export function planView(file: string, plan: BuildPlan, { tool, volumesDir, isLocal }: PlanOptions): PlanView {
  const { kind, metadata } = plan.build
  return {
    file,
    kind,
    name: metadata.name ?? metadata.generateName ?? '',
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
    conversions: plan.conversions.map((conversion) => ({ ...conversion, from: withoutPassword(conversion.from) })),
    mountsConf: mountsConf(plan.volumes, (volume) =>
      isLocal ? localFolder(volumesDir, volume) : volume.mount.mountPath,
    ),
    ...localBuild(plan, tool, volumesDir),
  }
}

const title = ({ kind, name, file }: PlanView): string => printable(`${kind} ${name} (${file})`)

function table({ volumes }: PlanView): string[] {
  if (volumes.length === 0) return ['no volumes']
  const rows = volumes.flatMap((volume) =>
    volume.destinations.map((destination) =>
      [
        `${volume.name}${volume.default ? ' (default)' : ''}`,
        `${volume.type} ${volume.source}`,
        volume.mountPath,
        destination,
      ].map(printable),
    ),
  )
  rows.unshift(['VOLUME', 'SOURCE', 'POD MOUNT', 'DESTINATION'])
  const widths = [0, 1, 2].map((column) => rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0))
  return rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  '))
}

export function planText(view: PlanView): string {
  const conversions = view.conversions.map(({ field, from, to }) => printable(`converted: ${from} -> ${to} (${field})`))
  const details = [...table(view), ...conversions, ...view.notes.map((note) => `note: ${note}`)]
  return `${title(view)}\n${details.map((line) => `  ${line}\n`).join('')}${view.command ? `\n${view.command}\n` : ''}`
}

/** With several builds, a comment says whose lines follow. */
export const mountsConfText = (view: PlanView, _index: number, all: PlanView[]): string =>
  (all.length > 1 ? `# ${title(view)}\n` : '') + view.mountsConf
