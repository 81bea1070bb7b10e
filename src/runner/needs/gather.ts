// Collects all that a build needs besides its source, and lists whatever is missing with the flag that supplies it.

import { formatPath, type Path, valueAt } from '../../common/path.js'
import { shellWord } from '../../common/shell.js'
import { quote } from '../../common/text.js'
import { type BuildPlan, pulledImage } from '../../engine/plan.js'
import type { DataKind, ImageField, Input, Variable } from '../../model/description.js'
import { filesOf } from '../../model/volumes.js'
import { envValues } from '../../platforms/openshift/env-values.js'
import type { MountableVolume } from '../../platforms/openshift/mount-plan.js'
import type { LentSecret } from '../secrets/lent.js'
import { DATA_FLAGS, type Data, findData, type Suppliers } from './data.js'
import { findImage } from './images.js'

export interface VolumeFile {
  path: string
  content: Buffer
  mode: number
}

export interface Needs {
  volumes: Map<MountableVolume, VolumeFile[]>
  inputs: Map<Input, Data>
  env: Map<Variable, string>
  /** Pull specs, after the policy's conversions. */
  images: Map<ImageField, string>
  /** The keys of Secrets that the build can read. */
  lent: LentSecret[]
  /** One sentence each. The rest is of no use unless there are none. */
  missing: string[]
  notes: string[]
}

const DEFAULT_MODE = 0o644
const NO_DATA: Data = new Map()

class Gatherer {
  readonly needs: Needs = {
    volumes: new Map(),
    inputs: new Map(),
    env: new Map(),
    images: new Map(),
    lent: [],
    missing: [],
    notes: [],
  }
  readonly #suppliers: Suppliers
  readonly #found = new Map<string, Data | string>()
  readonly #reported = new Set<string>()

  constructor(suppliers: Suppliers) {
    this.#suppliers = suppliers
  }

  async volume(volume: MountableVolume): Promise<void> {
    const { source, mount, name: volumeName } = volume
    const shared = source.csi?.volumeAttributes ?? {}
    const kind = mount.type === 'ConfigMap' || shared.sharedConfigMap ? 'ConfigMap' : 'Secret'
    const { items = [], defaultMode = DEFAULT_MODE, optional } = filesOf(volume) ?? {}
    const sharedName = shared.sharedSecret ?? shared.sharedConfigMap ?? ''
    const name = this.#suppliers.folders[kind].has(sharedName) ? sharedName : mount.objectName
    if (source.csi && !this.#suppliers.folders[kind].has(name)) {
      this.needs.missing.push(
        `CSI volume ${quote(volumeName)}: only its driver knows the files. Give ${DATA_FLAGS[kind]} ${name}=DIR.`,
      )
      return
    }
    const data = await this.#data(kind, name, `volume ${quote(volumeName)}`, optional)
    const wanted =
      items.length > 0 ? items : [...(data?.keys() ?? [])].map((key) => ({ key, path: key, mode: undefined }))
    const files = wanted.flatMap(({ key = '', path = '', mode = defaultMode }) => {
      const content = data && (!optional || data.has(key)) && this.#lend(kind, name, data, key)
      return content ? { path, content, mode } : []
    })
    this.needs.volumes.set(volume, files)
  }

