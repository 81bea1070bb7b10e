import { valueAt } from '../../common/path.js'
import { either, quote } from '../../common/text.js'
import type { ObjectReference } from '../../generated/api.js'
import { isPullSpec } from '../../model/image-reference.js'
import { isStreamName, isSubdomain, LABEL_FORM } from '../../model/names.js'
import { imageFields, type ReferenceField } from '../../platforms/openshift/image-streams.js'
import { defineRule, type Reporter } from '../rule.js'

const KINDS: Record<ReferenceField['role'], string[]> = {
  from: ['ImageStreamTag', 'DockerImage', 'ImageStreamImage'],
  output: ['ImageStreamTag', 'DockerImage'],
  trigger: ['ImageStreamTag'],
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

function judge({ role, path, value }: ReferenceField, raw: unknown, report: Reporter): void {
  const kinds = KINDS[role]
  const { kind = '', namespace } = value
  if (!kinds.includes(kind)) {
    const problem = kind
      ? `OpenShift refuses the kind ${quote(kind)} here.`
      : 'OpenShift refuses an image reference with no kind.'
    report({ path: [...path, 'kind'], problem, remedy: `Set kind to ${either(kinds)}.`, covers: [path] })
    return
  }
  const form = wantedForm(value)
  if (form) {
    const name = valueAt(raw, [...path, 'name'])
    const problem =
      typeof name === 'string' && name
        ? `OpenShift refuses ${quote(name)} as the name of this ${kind}.`
        : 'OpenShift refuses an image reference with no name.'
    report({ path: [...path, 'name'], problem, remedy: `Write ${form}.`, covers: [[...path, 'name']] })
  }
  if (namespace && kind === 'DockerImage') {
    report({
      path: [...path, 'namespace'],
      problem: 'OpenShift refuses a namespace on a DockerImage.',
      remedy: 'Remove it.',
    })
  } else if (namespace && !isSubdomain(namespace)) {
    report({
      path: [...path, 'namespace'],
      problem: `OpenShift refuses the namespace ${quote(namespace)}.`,
      remedy: `Use ${LABEL_FORM}.`,
    })
  }
}

export default defineRule({
  id: 'image-reference',
  severity: 'error',
  needs: ['openshift'],
  stage: 'api',
  summary: 'An image reference has an invalid kind, name or namespace',
  reason: 'An ImageStreamTag is stream:tag, and a DockerImage is a pull spec with no namespace.',
  example: {
    of: 'spec',
    wrong: 'output:\n  to: {kind: ImageStreamTag, name: shop}',
    right: 'output:\n  to: {kind: ImageStreamTag, name: "shop:latest"}',
  },
  check({ openshift, triggers, raw }, report) {
    for (const field of imageFields(openshift, triggers)) judge(field, raw, report)
  },
})
