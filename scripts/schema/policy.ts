// The policy file's schema: editors read it, and the loader's validator is compiled from it.
import { ref, type Schema } from './schema.js'

const text: Schema = { type: 'string', pattern: '\\S' }
const count: Schema = { type: 'integer', minimum: 0 }
const flag: Schema = { type: 'boolean' }
const listOf = (items: Schema): Schema => ({ type: 'array', items })
const mapOf = (values: Schema): Schema => ({ type: 'object', additionalProperties: values })
const texts = listOf(text)

type Fields = Record<string, [schema: Schema, description: string]>

const record = (fields: Fields, required?: string[]): Schema => ({
  type: 'object',
  properties: Object.fromEntries(
    Object.entries(fields).map(([key, [schema, description]]) => [key, { description, ...schema }]),
  ),
  additionalProperties: false,
  ...(required && { required }),
})

/** No list allows a hostPath, on either platform. */
const SHIPWRIGHT_VOLUME_TYPES = ['EmptyDir', 'PersistentVolumeClaim', 'Ephemeral', 'Projected', 'DownwardAPI', 'Image']

const volumes: Fields = {
  allowedTypes: [
    listOf({ enum: ['Secret', 'ConfigMap', 'CSI', ...SHIPWRIGHT_VOLUME_TYPES] }),
    'The types of volume that a build may use. OpenShift has only the first three.',
  ],
  allowedCSIDrivers: [texts, 'The CSI drivers that a build may use.'],
  deniedSecrets: [texts, 'Secrets that a build may not read. * is any text, and ? any one byte.'],
  deniedDestinations: [texts, 'Absolute paths at or below which no volume may put a file.'],
  defaults: [
    listOf(ref('BuildVolume')),
    "Volumes appended to each new Build, unless they collide with the build's own.",
  ],
}

const registries: Fields = {
  allowedRegistries: [texts, 'Builds pull from and push to these only: host[:port][/path] or *.domain. [] allows all.'],
  blockedRegistries: [texts, 'Builds never pull from or push to these: host[:port][/path] or *.domain. Blocked wins.'],
}

const images: Fields = {
  sourcePolicy: [text, "A file in the format of buildah's --source-policy-file, relative to this one."],
  ...registries,
}

const settings: Fields = {
  mode: [
    { enum: ['enforce', 'warn', 'audit'] },
    'enforce: errors deny. warn: errors become warnings. audit: findings reach only logs, metrics and audit annotations.',
  ],
  // YAML reads an unquoted `off` as false.
  rules: [
    mapOf({ enum: ['error', 'warning', 'audit', 'off', false] }),
    'The severity of a built-in rule or a house rule, by its id. `buildgate rules` lists the ids.',
  ],
  volumes: [record(volumes), 'Limits on volumes and Secrets, and volumes that every build gets.'],
  images: [record(images), 'Limits on the images that a build pulls and pushes.'],
  params: [
    { type: 'object' },
    'What house rules read as params. An entry of namespaces replaces the keys that it sets.',
  ],
}

const requirement: Fields = {
  key: [text, "The label's key."],
  operator: [{ enum: ['In', 'NotIn', 'Exists', 'DoesNotExist'] }, 'NotIn also holds where the label is absent.'],
  values: [listOf({ type: 'string' }), 'At least one for In and NotIn, and none for the other operators.'],
}

const selector: Fields = {
  matchLabels: [mapOf({ type: 'string' }), 'Labels that the namespace must have.'],
  matchExpressions: [listOf(record(requirement, ['key', 'operator'])), 'Requirements that must all hold.'],
}

const namespace: Fields = {
  match: [texts, "Patterns for the namespace's name. * is any text, and ? any one byte."],
  selector: [record(selector), 'A Kubernetes label selector for the namespace. With match too, both must hold.'],
  continue: [flag, 'true lets later entries that match apply too, in order.'],
  ...settings,
  add: [
    record({
      volumes: [record(volumes), 'Items for the lists of volumes.'],
      images: [record(registries), 'Items for the registry lists.'],
    }),
    'Appended to the lists in force, where a plain key replaces them.',
  ],
}

