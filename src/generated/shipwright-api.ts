// Generated from the CRDs of github.com/shipwright-io/build@v0.20.13, Copyright The Shipwright Contributors, under the Apache License 2.0.
// Do not edit.

export interface AwsElasticBlockStore {
  fsType?: string
  partition?: number
  readOnly?: boolean
  volumeID?: string
}

export interface AzureDisk {
  cachingMode?: string
  diskName?: string
  diskURI?: string
  fsType?: string
  kind?: string
  readOnly?: boolean
}

export interface AzureFile {
  readOnly?: boolean
  secretName?: string
  shareName?: string
}

export interface Build {
  apiVersion?: string
  kind?: string
  metadata?: Record<string, unknown>
  spec?: BuildSpec
  status?: Record<string, unknown>
}

export interface BuildRun {
  apiVersion?: string
  kind?: string
  metadata?: Record<string, unknown>
  spec?: BuildRunSpec
  status?: Record<string, unknown>
}

export interface BuildRunSpec {
  build?: SpecBuild
  env?: Env[]
  nodeSelector?: Record<string, string>
  output?: Output
  paramValues?: ParamValue[]
  retention?: SpecRetention
  runtimeClassName?: string
  schedulerName?: string
  serviceAccount?: string
  source?: SpecSource
  state?: string
  stepResources?: StepResource[]
  timeout?: string
  tolerations?: Toleration[]
  volumes?: Volume[]
}

export interface BuildSpec {
  env?: Env[]
  nodeSelector?: Record<string, string>
  output?: Output
  paramValues?: ParamValue[]
  retention?: Retention
  runtimeClassName?: string
  schedulerName?: string
  source?: Source
  strategy?: Strategy
  timeout?: string
  tolerations?: Toleration[]
  trigger?: Trigger
  volumes?: Volume[]
}

export interface Cephfs {
  monitors?: string[]
  path?: string
  readOnly?: boolean
  secretFile?: string
  secretRef?: SecretRef
  user?: string
}

export interface Cinder {
  fsType?: string
  readOnly?: boolean
  secretRef?: SecretRef
  volumeID?: string
}

export interface Claim {
  name?: string
  request?: string
}

export interface ClusterTrustBundle {
  labelSelector?: Selector
  name?: string
  optional?: boolean
  path?: string
  signerName?: string
}

export interface ConfigMap {
  defaultMode?: number
  items?: Item[]
  name?: string
  optional?: boolean
}

export interface ConfigMapKeyRef {
  key?: string
  name?: string
  optional?: boolean
}

export interface ConfigMapValue {
  format?: string
  key?: string
  name?: string
}

export interface Csi {
  driver?: string
  fsType?: string
  nodePublishSecretRef?: SecretRef
  readOnly?: boolean
  volumeAttributes?: Record<string, string>
}

export interface DataSource {
  apiGroup?: string
  kind?: string
  name?: string
}

export interface DataSourceRef {
  apiGroup?: string
  kind?: string
  name?: string
  namespace?: string
}

export interface DownwardAPI {
  defaultMode?: number
  items?: DownwardAPIItem[]
}

export interface DownwardAPIItem {
  fieldRef?: FieldRef
  mode?: number
  path?: string
  resourceFieldRef?: ResourceFieldRef
}

export interface EmptyDir {
  medium?: string
  sizeLimit?: string | number
}

export interface Env {
  name?: string
  value?: string
  valueFrom?: ValueFrom
}

export interface Ephemeral {
  volumeClaimTemplate?: VolumeClaimTemplate
}

export interface Fc {
  fsType?: string
  lun?: number
  readOnly?: boolean
  targetWWNs?: string[]
  wwids?: string[]
}

export interface FieldRef {
  apiVersion?: string
  fieldPath?: string
}

export interface FileKeyRef {
  key?: string
  optional?: boolean
  path?: string
  volumeName?: string
}

export interface FlexVolume {
  driver?: string
  fsType?: string
  options?: Record<string, string>
  readOnly?: boolean
  secretRef?: SecretRef
}

