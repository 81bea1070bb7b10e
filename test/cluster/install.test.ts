import { readFileSync, writeFileSync } from 'node:fs'
import { join, relative, resolve } from 'node:path'
import { describe, expect, test } from 'vitest'
import { policyHash } from '../../src/repository/policy-hash.js'
import { FAILING_IN_KUBERNETES, ONLY_IN_KUBERNETES, TRUE_IN_KUBERNETES } from '../support/cel-rows.js'
import { objectsIn, startCluster } from '../support/cluster.js'
import { documented, documentedLine } from '../support/docs.js'
import { loadTexts, yaml } from '../support/objects.js'
import { scratch, until } from '../support/programs.js'

const { kubectl, tryKubectl, helm, tryHelm, get } = await startCluster(
  ['cert-manager.io', 'Issuer'],
  ['cert-manager.io', 'Certificate'],
  ['monitoring.coreos.com', 'ServiceMonitor'],
  ['monitoring.coreos.com', 'PrometheusRule'],
)
const OVERLAYS = ['openshift', 'cert-manager', 'self-managed']
const overlay = (name) => objectsIn(kubectl(`kustomize deploy/overlays/${name}`))
const chart = (values) => objectsIn(helm('template buildgate deploy/chart -n buildgate -f -', values))

/** A folder with a kustomization of the user's own. `deploy/` in it means the project's. */
function ownOverlay(kustomization, files = {}) {
  const folder = scratch(files)
  const deploy = relative(folder, resolve('deploy'))
  writeFileSync(join(folder, 'kustomization.yaml'), kustomization.replace(/[./\w]*deploy\//g, `${deploy}/`))
  return folder
}

/** Helm makes the namespace itself, and writes the policy's keys in another order. */
function comparable(objects) {
  const parsed = (object) =>
    object.kind === 'ConfigMap' ? { ...object, data: yaml(object.data['policy.yaml']) } : object
  const own = objects.filter(({ kind }) => kind !== 'Namespace')
  return Object.fromEntries(own.map((object) => [`${object.kind}/${object.metadata.name}`, parsed(object)]))
}

describe.each(OVERLAYS)('%s', (name) => {
  test('the chart renders what the overlay does', () => {
    expect(comparable(chart({ certificates: name }))).toEqual(comparable(overlay(name)))
  })

  test('and so it does with every component', () => {
    const monitoring = name === 'openshift' ? 'monitoring-openshift' : 'monitoring'
    const folder = ownOverlay(
      `resources: [deploy/overlays/${name}]\ncomponents: [deploy/components/autoscaler, deploy/components/${monitoring}, deploy/components/shipwright, deploy/components/watch-namespaces]`,
    )
    const rendered = chart({
      certificates: name,
      watchNamespaces: true,
      shipwright: true,
      autoscaling: { enabled: true },
      monitoring: { enabled: true },
    })
    expect(comparable(rendered)).toEqual(comparable(objectsIn(kubectl(`kustomize ${folder}`))))
    expect(tryKubectl(`apply -k ${folder}`)).toMatchObject({ status: 0, stderr: '' })
    kubectl('delete -f -', { apiVersion: 'v1', kind: 'List', items: rendered })
  })

  test('the overlay applies with no warning, and then has nothing to change', () => {
    expect(tryKubectl(`apply -k deploy/overlays/${name}`)).toMatchObject({ status: 0, stderr: '' })
    expect(tryKubectl(`apply --dry-run=server -k deploy/overlays/${name}`).stdout).not.toContain('created')
    expect(JSON.stringify(overlay(name))).not.toMatch(/caBundle|PRIVATE KEY|runAsUser|runAsGroup|fsGroup/)
  })

  test('its pods are admitted under restricted, while no replica is up', () => {
    const templates = overlay(name).flatMap(({ spec }) => spec?.template ?? spec?.jobTemplate?.spec.template ?? [])
    const create = ({ metadata, spec }) =>
      tryKubectl('create --dry-run=server -n buildgate -f -', {
        apiVersion: 'v1',
        kind: 'Pod',
        metadata: { ...metadata, name: 'a' },
        spec,
      })
    expect(templates).toHaveLength(name === 'self-managed' ? 3 : 1)
    for (const template of templates) {
      expect(create(template)).toMatchObject({ status: 0, stderr: '' })
      expect(create({ ...template, spec: { ...template.spec, securityContext: {} } }).stderr).toContain('restricted')
    }
  })

  test('it is deleted, and applied with the registrations first', () => {
    // No controller is here to finish deleting a namespace.
    const items = overlay(name).filter(({ kind }) => kind !== 'Namespace')
    const list = { apiVersion: 'v1', kind: 'List', items: items.toReversed() }
    expect(list.items[0].kind).toMatch(/WebhookConfiguration$/)
    for (const verb of ['delete', 'apply', 'delete']) kubectl(`${verb} -f -`, list)
    expect(get('validatingwebhookconfigurations,mutatingwebhookconfigurations').items).toEqual([])
  })
})

test('the registrations are narrow, and the serving pod has no token', () => {
  const objects = overlay('openshift')
  const webhooks = objects.flatMap(({ webhooks = [] }) => webhooks)
  expect(webhooks).toHaveLength(6)
  for (const webhook of webhooks) {
    expect(webhook).toMatchObject({ failurePolicy: 'Fail', sideEffects: 'None', timeoutSeconds: 5 })
    expect(JSON.stringify(webhook.rules)).not.toMatch(/\*|DELETE|CONNECT/)
    expect(webhook.namespaceSelector.matchExpressions[0].values).toContain('buildgate')
    expect('objectSelector' in webhook).toBe(webhook.rules[0].resources.includes('pods'))
  }
  expect(objects.find(({ kind }) => kind === 'Deployment').spec.template.spec.automountServiceAccountToken).toBe(false)
})

test('the kustomization in the docs names the image and replaces the policy', () => {
  const policy = readFileSync('deploy/base/policy.yaml', 'utf8').replace('enforce', 'audit')
  const folder = ownOverlay(documented('docs/install.md', 'configMapGenerator'), { 'policy.yaml': policy })
  const objects = comparable(objectsIn(kubectl(`kustomize ${folder}`)))
  expect(objects['Deployment/buildgate'].spec.template.spec.containers[0].image).toMatch(/^registry.example.com\//)
  expect(objects['ConfigMap/buildgate-policy'].data.mode).toBe('audit')
})

test('the chart installs, upgrades and uninstalls by the commands in the docs', () => {
  const line = (text) => documentedLine('docs/install.md', text).split(' ').slice(1)
  helm(line('helm upgrade --install'))
  const sourcePolicy = { rules: [{ action: 'DENY', selector: { identifier: 'docker-image://*:latest' } }] }
  const policy = { mode: 'warn', rules: { 'secret-in-layer': 'off' }, images: { sourcePolicy: 'source-policy.json' } }
  helm('upgrade buildgate deploy/chart -n buildgate --reuse-values -f -', { policy, sourcePolicy })
  const { data } = get('configmap buildgate-policy -n buildgate')
  expect(loadTexts(data['policy.yaml'], data['source-policy.json']).policy.settings.mode).toBe('warn')
  kubectl(line('kubectl delete validating'))
  expect(get('validatingwebhookconfigurations,mutatingwebhookconfigurations').items).toEqual([])
  helm(line('helm uninstall'))
  expect(get('deployments -n buildgate').items).toEqual([])
})

const houseRules = [{ id: 'ours', expression: 'true', message: 'No.' }]
const including = (part) => ({ policy: { include: ['teams/*.yaml'] }, policyFiles: { 'teams/a.yaml': part } })
const exemptions = [{ rule: 'git-ulr*', namespace: 'a', name: 'a', reason: 'a', expires: '2027-03-01' }]

test.each([
  [{ certificates: 'other' }, 'schema'],
  [{ replica: 3 }, 'schema'],
  [{ timeoutSeconds: 31 }, 'schema'],
  [{ policy: { mode: 'of' } }, 'schema'],
  [{ policy: { namespaces: [{ match: ['a'], add: { volumes: { deniedSecret: [] } } }] } }, /schema.*deniedSecret/s],
  [{ policy: { volumes: { defaults: [{ name: 'a', mount: [] }] } } }, /schema.*'mount'/s],
  [{ policy: { namespaces: [{ match: ['a'], rules: { 'git-ulr': 'off' } }] } }, /schema.*git-ulr/s],
  [{ policy: { houseRules, rules: { our: 'audit' } } }, 'unknown rule id "our"'],
  [{ policy: { exemptions } }, 'unknown rule id "git-ulr*"'],
  [including({ namespaces: [{ match: ['a'], rules: { our: 'off' } }] }), 'unknown rule id "our"'],
  [including({ houseRule: [] }), /schema.*houseRule/s],
  [including({ namespaces: [{ selector: {} }] }), 'set watchNamespaces=true'],
  [including({ variables: [{ name: 'a', expression: '1 ==\nnamespaceObject' }] }), 'set watchNamespaces=true'],
  [{ policy: { include: ['a.yaml'] } }, 'is not in policyFiles'],
  [{ ...including({}), policy: { include: ['*.yaml'] } }, 'no pattern of policy.include matches'],
  [{ excludedNamespaces: ['openshift-*'] }, 'select by label with namespaceSelector'],
])('the chart refuses %j', (values, message) =>
  expect(tryHelm('template buildgate deploy/chart -f -', values).stderr).toMatch(message),
)

test("the chart takes the manual's policy, and its copy has the same hash", () => {
  const text = documented('docs/policy.md', 'blockedRegistries')
  const values = `watchNamespaces: true\npolicy:\n${text.replace(/^/gm, '  ')}`
  const { data } = chart(values).find(({ kind }) => kind === 'ConfigMap')
  expect(policyHash(loadTexts(data['policy.yaml']))).toBe(policyHash(loadTexts(text)))
})

test('the usual values reach their objects, which the API server takes', () => {
  const term = { weight: 1, podAffinityTerm: { topologyKey: 'topology.kubernetes.io/zone' } }
  const affinity = { podAntiAffinity: { preferredDuringSchedulingIgnoredDuringExecution: [term] } }
  const requirement = { key: 'openshift.io/run-level', operator: 'DoesNotExist' }
  const envFrom = [{ secretRef: { name: 'otel' } }]
  const items = chart({
    podLabels: { team: 'a', 'app.kubernetes.io/name': 'other' },
    podAnnotations: { note: 'b' },
    affinity,
    envFrom,
    timeoutSeconds: 9,
    namespaceSelector: { matchLabels: { gate: 'on' }, matchExpressions: [requirement] },
    monitoring: { dashboard: { enabled: true } },
    changingIssuer: true,
  })
  expect(items.find(({ kind }) => kind === 'Deployment').spec).toMatchObject({
    paused: true,
    template: {
      metadata: { labels: { team: 'a', 'app.kubernetes.io/name': 'buildgate' }, annotations: { note: 'b' } },
      spec: { affinity, containers: [{ envFrom }] },
    },
  })
  const namespaceSelector = { matchLabels: { gate: 'on' }, matchExpressions: [{ operator: 'NotIn' }, requirement] }
  expect(items.flatMap(({ webhooks = [] }) => webhooks)).toMatchObject(
    Array(6).fill({ timeoutSeconds: 9, namespaceSelector }),
  )
  const { metadata, data } = items.find((item) => item.metadata.name === 'buildgate-dashboard')
  expect([metadata.labels.grafana_dashboard, JSON.parse(data['buildgate.json']).uid]).toEqual(['1', 'buildgate'])
  tryKubectl('create namespace buildgate')
  kubectl('apply --dry-run=server -f -', { apiVersion: 'v1', kind: 'List', items })
})

test('monitoring objects take labels, and the server variables and a way out', () => {
  const egress = [{ ports: [{ port: 4318 }] }]
  const env = [{ name: 'OTEL_SERVICE_NAME', value: 'gate' }]
  const monitoring = { enabled: true, labels: { release: 'prom' } }
  const objects = comparable(chart({ monitoring, env, networkPolicy: { egress } }))
  for (const kind of ['ServiceMonitor', 'PrometheusRule'])
    expect(objects[`${kind}/buildgate`].metadata.labels).toEqual({
      'app.kubernetes.io/name': 'buildgate',
      release: 'prom',
    })
  expect(objects['NetworkPolicy/buildgate'].spec.egress).toEqual(egress)
  expect(objects['Deployment/buildgate'].spec.template.spec.containers[0].env.slice(1)).toEqual(env)
})

test('every job has a deadline, and one that goes away is a hook to Argo CD', () => {
  const jobs = chart({ policyReports: { enabled: true } }).filter(({ kind }) => kind.endsWith('Job'))
  expect(jobs.map(({ spec }) => (spec.jobTemplate?.spec ?? spec).activeDeadlineSeconds > 0)).toEqual([true, true, true])
  expect(jobs.find(({ kind }) => kind === 'Job').metadata.annotations['argocd.argoproj.io/hook']).toBe('Sync')
})

describe('by a real API server', () => {
  const admissionPolicy = (expressions) => ({
    apiVersion: 'admissionregistration.k8s.io/v1',
    kind: 'ValidatingAdmissionPolicy',
    metadata: { name: 'cel' },
    spec: {
      matchConstraints: {
        resourceRules: [{ apiGroups: [''], apiVersions: ['v1'], operations: ['CREATE'], resources: ['podtemplates'] }],
      },
      validations: expressions.map((expression) => ({ expression })),
    },
  })

  test('the functions that house rules lack exist', () =>
    expect(tryKubectl('create --dry-run=server -f -', admissionPolicy(Object.values(ONLY_IN_KUBERNETES))).stderr).toBe(
      '',
    ))

  test('the string functions give the answers that house rules give', async () => {
    kubectl('create -f -', admissionPolicy([...TRUE_IN_KUBERNETES, ...FAILING_IN_KUBERNETES]))
    const common = { apiVersion: 'admissionregistration.k8s.io/v1', metadata: { name: 'cel' } }
    const spec = { policyName: 'cel', validationActions: ['Warn'] }
    kubectl('create -f -', { ...common, kind: 'ValidatingAdmissionPolicyBinding', spec })
    const template = { spec: { containers: [{ name: 'a', image: 'a' }] } }
    const object = { apiVersion: 'v1', kind: 'PodTemplate', metadata: { name: 'a' }, template }
    const warnings = await until(() => tryKubectl('create --dry-run=server -f -', object).stderr)
    expect(TRUE_IN_KUBERNETES.filter((expression) => warnings.includes(expression))).toEqual([])
    expect(FAILING_IN_KUBERNETES.filter((each) => !warnings.includes(`'${each}' resulted in error`))).toEqual([])
  })
})

test('the Job example applies', () => {
  expect(kubectl('apply --dry-run=server -f deploy/examples/job.yaml')).toContain('created')
})
