// Written by `npm run generate` from the API reference. Do not edit.

export interface BinaryBuildSource {
  asFile?: string
}

export interface BitbucketWebHookCause {
  revision?: SourceRevision
  secret?: string
}

export interface Build {
  apiVersion?: string
  kind?: string
  metadata?: ObjectMeta
  spec?: BuildSpec
  status?: BuildStatus
}

export interface BuildCondition {
  lastTransitionTime?: Time
  lastUpdateTime?: Time
  message?: string
  reason?: string
  status?: string
  type?: string
}

export interface BuildConfig {
  apiVersion?: string
  kind?: string
  metadata?: ObjectMeta
  spec?: BuildConfigSpec
  status?: BuildConfigStatus
}

export interface BuildConfigSpec {
  completionDeadlineSeconds?: number
  failedBuildsHistoryLimit?: number
  mountTrustedCA?: boolean
  nodeSelector?: Record<string, string>
  output?: BuildOutput
  postCommit?: BuildPostCommitSpec
  resources?: ResourceRequirements
  revision?: SourceRevision
  runPolicy?: string
  serviceAccount?: string
  source?: BuildSource
  strategy?: BuildStrategy
  successfulBuildsHistoryLimit?: number
  triggers?: BuildTriggerPolicy[]
}

export interface BuildConfigStatus {
  imageChangeTriggers?: ImageChangeTriggerStatus[]
  lastVersion?: number
}

export interface BuildOutput {
  imageLabels?: ImageLabel[]
  pushSecret?: LocalObjectReference
  to?: ObjectReference
}

export interface BuildPostCommitSpec {
  args?: string[]
  command?: string[]
  script?: string
}

export interface BuildSource {
  binary?: BinaryBuildSource
  configMaps?: ConfigMapBuildSource[]
  contextDir?: string
  dockerfile?: string
  git?: GitBuildSource
  images?: ImageSource[]
  secrets?: SecretBuildSource[]
  sourceSecret?: LocalObjectReference
  type?: string
}

export interface BuildSpec {
  completionDeadlineSeconds?: number
  mountTrustedCA?: boolean
  nodeSelector?: Record<string, string>
  output?: BuildOutput
  postCommit?: BuildPostCommitSpec
  resources?: ResourceRequirements
  revision?: SourceRevision
  serviceAccount?: string
  source?: BuildSource
  strategy?: BuildStrategy
  triggeredBy?: BuildTriggerCause[]
}

export interface BuildStatus {
  cancelled?: boolean
  completionTimestamp?: Time
  conditions?: BuildCondition[]
  config?: ObjectReference
  duration?: number
  logSnippet?: string
  message?: string
  output?: BuildStatusOutput
  outputDockerImageReference?: string
  phase?: string
  reason?: string
  stages?: StageInfo[]
  startTimestamp?: Time
}

export interface BuildStatusOutput {
  to?: BuildStatusOutputTo
}

export interface BuildStatusOutputTo {
  imageDigest?: string
}

export interface BuildStrategy {
  customStrategy?: CustomBuildStrategy
  dockerStrategy?: DockerBuildStrategy
  jenkinsPipelineStrategy?: JenkinsPipelineBuildStrategy
  sourceStrategy?: SourceBuildStrategy
  type?: string
}

export interface BuildTriggerCause {
  bitbucketWebHook?: BitbucketWebHookCause
  genericWebHook?: GenericWebHookCause
  githubWebHook?: GitHubWebHookCause
  gitlabWebHook?: GitLabWebHookCause
  imageChangeBuild?: ImageChangeCause
  message?: string
}

export interface BuildTriggerPolicy {
  bitbucket?: WebHookTrigger
  generic?: WebHookTrigger
  github?: WebHookTrigger
  gitlab?: WebHookTrigger
  imageChange?: ImageChangeTrigger
  type?: string
}

export interface BuildVolume {
  mounts?: BuildVolumeMount[]
  name?: string
  source?: BuildVolumeSource
}

export interface BuildVolumeMount {
  destinationPath?: string
}

export interface BuildVolumeSource {
  configMap?: ConfigMapVolumeSource
  csi?: CSIVolumeSource
  secret?: SecretVolumeSource
  type?: string
}

export interface CSIVolumeSource {
  driver?: string
  fsType?: string
  nodePublishSecretRef?: LocalObjectReference
  readOnly?: boolean
  volumeAttributes?: Record<string, string>
}

export interface ConfigMapBuildSource {
  configMap?: LocalObjectReference
  destinationDir?: string
}

export interface ConfigMapKeySelector {
  key?: string
  name?: string
  optional?: boolean
}

export interface ConfigMapVolumeSource {
  defaultMode?: number
  items?: KeyToPath[]
  name?: string
  optional?: boolean
}

export interface CustomBuildStrategy {
  buildAPIVersion?: string
  env?: EnvVar[]
  exposeDockerSocket?: boolean
  forcePull?: boolean
  from?: ObjectReference
  pullSecret?: LocalObjectReference
  secrets?: SecretSpec[]
}

