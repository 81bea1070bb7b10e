// Every rule, in the order in which they run. One that `covers` a field comes before those that it spares.
import { fieldType, unknownField } from './object/fields.js'
import { imageLabel, imageReference, imageStreamTag } from './object/images.js'
import { inputDestination, inputImage, inputName, secretInLayer } from './object/inputs.js'
import { apiVersion, nameLength, objectMetadata, objectName } from './object/metadata.js'
import { quantity, resources } from './object/resources.js'
import { nodeSelector, numberRange, postCommit, runPolicy, serviceAccount } from './object/run.js'
import { customSecretPath, inputCollision, objectMissing, secretName } from './object/secrets.js'
import { dockerfileSize, dockerfileUnused, gitUrl, sourceInput, sourcePath, urlPassword } from './object/source.js'
import { dockerSocket, strategyCount, strategyEnv, strategyOption } from './object/strategy.js'
import { triggerDropped, triggerImageChange, triggerSecretInline, triggerWebhook } from './object/triggers.js'
import { typeMismatch } from './object/type-mismatch.js'
import { podBuildUnreadable, podDeclaration, podHostPath, podMountForeign, podWiring } from './pod/pod.js'
import { imageConversion, imageDenied, imageUnresolved, registryDenied } from './policy/images.js'
import { csiDriverDenied, destinationDenied, secretDenied, volumeTypeDenied } from './policy/volumes.js'
import { duplicateKey, fileEncoding, internalError, syntax } from './reading.js'
import type { BuildSubject, PodSubject, Rule, RuleInfo, VolumeSubject } from './rule.js'
import {
  destinationDuplicate,
  destinationNested,
  destinationPath,
  destinationSystem,
  volumeMounts,
} from './volumes/destinations.js'
import { volumeField, volumeHostPath, volumeMisplaced } from './volumes/dropped.js'
import { volumeItem, volumeItemKey, volumeMode, volumeModeDecimal } from './volumes/files.js'
import { volumeName, volumeNameDuplicate, volumeSourceCollision } from './volumes/identity.js'
import { volumeLegacyForm } from './volumes/legacy.js'
import { destinationContested, destinationReserved } from './volumes/reserved.js'
import { sharedResource, volumeCsi, volumeObjectName, volumeSource } from './volumes/source.js'

/** These hold for any list of volumes: a build's, a labelled pod's, or a policy's defaults. */
export const VOLUME_RULES: Rule<VolumeSubject>[] = [
  fieldType,
  volumeHostPath,
  volumeLegacyForm,
  volumeField,
  volumeMisplaced,
  unknownField,
  volumeName,
  volumeNameDuplicate,
  volumeSource,
  volumeObjectName,
  volumeCsi,
  volumeSourceCollision,
  volumeMode,
  volumeItem,
  volumeMounts,
  destinationPath,
  destinationDuplicate,
  volumeTypeDenied,
  csiDriverDenied,
  secretDenied,
  destinationDenied,
  volumeModeDecimal,
  sharedResource,
  destinationSystem,
  destinationNested,
]

export const BUILD_RULES: Rule<BuildSubject>[] = [
  apiVersion,
  ...VOLUME_RULES,
  destinationReserved,
  destinationContested,
  volumeItemKey,
  objectName,
  objectMetadata,
  nameLength,
  strategyCount,
  strategyOption,
  strategyEnv,
  sourceInput,
  sourcePath,
  gitUrl,
  dockerfileSize,
  inputName,
  inputDestination,
  inputImage,
  secretName,
  inputCollision,
  customSecretPath,
  imageReference,
  imageLabel,
  triggerWebhook,
  triggerImageChange,
  runPolicy,
  numberRange,
  postCommit,
  serviceAccount,
  nodeSelector,
  quantity,
  resources,
  imageDenied,
  imageConversion,
  registryDenied,
  imageUnresolved,
  typeMismatch,
  dockerfileUnused,
  imageStreamTag,
  objectMissing,
  triggerDropped,
  triggerSecretInline,
  urlPassword,
  secretInLayer,
  dockerSocket,
]

/** What stops a patch of a labelled pod, besides the faults of its volumes. */
export const POD_OBSTACLE_RULES: Rule<PodSubject>[] = [podDeclaration, podMountForeign]

export const POD_RULES: Rule<PodSubject>[] = [...POD_OBSTACLE_RULES, podWiring, podBuildUnreadable, podHostPath]

const READING_RULES = [syntax, duplicateKey, fileEncoding, internalError]

/** By id. */
export const RULES: readonly RuleInfo[] = [...BUILD_RULES, ...POD_RULES, ...READING_RULES].sort((a, b) =>
  a.id < b.id ? -1 : 1,
)
