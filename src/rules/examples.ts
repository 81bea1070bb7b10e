// Building blocks for the examples that each rule carries. Each is a small edit of one sound build.

import { SHARED_DRIVER } from '../platforms/openshift/mount-plan.js'
import type { Example } from './rule.js'

const indented = (text: string, spaces: number): string => text.replace(/^/gm, ' '.repeat(spaces))

// Volumes

interface VolumeText {
  name?: string
  source?: string
  mounts?: string
}

export const secretSource = (fields: string): string => `{type: Secret, secret: {${fields}}}`

export const mountsAt = (...paths: string[]): string =>
  `[${paths.map((path) => `{destinationPath: ${path}}`).join(', ')}]`

function volumeText({
  name = 'token',
  source = secretSource('secretName: npm-token'),
  mounts = mountsAt('/run/token'),
}: VolumeText): string {
  return `- name: ${name}\n  source: ${source}\n  mounts: ${mounts}`
}

export const SECRET_VOLUME = volumeText({})

export function volumeExample(wrong: VolumeText | VolumeText[], right: VolumeText | VolumeText[] = {}): Example {
  const list = (volumes: VolumeText | VolumeText[]): string => [volumes].flat().map(volumeText).join('\n')
  return { of: 'volumes', wrong: list(wrong), right: list(right) }
}

export const mountedAt = (...paths: string[]): VolumeText => ({ mounts: mountsAt(...paths) })
export const withFiles = (fields: string): VolumeText => ({ source: secretSource(`secretName: npm-token, ${fields}`) })
export const withCsi = (fields: string): VolumeText => ({ source: `{type: CSI, csi: {${fields}}}` })
export const SOUND_CSI = withCsi(`driver: ${SHARED_DRIVER}, readOnly: true, volumeAttributes: {sharedSecret: rhel}`)

// Dockerfiles

export const BASE = 'FROM registry.example.com/base:1'

/** It mounts the Secret npm-token at /run/token. */
export const WITH_VOLUME = `strategy:\n  dockerStrategy:\n    volumes:\n${indented(SECRET_VOLUME, 6)}`

/** A spec with these lines as its Dockerfile, and `more` after them. */
export const inline = (lines: string, more = ''): string =>
  `source:\n  dockerfile: |\n${indented(lines, 4)}${more && `\n${more}`}`

/** Two Dockerfiles that differ in what follows FROM. */
export const stepExample = (wrong: string, right: string, more = ''): Example => ({
  of: 'spec',
  wrong: inline(`${BASE}\n${wrong}`, more),
  right: inline(`${BASE}\n${right}`, more),
})

export function imageExample(wrong: string, right: string, sourcePolicy?: string): Example {
  const from = (image: string): string => `source: {dockerfile: "FROM ${image}"}`
  const images = sourcePolicy ? 'sourcePolicy: source-policy.json' : 'allowedRegistries: [quay.io/team]'
  return { of: 'spec', wrong: from(wrong), right: from(right), policy: `images: {${images}}`, sourcePolicy }
}

export const NODE_RULE = '"selector": {"identifier": "docker-image://docker.io/library/node:1?"}'

// Git sources

const withUri = (uri: string): string => `source:\n  git: {uri: "${uri}"}`
const GIT_SOURCE = withUri('https://git.example.com/team/shop.git')

export const gitExample = (wrong: string, right: string): Example => ({
  of: 'spec',
  wrong: withUri(wrong),
  right: withUri(right),
})

/** A build from git, with these lines after its source. Triggers need one, and so do `files` in a checkout. */
export const fromGit = (wrong: string, right: string, files?: Record<string, string>): Example => ({
  of: 'spec',
  wrong: `${GIT_SOURCE}${wrong && `\n${wrong}`}`,
  right: `${GIT_SOURCE}${right && `\n${right}`}`,
  ...(files && { files }),
})

// Other objects

export const secretExample = (name: string, keys: string): string =>
  `apiVersion: v1\nkind: Secret\nmetadata: {name: ${name}}\nstringData: {${keys}}`

export const streamExample = (name: string, spec = ''): string =>
  `apiVersion: image.openshift.io/v1\nkind: ImageStream\nmetadata: {name: ${name}}${spec && `\nspec: ${spec}`}`

export const LABELLED = 'metadata:\n  labels: {buildgate.dev/build: "true"}'
export const FROM_CONTROLLER = 'metadata:\n  labels: {openshift.io/build.name: shop-1}'

export const pod = (metadata: string, container = '', spec = ''): string =>
  `${metadata}\nspec:\n  containers:\n    - name: build${container && `\n      ${container}`}${spec && `\n  ${spec}`}`

export const podExample = (wrong: string, right: string): Example => ({ of: 'pod', wrong, right })