export interface Flocker {
  datasetName?: string
  datasetUUID?: string
}

export interface GcePersistentDisk {
  fsType?: string
  partition?: number
  pdName?: string
  readOnly?: boolean
}

export interface Git {
  cloneSecret?: string
  depth?: number
  revision?: string
  url?: string
}

export interface GitRepo {
  directory?: string
  repository?: string
  revision?: string
}

export interface Github {
  branches?: string[]
  events?: string[]
}

export interface Glusterfs {
  endpoints?: string
  path?: string
  readOnly?: boolean
}

export interface HostPath {
  path?: string
  type?: string
}

export interface Ignore {
  id?: string[]
  severity?: string
  unfixed?: boolean
}

export interface Image {
  names?: string[]
}

export interface Iscsi {
  chapAuthDiscovery?: boolean
  chapAuthSession?: boolean
  fsType?: string
  initiatorName?: string
  iqn?: string
  iscsiInterface?: string
  lun?: number
  portals?: string[]
  readOnly?: boolean
  secretRef?: SecretRef
  targetPortal?: string
}

export interface Item {
  key?: string
  mode?: number
  path?: string
}

export interface Local {
  name?: string
  timeout?: string
}

export interface MatchExpression {
  key?: string
  operator?: string
  values?: string[]
}

export interface Nfs {
  path?: string
  readOnly?: boolean
  server?: string
}

export interface ObjectRef {
  name?: string
  selector?: Record<string, string>
  status?: string[]
}

export interface OciArtifact {
  image?: string
  prune?: string
  pullSecret?: string
}

export interface Output {
  annotations?: Record<string, string>
  image?: string
  insecure?: boolean
  labels?: Record<string, string>
  platforms?: Platform[]
  pushSecret?: string
  timestamp?: string
  vulnerabilityScan?: VulnerabilityScan
}

export interface ParamValue {
  configMapValue?: ConfigMapValue
  name?: string
  secretValue?: ConfigMapValue
  value?: string
  values?: Value[]
}

export interface PersistentVolumeClaim {
  claimName?: string
  readOnly?: boolean
}

export interface PhotonPersistentDisk {
  fsType?: string
  pdID?: string
}

export interface Platform {
  arch?: string
  os?: string
}

export interface PodCertificate {
  certificateChainPath?: string
  credentialBundlePath?: string
  keyPath?: string
  keyType?: string
  maxExpirationSeconds?: number
  signerName?: string
  userAnnotations?: Record<string, string>
}

export interface PortworxVolume {
  fsType?: string
  readOnly?: boolean
  volumeID?: string
}

export interface Projected {
  defaultMode?: number
  sources?: ProjectedSource[]
}

export interface ProjectedSource {
  clusterTrustBundle?: ClusterTrustBundle
  configMap?: SourceConfigMap
  downwardAPI?: SourceDownwardAPI
  podCertificate?: PodCertificate
  secret?: SourceConfigMap
  serviceAccountToken?: ServiceAccountToken
}

export interface Quobyte {
  group?: string
  readOnly?: boolean
  registry?: string
  tenant?: string
  user?: string
  volume?: string
}

export interface Rbd {
  fsType?: string
  image?: string
  keyring?: string
  monitors?: string[]
  pool?: string
  readOnly?: boolean
  secretRef?: SecretRef
  user?: string
}

export interface ResourceFieldRef {
  containerName?: string
  divisor?: string | number
  resource?: string
}

export interface Resources {
  claims?: Claim[]
  limits?: Record<string, string | number>
  requests?: Record<string, string | number>
}

export interface Retention {
  atBuildDeletion?: boolean
  failedLimit?: number
  succeededLimit?: number
  ttlAfterFailed?: string
  ttlAfterSucceeded?: string
}

export interface ScaleIO {
  fsType?: string
  gateway?: string
  protectionDomain?: string
  readOnly?: boolean
  secretRef?: SecretRef
  sslEnabled?: boolean
  storageMode?: string
  storagePool?: string
  system?: string
  volumeName?: string
}

