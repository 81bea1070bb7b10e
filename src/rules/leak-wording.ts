// What the rules about leaks say: the way that a secret takes, and the volume that would keep it out of the image.

import { quote } from '../common/text.js'
import type { BuildDescription } from '../model/description.js'
import type { Step } from '../model/dockerfile/steps.js'
import type { Leak } from '../model/files/build-files.js'
import { shownPath } from '../model/files/paths.js'
import { type Hop, hopsOf, type SecretSource } from '../model/files/secrets.js'
import { isDataKey, isSubdomain } from '../model/names.js'
import { commandOf } from './wording.js'

const MOST_HOPS_SHOWN = 6
const LONGEST_NAME = 50

/** ` in line 3`, where a user wrote the step. */
export const inLine = ({ origin }: Step): string => (typeof origin === 'object' ? ` in line ${origin.number}` : '')

function startOf(source: SecretSource): string {
  if (source.type === 'volume') return `the volume ${quote(source.mount.name)} has it at ${quote(source.path)}`
  if (source.type === 'input') return `it lands in the build context at ${quote(source.input.folder)}`
  return `it is the value of ${quote(source.variable.name)}`
}

function toldHop(hop: Hop): string {
  const { by, step, to } = hop
  const verb =
    by === 'mv' ? 'moves' : by === '--mount' ? 'shows' : /^(cp|ln|install|COPY|ADD)/.test(by) ? 'copies' : 'writes'
  return `${by.includes(' ') ? by : commandOf(hop)}${inLine(step)} ${verb} it to ${quote(shownPath(to))}`
}

const ENDINGS: Record<Leak['remainsIn'], string> = {
  image: '',
  stage: ' A later stage removes the file, but the earlier layer keeps it.',
  layer: ' A later step removes the file, but the earlier layer keeps it.',
}

/** `title` names the secret. */
export function toldLeak(title: string, { file, remainsIn }: Leak): string {
  const all = hopsOf(file)
  const injection = all.find(({ step }) => step.origin === 'builder' && step.keyword === 'COPY')
  const start = injection ? `S2I puts it at ${quote(injection.to)}` : startOf(file.source)
  const hops = all.slice(injection ? 1 : 0)
  const left = hops.length - MOST_HOPS_SHOWN
  const told =
    left > 1
      ? [...hops.slice(0, 3).map(toldHop), `${left} more copies follow`, ...hops.slice(-3).map(toldHop)]
      : hops.map(toldHop)
  return `${title} would stay in the image: ${[start, ...told].join('; ')}.${ENDINGS[remainsIn]}`
}

export interface NewVolume {
  name: string
  secretName: string
  folder: string
}

/** A volume for a Secret. `wanted` is its name, or else a word to make a name of. */
export function volumeFor({ volumes }: BuildDescription, wanted: string): NewVolume {
  const label =
    wanted
      .slice(0, LONGEST_NAME)
      .toLowerCase()
      .match(/[a-z0-9]+/g)
      ?.join('-') ?? 'secret'
  const isTaken = volumes.some(
    ({ name, destinations }) => name === label || destinations.some(({ clean }) => clean === `/run/${label}`),
  )
  const name = isTaken || /^(secrets|lock|containers)$/.test(label) ? `${label}-files` : label
  return {
    name,
    secretName: wanted.length <= LONGEST_NAME && isSubdomain(wanted) ? wanted : label,
    folder: `/run/${name}`,
  }
}

export const addVolume = ({ builder, fieldNames }: BuildDescription, volume: NewVolume): string =>
  builder.volumeRemedy(volume, fieldNames)

/** The shell's words that set a variable from a volume's file. */
export function readInto(variable: string, folder: string, key: string): string {
  const name = /^[A-Za-z_]\w{0,80}$/.test(variable) ? variable : 'NAME'
  return `export ${name}="$(cat ${folder}/${isDataKey(key) && key.length <= 80 ? key : 'KEY'})"`
}

/** The whole remedy for a variable. `key` is the Secret's. */
export function useVolume(build: BuildDescription, variable: string, volume: NewVolume, key: string): string {
  const where = build.dockerfile ? 'the RUN that needs it' : 'the assemble script'
  return `${addVolume(build, volume)}, and start ${where} with \`${readInto(variable, volume.folder, key)}\`.`
}

/** For a credential that is typed into the manifest. */
export const moveToSecret = (build: BuildDescription, variable: string): string =>
  `Move it to the key "value" of a Secret, ${useVolume(build, variable, volumeFor(build, variable), 'value')}`