  async input(input: Input): Promise<void> {
    const { type, name, path } = input
    const data = (await this.#data(type, name, formatPath(path.slice(1)))) ?? NO_DATA
    for (const key of data.keys()) this.#lend(type, name, data, key)
    this.needs.inputs.set(input, data)
  }

  /** OpenShift's controller pays no heed to `optional` here. */
  async keyValue({ name: variable, value, valueFrom }: Variable): Promise<string> {
    if (value || !valueFrom) return ''
    const { kind, name, key } = valueFrom
    const data = await this.#data(kind, name, `env ${quote(variable)}`)
    return (data && this.#lend(kind, name, data, key)?.toString()) ?? ''
  }

  async image(plan: BuildPlan, field: ImageField): Promise<void> {
    const found = await findImage(this.#suppliers, plan, field)
    if (typeof found === 'object') this.needs.images.set(field, pulledImage(plan, field, found.pullSpec))
    else
      this.#report(
        `image ${field.value}`,
        `ImageStreamTag ${quote(field.value)}: ${found}.`,
        `--image ${shellWord(field.value)}=IMAGE`,
      )
  }

  noteUnusedFolders(): void {
    for (const kind of ['Secret', 'ConfigMap'] as const) {
      for (const name of this.#suppliers.folders[kind].keys())
        if (!this.#found.has(`${kind} ${name}`))
          this.needs.notes.push(`${DATA_FLAGS[kind]} names ${quote(name)}, which the build does not use`)
    }
  }

  async #data(kind: DataKind, name: string, user: string, isOptional = false): Promise<Data | undefined> {
    const id = `${kind} ${name}`
    const data = this.#found.get(id) ?? (await findData(this.#suppliers, kind, name))
    this.#found.set(id, data)
    if (typeof data !== 'string') return data
    const flag = `${DATA_FLAGS[kind]} ${shellWord(name)}=DIR`
    if (isOptional)
      this.needs.notes.push(`the optional ${kind} ${quote(name)} is mounted empty, since ${data}; ${flag} fills it`)
    else this.#report(id, `${kind} ${quote(name)}, for ${user}: ${data}.`, flag)
    return undefined
  }

  #lend(kind: DataKind, name: string, data: Data, key: string): Buffer | undefined {
    const { lent, missing } = this.needs
    const value = data.get(key)
    if (!value)
      missing.push(
        `${kind} ${quote(name)} has no key ${quote(key)}. Give ${DATA_FLAGS[kind]} ${shellWord(name)}=DIR, with a file of that name.`,
      )
    else if (kind === 'Secret' && !lent.some((other) => other.secret === name && other.key === key))
      lent.push({ secret: name, key, value })
    return value
  }

  #report(id: string, problem: string, flag: string): void {
    if (!this.#reported.has(id))
      this.needs.missing.push(`${problem} Give ${flag}${this.#suppliers.cluster ? '' : ' or --from-cluster'}.`)
    this.#reported.add(id)
  }
}

/** A local build clones nothing, pulls with the user's own logins, and resolves image streams in its own way. */
const UNUSED_FIELDS = ['git', 'sourceSecret', 'pullSecret', 'nodePublishSecretRef', 'namespace']

function addUnknownValues({ missing, notes }: Needs, { analysis, build }: BuildPlan, unknown: Path[]): void {
  const [, name] = /\{\{(\w+)\}\}/.exec(build.dockerfile?.inline?.value ?? '') ?? []
  if (name)
    notes.push(`the Dockerfile is built with {{${name}}} in it; if that is a parameter, -p ${name}=VALUE fills it`)
  const used = unknown.filter(
    (path) =>
      /^spec\.(source|strategy|postCommit)/.test(formatPath(path)) && !UNUSED_FIELDS.some((key) => path.includes(key)),
  )
  for (const path of used) {
    const field = formatPath(path)
    if (path.at(-1) !== 'value')
      missing.push(`${field} holds a parameter or placeholder with no value. Give -p NAME=VALUE.`)
    else if (!/^[^{]*\$\w[^{]*$/.test(String(valueAt(analysis.raw, path))))
      notes.push(`${field} is used as it is written; if it holds a parameter, -p NAME=VALUE fills it`)
  }
}

/** `unknown` are the fields that still hold a parameter. */
export async function gatherNeeds(plan: BuildPlan, suppliers: Suppliers, unknown: Path[] = []): Promise<Needs> {
  const { build, openshift, analysis } = plan
  const gatherer = new Gatherer(suppliers)
  const { needs } = gatherer
  addUnknownValues(needs, plan, unknown)
  for (const volume of plan.volumes) await gatherer.volume(volume)
  for (const input of build.source.inputs) await gatherer.input(input)
  const keyValues = new Map<Variable, string>()
  for (const variable of build.env) keyValues.set(variable, await gatherer.keyValue(variable))
  if (openshift)
    needs.env = envValues(
      openshift,
      { env: build.env, namespace: suppliers.namespace },
      (variable) => keyValues.get(variable) ?? '',
    )
  for (const field of [build.baseImage, ...build.source.images.map(({ image }) => image)])
    if (field && !analysis.isUnknown(field.path)) await gatherer.image(plan, field)
  gatherer.noteUnusedFolders()
  return needs
}