export interface Secret {
  defaultMode?: number
  items?: Item[]
  optional?: boolean
  secretName?: string
}

export interface SecretRef {
  name?: string
}

export interface Selector {
  matchExpressions?: MatchExpression[]
  matchLabels?: Record<string, string>
}

export interface ServiceAccountToken {
  audience?: string
  expirationSeconds?: number
  path?: string
}

export interface Source {
  contextDir?: string
  git?: Git
  local?: Local
  ociArtifact?: OciArtifact
  type?: string
}

export interface SourceConfigMap {
  items?: Item[]
  name?: string
  optional?: boolean
}

export interface SourceDownwardAPI {
  items?: DownwardAPIItem[]
}

export interface SpecBuild {
  name?: string
  spec?: BuildSpec
}

export interface SpecResources {
  limits?: Record<string, string | number>
  requests?: Record<string, string | number>
}

export interface SpecRetention {
  ttlAfterFailed?: string
  ttlAfterSucceeded?: string
}

export interface SpecSource {
  local?: Local
  type?: string
}

export interface StepResource {
  name?: string
  resources?: Resources
}

export interface Storageos {
  fsType?: string
  readOnly?: boolean
  secretRef?: SecretRef
  volumeName?: string
  volumeNamespace?: string
}

export interface Strategy {
  kind?: string
  name?: string
  stepResources?: StepResource[]
}

export interface Toleration {
  effect?: string
  key?: string
  operator?: string
  tolerationSeconds?: number
  value?: string
}

export interface Trigger {
  triggerSecret?: string
  when?: When[]
}

export interface Value {
  configMapValue?: ConfigMapValue
  secretValue?: ConfigMapValue
  value?: string
}

export interface ValueFrom {
  configMapKeyRef?: ConfigMapKeyRef
  fieldRef?: FieldRef
  fileKeyRef?: FileKeyRef
  resourceFieldRef?: ResourceFieldRef
  secretKeyRef?: ConfigMapKeyRef
}

export interface Volume {
  awsElasticBlockStore?: AwsElasticBlockStore
  azureDisk?: AzureDisk
  azureFile?: AzureFile
  cephfs?: Cephfs
  cinder?: Cinder
  configMap?: ConfigMap
  csi?: Csi
  downwardAPI?: DownwardAPI
  emptyDir?: EmptyDir
  ephemeral?: Ephemeral
  fc?: Fc
  flexVolume?: FlexVolume
  flocker?: Flocker
  gcePersistentDisk?: GcePersistentDisk
  gitRepo?: GitRepo
  glusterfs?: Glusterfs
  hostPath?: HostPath
  image?: VolumeImage
  iscsi?: Iscsi
  name?: string
  nfs?: Nfs
  persistentVolumeClaim?: PersistentVolumeClaim
  photonPersistentDisk?: PhotonPersistentDisk
  portworxVolume?: PortworxVolume
  projected?: Projected
  quobyte?: Quobyte
  rbd?: Rbd
  scaleIO?: ScaleIO
  secret?: Secret
  storageos?: Storageos
  vsphereVolume?: VsphereVolume
}

export interface VolumeClaimTemplate {
  metadata?: Record<string, unknown>
  spec?: VolumeClaimTemplateSpec
}

export interface VolumeClaimTemplateSpec {
  accessModes?: string[]
  dataSource?: DataSource
  dataSourceRef?: DataSourceRef
  resources?: SpecResources
  selector?: Selector
  storageClassName?: string
  volumeAttributesClassName?: string
  volumeMode?: string
  volumeName?: string
}

export interface VolumeImage {
  pullPolicy?: string
  reference?: string
}

export interface VsphereVolume {
  fsType?: string
  storagePolicyID?: string
  storagePolicyName?: string
  volumePath?: string
}

export interface VulnerabilityScan {
  enabled?: boolean
  failOnFinding?: boolean
  ignore?: Ignore
}

export interface When {
  github?: Github
  image?: Image
  name?: string
  objectRef?: ObjectRef
  type?: string
}
