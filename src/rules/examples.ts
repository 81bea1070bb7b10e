// Building blocks for the examples that each rule carries. Each is a small edit of one sound build.

import { SHARED_DRIVER } from '../platforms/openshift/mount-plan.js'
import type { Example } from './rule.js'

export const indented = (text: string, spaces: number): string => text.replace(/^/gm, ' '.repeat(spaces))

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

// Source builds

export const NODE_BUILDER = 'registry.access.redhat.com/ubi9/nodejs-22'

/** A Source strategy with these lines after its builder image. */
export const sourceStrategy = (more = '', builder = NODE_BUILDER): string =>
  `strategy:\n  sourceStrategy:\n    from: {kind: DockerImage, name: "${builder}"}${more && `\n${more.replace(/^/gm, '    ')}`}`

export const mavenVolumeAt = (folder: string): string =>
  `volumes:\n${indented(volumeText({ name: 'maven', source: secretSource('secretName: maven'), mounts: mountsAt(folder) }), 2)}`

export const strategyExample = (wrong: string, right: string): Example => ({
  of: 'spec',
  wrong: sourceStrategy(wrong),
  right: sourceStrategy(right),
})

/** Two builds that differ in these fields of their source. */
export const inputsExample = (wrong: string, right: string): Example =>
  fromGit(`  ${wrong}\n${sourceStrategy()}`, `  ${right}\n${sourceStrategy()}`)

/** One build of the folder "wrong" and one of the folder "right", which hold these files. `more` follows contextDir. */
export function filesExample(
  wrong: Record<string, string>,
  right: Record<string, string>,
  more = sourceStrategy(),
): Example {
  const files = Object.entries({ wrong, right }).flatMap(([folder, own]) =>
    Object.entries(own).map(([path, text]) => [`${folder}/${path}`, text]),
  )
  return fromGit(`  contextDir: wrong\n${more}`, `  contextDir: right\n${more}`, Object.fromEntries(files))
}

export const WITH_INPUT_SECRET = `  secrets: [{secret: {name: npm-token}, destinationDir: /opt/keys}]\n${sourceStrategy()}`

/** Two builds whose assemble scripts have these commands. */
export const assembleExample = (wrong: string, right: string, more?: string): Example =>
  filesExample({ '.s2i/bin/assemble': `#!/bin/sh\n${wrong}\n` }, { '.s2i/bin/assemble': `#!/bin/sh\n${right}\n` }, more)

// Chained builds

/** A BuildConfig that builds these steps, and pushes them as `tag`. */
export const makerExample = (tag: string, steps: string): string => `apiVersion: build.openshift.io/v1
kind: BuildConfig
metadata: {name: ${tag.replace(':', '-')}}
spec:
  source:
    git: {uri: "https://git.example.com/team/shop.git"}
    dockerfile: |
${`${BASE}\n${steps}`.replace(/^/gm, '      ')}
  strategy: {dockerStrategy: {}}
  output: {to: {kind: ImageStreamTag, name: "${tag}"}}`

export const builtOn = (tag: string): string =>
  `strategy:\n  sourceStrategy:\n    from: {kind: ImageStreamTag, name: "${tag}"}`

/** A build that copies a path from an image stream tag, with a trigger that watches `watched`. */
export const copiedFrom = (tag: string, sourcePath: string, watched = tag): string => `source:
  dockerfile: "${BASE}\\nCOPY . /srv/"
  images:
    - from: {kind: ImageStreamTag, name: "${tag}"}
      paths: [{sourcePath: ${sourcePath}, destinationDir: .}]
triggers:
  - type: ImageChange
    imageChange: {from: {kind: ImageStreamTag, name: "${watched}"}}`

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

// Steps that work with files

/** WITH_VOLUME, with other fields for its volume. */
export const withVolume = (volume: VolumeText): string =>
  `strategy:\n  dockerStrategy:\n    volumes:\n${indented(volumeText(volume), 6)}`

/** Two Dockerfiles for one repository, each of them whole. */
export const inRepository = (wrong: string, right: string, files: Record<string, string>): Example =>
  fromGit(`  dockerfile: |\n${indented(wrong, 4)}`, `  dockerfile: |\n${indented(right, 4)}`, files)

export const NPM_PACKAGE = {
  'package.json': '{"name": "shop", "version": "1.0.0"}',
  'package-lock.json': '{"name": "shop", "version": "1.0.0", "lockfileVersion": 1}',
}
