// What any image build is, whichever platform runs it. Each part names the field that it was written in.

import type { Path } from '../common/path.js'
import type { DockerfileEditor } from './dockerfile/edits.js'
import type { Volume } from './volumes.js'

/** A value, and the field of the object that holds it or would hold it. */
export interface Field {
  value: string
  path: Path
}

export interface ImageField extends Field {
  /** False where the platform still has to resolve the name, as it does for an ImageStreamTag. */
  isPullSpec: boolean
}

export type Platform = 'OpenShift' | 'Shipwright'

export type DataKind = 'Secret' | 'ConfigMap'

/** A build argument or an environment variable. */
export interface Variable {
  name: string
  value: string
  /** The list item, and its value. */
  path: Path
  valuePath: Path
  /** Whether it has a `valueFrom` of any kind. */
  hasValueFrom: boolean
  /** The key that its `valueFrom` names, if that is a key of a Secret or ConfigMap. */
  valueFrom?: { kind: DataKind; name: string; key: string }
  /** Whether the build goes on without it where that key is missing. */
  isOptional?: boolean
  /** Whether the platform works its value out when the build runs, so that `value` is not all of it. */
  isFilledIn?: boolean
  /** Whether the platform adds it, so that the build's author cannot remove it. */
  isImplied?: boolean
}

/** A Secret or ConfigMap whose keys are copied into the build as files. */
export interface Input {
  path: Path
  type: DataKind
  name: string
  destinationDir: string
  /** `destinationDir`, cleaned and taken from the context folder, which is ".". */
  folder: string
}

/** An image that files are copied from before the build starts, or that stands in for a name in the Dockerfile. */
export interface SourceImage {
  image: ImageField
  aliases: string[]
  copies: { sourcePath: Field; destinationDir: Field }[]
}

export interface SourceDescription {
  git: { uri: Field; ref: Field; commit: Field } | undefined
  /** Whether the files are uploaded when the build is started. */
  isUpload: boolean
  contextDir: Field
  inputs: Input[]
  images: SourceImage[]
  /** The fields that decide what the context holds. Undefined where they do not, as for an upload or a custom builder. */
  contextFields(): Path[] | undefined
}

export interface DockerfileSource {
  /** Its cleaned path from the context folder. */
  file: Field
  /** Text that is saved as "Dockerfile" in the context folder, whether or not `file` names it. */
  inline: Field | undefined
  /** What the platform does to the file before buildah reads it. */
  edit: DockerfileEditor
}

export interface SecretUse {
  name: string
  path: Path
  use: 'volume' | 'csi' | 'input' | 'custom' | 'source' | 'push' | 'pull' | 'env' | 'buildArg' | 'parameter' | 'webhook'
  /** Whether the build's author can get at the Secret's content. */
  isReadable: boolean
}

/** How a remedy names the platform's fields. */
export interface FieldNames {
  gitUri: string
  dockerfilePath: string
  buildArgs: string
  volumes: string
}

/** What runs buildah for the build, and how that bears on a Dockerfile. */
export interface Builder {
  /** To start a sentence with. */
  title: string
  /** Whether the bodies of heredocs reach buildah. */
  keepsHeredocs: boolean
  /** Whether its buildah is one of those that `flag-support.ts` lists. */
  hasKnownBuildah: boolean
  /** How to get a secret to a RUN whose `--mount=type=secret` gets none. Undefined where it may get one. */
  secretMountRemedy(mount: { isSsh: boolean; id: string; target: string | undefined }): string | undefined
  /** How to mount a Secret at a folder, as a phrase that starts with a verb. */
  volumeRemedy(volume: { name: string; secretName: string; folder: string }, names: Pick<FieldNames, 'volumes'>): string
  /** What to do about a file that only an upload brings. */
  uploadRemedy: string
  /** Whether admission can put other images in the place of those that the object names. */
  takesConversions: boolean
}

export interface BuildDescription {
  platform: Platform
  kind: string
  /** Its name, or else its generateName. */
  name: string
  /** The names that an exemption may know it by: its own, and that of the object that it was started from. */
  names: string[]
  /** As written, and so often empty. */
  namespace: string
  /** Whether builds are started from it, as from a BuildConfig. Whoever starts one can add arguments or an upload. */
  isDefinition: boolean
  /** Whether its source and strategy could be decoded, so that what is said of them here is certain. */
  isWellFormed: boolean
  strategy: Field
  /** False where other software does the building, such as Jenkins or a custom builder. */
  usesBuildah: boolean
  builder: Builder
  source: SourceDescription
  /** Undefined for a strategy that builds none of the user's. */
  dockerfile: DockerfileSource | undefined
  /** Why its Dockerfile cannot be judged, where it may have one, with what would cure that. */
  whyUnread?: string
  /** The builder image, or the image that replaces the one in the last FROM. */
  baseImage: ImageField | undefined
  buildArgs: Variable[]
  env: Variable[]
  /** Whether all steps of a stage make one layer, so that a file which a later step removes is gone. */
  isOneLayer: boolean
  /** A command that is run in the finished image. */
  postCommit: Field | undefined
  volumes: Volume[]
  /** The Secrets that it names outside its volumes. */
  secrets(): SecretUse[]
  /** `kindPath` is the field that says whether the output is a pull spec. */
  output: (ImageField & { kindPath: Path }) | undefined
  fieldNames: FieldNames
}
