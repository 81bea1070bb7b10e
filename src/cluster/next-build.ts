// The Build that a BuildConfig would make now. Admission judges it in its turn, and may deny it though it admitted the
// BuildConfig.
import { applyPatch } from 'rfc6902'
import { type JsonRecord, recordOf } from '../common/json.js'
import { formatPath, type Path, PathSet, toPointer, valueAt } from '../common/path.js'
import { quote } from '../common/text.js'
import type { Finding } from '../engine/findings.js'
import { type JudgeContext, judgeBuild } from '../engine/judge-build.js'
import { patchBuild } from '../engine/patch-build.js'
import type { StreamUse } from '../platforms/openshift/image-streams.js'
import { streamUses } from '../platforms/openshift/image-streams.js'
import { BUILD_API_VERSION, decodeObject } from '../platforms/openshift/object.js'
import { metadataOf, recordsAt, textAt } from './objects.js'
import type { ClusterObjects } from './surroundings.js'

export interface NextBuild {
  /** With its image streams resolved, and patched by the policy. */
  object: JsonRecord
  /** The image fields whose stream cannot be read, or has no such image. */
  unresolved: Path[]
}

const NOT_COPIED = ['triggers', 'runPolicy', 'revision', 'successfulBuildsHistoryLimit', 'failedBuildsHistoryLimit']

/** OpenShift copies a BuildConfig's labels to its Builds, but not its annotations. */
function buildFrom(config: JsonRecord): JsonRecord {
  const { name, namespace, uid } = metadataOf(config)
  const number = Number(valueAt(config, ['status', 'lastVersion']) ?? 0) + 1
  const spec = Object.entries(recordOf(config.spec)).filter(([key]) => !NOT_COPIED.includes(key))
  const origin = { 'openshift.io/build-config.name': name }
  return structuredClone({
    apiVersion: BUILD_API_VERSION,
    kind: 'Build',
    metadata: {
      name: `${name}-${number}`,
      namespace,
      labels: { ...recordOf(recordOf(config.metadata).labels), buildconfig: name, ...origin },
      annotations: { ...origin, 'openshift.io/build.number': String(number) },
      ownerReferences: [{ apiVersion: BUILD_API_VERSION, kind: 'BuildConfig', name, uid, controller: true }],
    },
    spec: { ...Object.fromEntries(spec), serviceAccount: textAt(config, 'spec', 'serviceAccount') || 'builder' },
  })
}

/** A tag with the Local reference policy is pulled through the cluster's registry, and any other from its source. */
export function pullSpecOf(stream: JsonRecord | undefined, { tag }: StreamUse, written: string): string | undefined {
  const digest = written.slice(written.indexOf('@') + 1).replace(/^sha256:/, '')
  for (const history of recordsAt(stream, 'status', 'tags')) {
    if (tag !== undefined && history.tag !== (tag || 'latest')) continue
    const event = recordsAt(history, 'items').find(
      (item) => tag !== undefined || textAt(item, 'image').startsWith(`sha256:${digest}`),
    )
    if (!event) continue
    const declared = recordsAt(stream, 'spec', 'tags').find(({ name }) => name === history.tag)
    const local =
      textAt(declared, 'referencePolicy', 'type') === 'Local' && textAt(stream, 'status', 'dockerImageRepository')
    return local && event.image ? `${local}@${event.image}` : textAt(event, 'dockerImageReference')
  }
  return undefined
}

const pulledStreams = (config: JsonRecord): StreamUse[] =>
  streamUses(decodeObject(config, 'BuildConfig'), [], metadataOf(config).namespace).filter(
    ({ role }) => role === 'from',
  )

export async function nextBuildOf(
  config: JsonRecord,
  surroundings: ClusterObjects,
  context: JudgeContext,
): Promise<NextBuild> {
  const object = buildFrom(config)
  const unresolved: Path[] = []
  for (const use of pulledStreams(config)) {
    const stream = await surroundings.stream(use.namespace, use.stream)
    const name = pullSpecOf(stream, use, textAt(config, ...use.path, 'name'))
    if (name) applyPatch(object, [{ op: 'replace', path: toPointer(use.path), value: { kind: 'DockerImage', name } }])
    else unresolved.push(use.path)
  }
  applyPatch(object, patchBuild(object, context))
  return { object, unresolved }
}

/** Says where a finding of the Build comes from, since the BuildConfig's own text does not show it. */
function attributed(finding: Finding, config: JsonRecord, build: JsonRecord): Finding {
  const { path, message } = finding
  const volume = path.slice(0, 5)
  if (path[3] === 'volumes' && valueAt(build, volume) && !valueAt(config, volume)) {
    const cause = `The policy adds the default volume ${quote(textAt(build, ...volume, 'name'))} to its Builds.`
    return { ...finding, path: path.slice(0, 4), field: formatPath(path.slice(0, 4)), message: `${cause} ${message}` }
  }
  const use = pulledStreams(config).find((each) => new PathSet([each.path]).covers(path))
  const resolved = use ? `, with ${quote(textAt(config, ...use.path, 'name'))} resolved` : ''
  return { ...finding, message: `In the Build that it would make${resolved}: ${message}` }
}

/** What only the Build shows. `own` are the findings of the BuildConfig itself. */
export function findingsOfNextBuild(
  config: JsonRecord,
  own: Finding[],
  { object, unresolved }: NextBuild,
  context: JudgeContext,
): Finding[] {
  const without = (findings: Finding[], others: Finding[]): Finding[] => {
    const known = new Set(others.map(({ rule, field }) => `${rule} ${field}`))
    return findings.filter(({ rule, field }) => !known.has(`${rule} ${field}`))
  }
  const unknown = unresolved.length > 0 ? unresolved : undefined
  const added = without(judgeBuild(object, 'Build', { ...context, unknown }).findings, own)
  if (added.length === 0) return []
  // Rules are stricter with any Build, whose arguments are final. Whoever starts this one can still give them.
  const ofAnyBuild = judgeBuild(buildFrom(config), 'Build', { ...context, policy: undefined }).findings
  return without(added, ofAnyBuild).map((finding) => attributed(finding, config, object))
}