const variable: Fields = {
  name: [text, 'House rules and later variables read it as variables.NAME.'],
  expression: [text, 'CEL. It is evaluated when a rule first reads it.'],
}

const houseRule: Fields = {
  id: [text, 'Lowercase words joined by "-", unlike the id of any other rule.'],
  severity: [{ enum: ['error', 'warning'] }, 'By default error.'],
  platforms: [
    { ...listOf({ enum: ['OpenShift', 'Shipwright'] }), minItems: 1 },
    'Whose builds it applies to. By default OpenShift alone.',
  ],
  when: [text, 'CEL. Where it is false, the rule does not apply.'],
  expression: [text, 'CEL over object, build, oldObject, request, namespaceObject, params and variables. True passes.'],
  field: [text, 'Where the finding points, such as spec.output.to.name.'],
  message: [text, 'What the developer should do, and why. Required unless there is a messageExpression.'],
  messageExpression: [text, 'CEL that yields the message, on one line. If it fails, message is shown.'],
}

const exemption: Fields = {
  rule: [text, "A rule's id, or a pattern."],
  namespace: [text, "A namespace's name, or a pattern."],
  name: [text, "An object's name, or a pattern. A BuildConfig's name covers its Builds and their pods."],
  reason: [text, 'Why the exemption was granted.'],
  expires: [text, 'Its last day in UTC, such as 2027-03-01.'],
}

const check: Fields = {
  ignore: [texts, 'As --ignore: globs of files and folders to leave out, relative to this file.'],
  params: [mapOf({ type: ['string', 'integer', 'boolean'] }), 'As -p: values for parameters and placeholders.'],
  paramFiles: [texts, 'As --param-file: files of NAME=VALUE lines.'],
  values: [texts, 'As --values: Helm values files.'],
  strategies: [texts, 'As --strategies: files or folders of Shipwright strategies.'],
  render: [flag, 'false is --no-render: run neither kustomize nor Helm.'],
  namespace: [text, 'As -n: the namespace of objects that name none.'],
  sourceRoot: [text, 'As --source-root: the checkout that is the source of every git build.'],
  sources: [mapOf(text), 'As --source: the checkout of each repository, by its URL.'],
  requireSource: [flag, 'As --require-source: exit 1 if the git source of a build was not read.'],
  baseline: [text, 'As --baseline: a file of findings that do not fail the run.'],
  format: [text, 'As --format: the format of the report.'],
  quiet: [flag, 'As --quiet: show errors alone.'],
  maxWarnings: [count, 'As --max-warnings: exit 1 with more warnings than this.'],
  minBuilds: [count, 'As --min-builds: exit 1 with fewer builds than this.'],
}

export const POLICY: Schema = record(
  {
    apiVersion: [{ enum: ['buildgate.dev/v1'] }, "The version of this file's format."],
    kind: [{ enum: ['Policy'] }, 'Marks the file as a buildgate policy.'],
    ...settings,
    include: [
      texts,
      'Policy files whose namespaces, variables, houseRules and exemptions are appended. * is any text but "/".',
    ],
    namespaces: [
      listOf(record(namespace)),
      'The first entry that matches replaces the settings that it sets. With continue, later ones apply too.',
    ],
    variables: [listOf(record(variable, Object.keys(variable))), 'Expressions that house rules share.'],
    houseRules: [
      listOf(record(houseRule, ['id', 'expression'])),
      'Rules of your own for BuildConfigs and Builds, in CEL.',
    ],
    exemptions: [listOf(record(exemption, Object.keys(exemption))), 'Objects that a rule spares until a date.'],
    check: [
      record(check),
      'What the flags of `buildgate check` would say. A flag wins. Paths are relative to this file.',
    ],
  },
  ['apiVersion', 'kind'],
)
