// Which objects are builds, even OpenShift's under a wrong apiVersion or kind, and which texts may hold one.

import { isRecord, type JsonRecord, recordOf, textOf } from '../common/json.js'
import { likelySpelling } from '../common/suggest.js'
import type { AnyBuildKind } from '../platforms/kinds.js'
import { BUILD_GROUP, type BuildKind, isBuildKind, STRATEGY_KEYS } from '../platforms/openshift/object.js'
import { isJudgedVersion, shipwrightKindOf } from '../platforms/shipwright/kinds.js'

/** A DeploymentConfig has a strategy too, whose type may be Custom. */
function hasBuildStrategy({ spec }: JsonRecord): boolean {
  const strategy = recordOf(recordOf(spec).strategy)
  return (
    Object.values(STRATEGY_KEYS).some((key) => key in strategy) ||
    /^(Docker|Source|JenkinsPipeline)$/.test(textOf(strategy.type))
  )
}

/** A group with no dot, or with OpenShift's name misspelt, can be no other product's. */
function isOwnGroup(apiVersion: string): boolean {
  const group = apiVersion.includes('/') ? apiVersion.slice(0, apiVersion.indexOf('/')) : ''
  return !group.includes('.') || likelySpelling(group, [BUILD_GROUP]) !== undefined
}

/** `kind` is the object's own, or that of the typed list that holds it. */
export function buildKindOf(object: JsonRecord, kind: unknown): BuildKind | undefined {
  const apiVersion = textOf(object.apiVersion)
  if (kind === 'BuildConfig' && apiVersion.includes('openshift')) return kind
  // Knative, kpack and OpenShift's own cluster settings each have a Build too.
  const isOwn = (): boolean => isOwnGroup(apiVersion) && (apiVersion !== '' || isRecord(object.metadata))
  const isShaped = hasBuildStrategy(object)
  if (isBuildKind(kind)) return isShaped || isOwn() ? kind : undefined
  const isInGroup = apiVersion.startsWith(`${BUILD_GROUP}/`)
  if ((!isInGroup && !isShaped) || kind === 'BuildRequest' || kind === 'BuildLog') return undefined
  const meant = likelySpelling(textOf(kind).trim(), ['BuildConfig', 'Build'])
  if (isBuildKind(meant)) return meant
  // With no kind and no apiVersion it is a fragment for some tool, and operators' own kinds embed a build's spec.
  return isShaped && (isInGroup || (kind === undefined && apiVersion !== '' && isOwn())) ? 'BuildConfig' : undefined
}

const SHIPWRIGHT_KINDS = ['Build', 'BuildRun', 'BuildList', 'BuildRunList']

export function anyBuildKindOf(object: JsonRecord, kind: unknown): AnyBuildKind | undefined {
  const isMisspelt = isJudgedVersion(object) && !SHIPWRIGHT_KINDS.includes(textOf(kind))
  const meant = isMisspelt ? likelySpelling(textOf(kind).trim(), SHIPWRIGHT_KINDS) : kind
  return shipwrightKindOf(object.apiVersion, meant) ?? buildKindOf(object, kind)
}

const NAMES_A_BUILD =
  /kind\W+BuildConfig|apiVersion\W+shipwright\.io|apiVersion\W+build\.openshift|buildgate\.dev\/build|(docker|source|Pipeline)Strategy\W{0,3}:/i
const MAY_MATTER =
  /BuildConfig|shipwright\.io|build\.openshift|buildgate\.dev\/build|(docker|source|custom|Pipeline)Strategy|type\W{1,40}(Docker|Source)\b|kind\W{1,40}(Build|(Sealed|External)?Secret|ConfigMap|ImageStream|Namespace)/i

const ESCAPE = /\\(?:(?:x|u00|U000000)([2-7][\da-fA-F])|(\/)|(?:\r\n?|[\n\x85\u2028\u2029])\s*)/g

/** In double quotes, YAML and JSON may write any letter as an escape, and YAML may break a word over two lines. */
const unescaped = (text: string): string =>
  text.replace(ESCAPE, (_, code?: string, slash?: string) =>
    code ? String.fromCharCode(Number.parseInt(code, 16)) : (slash ?? ''),
  )

const holds = (pattern: RegExp, text: string): boolean =>
  pattern.test(text) || (text.includes('\\') && pattern.test(unescaped(text)))

/** kubectl decodes `!!binary` from base64. The tag has other spellings, in full, with %-escapes or by a %TAG directive. */
const MAY_BE_BINARY = /![\w!<:,.-]{0,40}(binary|%[\da-fA-F]{2})|%TAG/

/** For a text that cannot be parsed as it stands. */
export const namesABuild = (text: string): boolean => holds(NAMES_A_BUILD, text)

/** False where parsing would find no build, no labelled pod and none of their neighbours. */
export const mayMatter = (text: string): boolean => holds(MAY_MATTER, text) || MAY_BE_BINARY.test(text)