export interface DockerBuildStrategy {
  buildArgs?: EnvVar[]
  dockerfilePath?: string
  env?: EnvVar[]
  forcePull?: boolean
  from?: ObjectReference
  imageOptimizationPolicy?: string
  noCache?: boolean
  pullSecret?: LocalObjectReference
  volumes?: BuildVolume[]
}

export interface EnvVar {
  name?: string
  value?: string
  valueFrom?: EnvVarSource
}

export interface EnvVarSource {
  configMapKeyRef?: ConfigMapKeySelector
  fieldRef?: ObjectFieldSelector
  fileKeyRef?: FileKeySelector
  resourceFieldRef?: ResourceFieldSelector
  secretKeyRef?: SecretKeySelector
}

export type FieldsV1 = Record<string, unknown>

export interface FileKeySelector {
  key?: string
  optional?: boolean
  path?: string
  volumeName?: string
}

export interface GenericWebHookCause {
  revision?: SourceRevision
  secret?: string
}

export interface GitBuildSource {
  httpProxy?: string
  httpsProxy?: string
  noProxy?: string
  ref?: string
  uri?: string
}

export interface GitHubWebHookCause {
  revision?: SourceRevision
  secret?: string
}

export interface GitLabWebHookCause {
  revision?: SourceRevision
  secret?: string
}

export interface GitSourceRevision {
  author?: SourceControlUser
  commit?: string
  committer?: SourceControlUser
  message?: string
}

export interface ImageChangeCause {
  fromRef?: ObjectReference
  imageID?: string
}

export interface ImageChangeTrigger {
  from?: ObjectReference
  lastTriggeredImageID?: string
  paused?: boolean
}

export interface ImageChangeTriggerStatus {
  from?: ImageStreamTagReference
  lastTriggerTime?: Time
  lastTriggeredImageID?: string
}

export interface ImageLabel {
  name?: string
  value?: string
}

export interface ImageSource {
  as?: string[]
  from?: ObjectReference
  paths?: ImageSourcePath[]
  pullSecret?: LocalObjectReference
}

export interface ImageSourcePath {
  destinationDir?: string
  sourcePath?: string
}

export interface ImageStreamTagReference {
  name?: string
  namespace?: string
}

export interface JenkinsPipelineBuildStrategy {
  env?: EnvVar[]
  jenkinsfile?: string
  jenkinsfilePath?: string
}

export interface KeyToPath {
  key?: string
  mode?: number
  path?: string
}

export interface LocalObjectReference {
  name?: string
}

export interface ManagedFieldsEntry {
  apiVersion?: string
  fieldsType?: string
  fieldsV1?: FieldsV1
  manager?: string
  operation?: string
  subresource?: string
  time?: Time
}

export interface ObjectFieldSelector {
  apiVersion?: string
  fieldPath?: string
}

export interface ObjectMeta {
  annotations?: Record<string, string>
  creationTimestamp?: Time
  deletionGracePeriodSeconds?: number
  deletionTimestamp?: Time
  finalizers?: string[]
  generateName?: string
  generation?: number
  labels?: Record<string, string>
  managedFields?: ManagedFieldsEntry[]
  name?: string
  namespace?: string
  ownerReferences?: OwnerReference[]
  resourceVersion?: string
  selfLink?: string
  uid?: string
}

export interface ObjectReference {
  apiVersion?: string
  fieldPath?: string
  kind?: string
  name?: string
  namespace?: string
  resourceVersion?: string
  uid?: string
}

export interface OwnerReference {
  apiVersion?: string
  blockOwnerDeletion?: boolean
  controller?: boolean
  kind?: string
  name?: string
  uid?: string
}

export type Quantity = string | number

export interface ResourceClaim {
  name?: string
  request?: string
}

export interface ResourceFieldSelector {
  containerName?: string
  divisor?: Quantity
  resource?: string
}

export interface ResourceRequirements {
  claims?: ResourceClaim[]
  limits?: Record<string, Quantity>
  requests?: Record<string, Quantity>
}

export interface SecretBuildSource {
  destinationDir?: string
  secret?: LocalObjectReference
}

export interface SecretKeySelector {
  key?: string
  name?: string
  optional?: boolean
}

export interface SecretLocalReference {
  name?: string
}

export interface SecretSpec {
  mountPath?: string
  secretSource?: LocalObjectReference
}

export interface SecretVolumeSource {
  defaultMode?: number
  items?: KeyToPath[]
  optional?: boolean
  secretName?: string
}

export interface SourceBuildStrategy {
  env?: EnvVar[]
  forcePull?: boolean
  from?: ObjectReference
  incremental?: boolean
  pullSecret?: LocalObjectReference
  scripts?: string
  volumes?: BuildVolume[]
}

export interface SourceControlUser {
  email?: string
  name?: string
}

export interface SourceRevision {
  git?: GitSourceRevision
  type?: string
}

export interface StageInfo {
  durationMilliseconds?: number
  name?: string
  startTime?: Time
  steps?: StepInfo[]
}

export interface StepInfo {
  durationMilliseconds?: number
  name?: string
  startTime?: Time
}

export type Time = string

export interface WebHookTrigger {
  allowEnv?: boolean
  secret?: string
  secretReference?: SecretLocalReference
}
