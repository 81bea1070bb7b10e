// What `audit` says about the policy itself.
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { Cluster } from '../../src/cluster/api.js'
import { auditCluster } from '../../src/cluster/audit.js'
import { kubeconfigOf, mockApi, trusting } from '../support/mock-api.js'
import { buildConfig, policyOf } from '../support/objects.js'
import { scratch } from '../support/programs.js'

const exemption = (rule, expires = '2999-01-01') => ({ rule, namespace: '*', name: 'shop', reason: 'a', expires })
const rule = (id, expression) => ({ id, expression, message: 'No.' })
const policy = policyOf({
  rules: { annotated: 'audit' },
  namespaces: [{ match: ['demo'] }, { match: ['d*'] }, { selector: { matchLabels: { a: 'b' } } }, { match: ['gone'] }],
  houseRules: [
    rule('no-builds', 'build.kind != "Build"'),
    rule('by-admin', 'request.userInfo.username == "admin"'),
    rule('annotated', '"owner" in namespaceObject.metadata.annotations'),
  ],
  exemptions: [exemption('no-builds'), exemption('git-url'), exemption('*', '2020-01-01')],
})

async function audit(namespace, mayList = true) {
  const namespaces = [{ metadata: { name: 'demo' } }, { metadata: { name: 'empty', labels: { a: 'b' } } }]
  const answers = {
    buildconfigs: { items: [buildConfig()] },
    namespaces: mayList ? { items: namespaces } : 403,
    demo: namespaces[0],
  }
  using api = await mockApi(({ path }) => answers[path.split('/').at(-1)] ?? { items: [] })
  const folder = scratch({ config: kubeconfigOf(trusting(api.url)) })
  const cluster = new Cluster({ kubeconfig: join(folder, 'config'), timeout: 10 })
  const report = await auditCluster(cluster, { namespace, policy, now: Date.now(), onProgress() {} })
  cluster.close()
  return { ...report, warnings: report.notes.flatMap((note) => note.match(/\w+\[\d\]: \w+ \w+/) ?? []) }
}

test('of all namespaces, it warns of each idle part, and counts an exemption that only a Build would need', async () =>
  expect((await audit(undefined)).warnings).toEqual([
    'namespaces[0]: hides namespaces',
    'namespaces[3]: matches no',
    'exemptions[1]: is unused',
    'exemptions[2]: expired after',
  ]))

test.each([
  ['demo', true],
  [undefined, false],
])('of the namespace %s, with the right to list them %s, it warns only of what it saw', async (...args) =>
  expect((await audit(...args)).warnings).toEqual(['namespaces[0]: hides namespaces', 'exemptions[2]: expired after']),
)

test('it reads the Namespace, shows a rule that is only audited, and lists one that needs the user', async () => {
  const { findings, notEvaluated } = await audit('demo')
  expect([findings, notEvaluated]).toMatchObject([
    [{ rule: 'annotated' }],
    [{ rule: 'by-admin', needs: 'the request' }],
  ])
})
