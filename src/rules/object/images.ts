// References to images, and the labels put on the output.
import { OUTPUT, SOURCE } from '../../build/build.js'
import { isPullSpec } from '../../build/image-reference.js'
import { isQualifiedName, isStreamName, isSubdomain, LABEL_FORM } from '../../build/names.js'
import { type Path, valueAt } from '../../common/path.js'
import { either, quote } from '../../common/text.js'
import type { ObjectReference } from '../../generated/api.js'
import type { BuildSubject, Problem, Rule } from '../rule.js'
import { KEY_FORM } from './metadata.js'

interface Reference {
  path: Path
  /** With OpenShift's defaults. */
  value: ObjectReference
  kinds: string[]
}

const PUSHABLE = ['ImageStreamTag', 'DockerImage']
const PULLABLE = [...PUSHABLE, 'ImageStreamImage']

function referencesOf({ build: { strategy, source, output }, triggers }: BuildSubject): Reference[] {
  const references: Reference[] = []
  if (strategy?.from) references.push({ path: [...strategy.path, 'from'], value: strategy.from, kinds: PULLABLE })
  source.images?.forEach(({ from = {} }, index) => {
    references.push({ path: [...SOURCE, 'images', index, 'from'], value: from, kinds: PULLABLE })
  })
  if (output) references.push({ path: [...OUTPUT, 'to'], value: output, kinds: PUSHABLE })
  for (const { type, written, path } of triggers) {
    const value = type === 'ImageChange' && written.imageChange?.from
    if (value) references.push({ path: [...path, 'imageChange', 'from'], value, kinds: ['ImageStreamTag'] })
  }
  return references
}

/** The form that the name should have, if it lacks it. */
function wantedForm({ kind, name = '' }: ObjectReference): string | undefined {
  if (kind === 'ImageStreamImage') return name ? undefined : 'stream@sha256:digest'
  if (kind === 'DockerImage')
    return isPullSpec(name) ? undefined : 'registry/repository:tag, in lowercase and with no scheme'
  const colon = name.indexOf(':')
  if (colon >= 0 && isStreamName(name.slice(0, colon))) return undefined
  return name.includes('/')
    ? 'stream:tag, or set "kind: DockerImage" for an image in a registry'
    : 'stream:tag, with the stream in lowercase'
}

function* faultsOf({ path, value, kinds }: Reference, raw: unknown): Iterable<Problem> {
  const { kind = '', namespace } = value
  if (!kinds.includes(kind)) {
    const problem = kind
      ? `OpenShift refuses the kind ${quote(kind)} here.`
      : 'OpenShift refuses an image reference with no kind.'
    yield { path: [...path, 'kind'], problem, remedy: `Set kind to ${either(kinds)}.`, covers: [path] }
    return
  }
  const form = wantedForm(value)
  if (form) {
    const name = valueAt(raw, [...path, 'name'])
    const problem =
      typeof name === 'string' && name
        ? `OpenShift refuses ${quote(name)} as the name of this ${kind}.`
        : 'OpenShift refuses an image reference with no name.'
    yield { path: [...path, 'name'], problem, remedy: `Write ${form}.`, covers: [[...path, 'name']] }
  }
  if (namespace && kind === 'DockerImage') {
    yield {
      path: [...path, 'namespace'],
      problem: 'OpenShift refuses a namespace on a DockerImage.',
      remedy: 'Remove it.',
    }
  } else if (namespace && !isSubdomain(namespace)) {
    yield {
      path: [...path, 'namespace'],
      problem: `OpenShift refuses the namespace ${quote(namespace)}.`,
      remedy: `Use ${LABEL_FORM}.`,
    }
  }
}

export const imageReference: Rule<BuildSubject> = {
  id: 'image-reference',
  severity: 'error',
  summary: 'An image reference has an invalid kind, name or namespace',
  reason: 'An ImageStreamTag is stream:tag, and a DockerImage is a pull spec with no namespace.',
  example: {
    of: 'spec',
    wrong: 'output:\n  to: {kind: ImageStreamTag, name: shop}',
    right: 'output:\n  to: {kind: ImageStreamTag, name: "shop:latest"}',
  },
  check(subject, report) {
    for (const reference of referencesOf(subject)) {
      for (const problem of faultsOf(reference, subject.raw)) report(problem)
    }
  },
}

export const imageStreamTag: Rule<BuildSubject> = {
  id: 'image-stream-tag',
  severity: 'warning',
  summary: 'An image stream reference passes the API but names no possible image',
  reason:
    'The API checks only the part before the first ":", and appends ":latest" where the kind is ImageStream or absent.',
  example: {
    of: 'spec',
    wrong: 'output:\n  to: {name: "shop:1"}',
    right: 'output:\n  to: {kind: ImageStreamTag, name: "shop:1"}',
  },
  check(subject, report) {
    for (const { path, value } of referencesOf(subject)) {
      const { kind, name = '' } = value
      const isOddTag = kind === 'ImageStreamTag' && /[:/@\s]/.test(name.slice(name.indexOf(':') + 1))
      if (!isOddTag && (kind !== 'ImageStreamImage' || name.includes('@'))) continue
      const problem = `OpenShift reads this as the ${kind} ${quote(name)}, which no image stream can hold.`
      const form = isOddTag ? '"kind: ImageStreamTag" with stream:tag' : 'stream@sha256:digest'
      report({ path: [...path, 'name'], problem, remedy: `Write ${form}, or "kind: DockerImage".` })
    }
  },
}

export const imageLabel: Rule<BuildSubject> = {
  id: 'image-label',
  severity: 'error',
  summary: 'An image label has an invalid or repeated name',
  reason: "OpenShift holds them to Kubernetes' grammar for label keys.",
  example: {
    of: 'spec',
    wrong: 'output:\n  imageLabels: [{name: built by, value: ci}]',
    right: 'output:\n  imageLabels: [{name: built-by, value: ci}]',
  },
  check({ build: { spec } }, report) {
    if (!spec.output?.imageLabels) return
    const seen = new Set<string>()
    spec.output.imageLabels.forEach(({ name = '' }, index) => {
      const path = [...OUTPUT, 'imageLabels', index, 'name']
      if (!isQualifiedName(name))
        report({ path, problem: `OpenShift refuses the label name ${quote(name)}.`, remedy: `Use ${KEY_FORM}.` })
      else if (seen.has(name))
        report({ path, problem: `OpenShift refuses a second label ${quote(name)}.`, remedy: 'Keep one of them.' })
      seen.add(name)
    })
  },
}
