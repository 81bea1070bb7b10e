// Quotas, limits, rights, the scheduler and the webhook are real. The tests play the build controller and the kubelet.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, describe, expect, test } from 'vitest'
import { BUILDS } from '../../scripts/cluster/control-plane.js'
import { Cluster } from '../../src/cluster/api.js'
import { diagnose } from '../../src/cluster/why/diagnose.js'
import { whyText } from '../../src/reports/why.js'
import { startCluster } from '../support/cluster.js'
import { CLONED, pullLog, pushLog, stepLog } from '../support/logs.js'
import { base64, mockApi } from '../support/mock-api.js'
import { buildConfig, secretVolume } from '../support/objects.js'
import { serve, startBuildgate, until } from '../support/programs.js'
import { refusalOf, stageOn, stepIn } from '../support/stage.js'

const { plane, kubectl } = await startCluster(['image.openshift.io', 'ImageStream'])
plane.startScheduler()
const { story, addNode, send } = stageOn(plane)

/** By namespace. */
const logs = new Map()
const [SILENT, BROKEN] = [Symbol(), Symbol()]
const kubelet = await mockApi(({ path, reply }) => {
  const log = logs.get(path.split('/')[2]) ?? ''
  if (log === BROKEN) reply.destroy()
  else if (log !== SILENT) reply.end(log)
})
const webhook = await serve()
afterAll(kubelet.close)
afterAll(webhook.kill)
await addNode(kubelet.port)

// As OpenShift's roles: `view` reads all but Secrets, and `edit` those too.
const VIEW = 'buildconfigs,builds,imagestreams,configmaps,serviceaccounts,events,resourcequotas,pods,pods/log'
for (const [user, resources] of Object.entries({ viewer: VIEW, developer: `${VIEW},secrets` })) {
  kubectl(`create clusterrole ${user} --verb=get,list --resource=${resources}`)
  kubectl(`create clusterrolebinding ${user} --clusterrole=${user} --user=${user}`)
}
kubectl('create clusterrole blind --verb=get --resource=buildconfigs,builds')
kubectl('create clusterrolebinding blind --clusterrole=blind --user=blind')

const clusterOf = (user, as = undefined) => new Cluster({ kubeconfig: plane.kubeconfig(user), as, timeout: 60 })
const [developer, viewer, blind] = [clusterOf('developer'), clusterOf('viewer'), clusterOf('admin', 'blind')]

const ask = ({ namespace }, { kind, metadata: { name } }, cluster = developer) =>
  diagnose(cluster, { kind, namespace, name })
const brief = ({ findings }) =>
  findings.map(({ severity, name, rule, field }) => `${severity} ${name} ${rule} ${field}`.trim())
const why = ({ namespace }, ...args) =>
  startBuildgate(['why', '-n', namespace, ...args], { env: { KUBECONFIG: plane.kubeconfig('developer') } }).done

const docker = (dockerStrategy) => ({ strategy: { dockerStrategy } })
const tag = (name) => ({ kind: 'ImageStreamTag', name })
const VOLUME = docker({ volumes: [secretVolume('token')] })
const VOLUMES = 'spec.strategy.dockerStrategy.volumes[0]'
const ENV = docker({ env: [{ name: 'MIRROR', valueFrom: { secretKeyRef: { name: 'token', key: 'a' } } }] })
const MEMORY = { resources: { limits: { memory: '8Gi' } } }
const [NEW, PENDING] = [{ phase: 'New' }, { phase: 'Pending' }]
const failed = (reason, more = {}) => ({ phase: 'Failed', reason, ...more })
const ended = (terminated, more = {}) => ({ phase: 'Failed', containerStatuses: [stepIn({ terminated })], ...more })

/** The controller tries the pod, and records the refusal in an event. */
async function refusedPod(s, spec) {
  const build = await s.build(NEW, spec)
  await s.event(build, 'FailedCreate', `Error creating build pod: ${await refusalOf(s.pod(build))}`)
  return build
}

async function unscheduled(s, spec) {
  const build = await s.build(PENDING, spec)
  await s.pod(build)
  await until(async () => (await send('GET', `/api/v1/namespaces/${s.namespace}/pods/shop-1-build`)).status.conditions)
  return build
}

async function withPod(s, status, spec, podStatus, ...events) {
  const build = await s.build(status, spec)
  const pod = await s.pod(build, podStatus)
  for (const event of events) await s.event(pod, ...event)
  return build
}

const quota = (hard, used) => ({ spec: { hard }, status: { hard, used } })

function withLog(s, log, status = failed('GenericBuildFailed'), spec = {}) {
  logs.set(s.namespace, log)
  return withPod(s, status, spec, ended({ exitCode: 1 }))
}

const PUSH = { output: { to: { kind: 'DockerImage', name: 'quay.io/team/shop' }, pushSecret: { name: 'push' } } }
const loginFor = (s, registry) =>
  s.create('Secret', 'push', {
    type: 'kubernetes.io/dockerconfigjson',
    stringData: { '.dockerconfigjson': JSON.stringify({ auths: { [registry]: { auth: base64('me:hunter2') } } }) },
  })
const SOURCE_BUILD = { strategy: { sourceStrategy: { from: { kind: 'DockerImage', name: 'quay.io/team/base:1' } } } }
const [PULL_FAILED, PUSH_FAILED] = [failed('PullBuilderImageFailed'), failed('PushImageToRegistryFailed')]
const KEPT = failed('DockerBuildFailed', { logSnippet: stepLog('npm ci', 'npm error code E401') })

/** Each story gives the object to ask about. */
const STORIES = {
  'a missing Secret': [
    async (s) => (await s.build(NEW, VOLUME)) && s.config(VOLUME),
    [`error shop object-missing ${VOLUMES}.source.secret.secretName`],
  ],
  'a fault that only the waiting Build still has': [
    async (s) => (await s.build(NEW, VOLUME)) && s.config(),
    [`error shop-1 object-missing ${VOLUMES}.source.secret.secretName`],
  ],
  'a missing key': [
    async (s) =>
      (await s.create('Secret', 'token', { stringData: { b: 'hunter2' } })) &&
      s.build({ phase: 'Error', reason: 'UnresolvableEnvironmentVariable' }, ENV),
    ['error shop-1 env-key spec.strategy.dockerStrategy.env[0].valueFrom.secretKeyRef.key'],
  ],
  'a missing output stream': [
    (s) => s.build({ ...NEW, reason: 'InvalidOutputReference' }, { output: { to: tag('shop:latest') } }),
    ['error shop-1 image-stream-missing spec.output.to.name'],
  ],
  'a cluster with no registry': [
    async (s) => {
      await s.create('ImageStream', 'shop')
      const build = await s.build({ ...NEW, reason: 'InvalidOutputReference' }, { output: { to: tag('shop:latest') } })
      await s.event(build, 'InvalidOutput', 'the integrated container image registry is not configured')
      return build
    },
    ['error shop-1 output-unresolved spec.output.to'],
    /registry is not configured/,
  ],
  'a missing tag': [
    async (s) => (await s.create('ImageStream', 'base')) && s.config(docker({ from: tag('base:1') })),
    ['error shop image-tag-missing spec.strategy.dockerStrategy.from.name'],
  ],
  'a tag that another BuildConfig has yet to push': [
    async (s) => {
      await s.create('ImageStream', 'base')
      await s.config({ output: { to: tag('base:1') } }, {}, 'maker')
      return s.config(docker({ from: tag('base:1') }))
    },
    ['error shop image-awaited spec.strategy.dockerStrategy.from'],
    /why bc\/maker/,
  ],
  'a missing service account': [
    (s) => s.build({ ...NEW, reason: 'CannotRetrieveServiceAccount' }, { serviceAccount: 'bulider' }),
    ['error shop-1 service-account-missing spec.serviceAccount'],
    /Did you mean \\"builder/,
  ],
  'an earlier Serial build, and what holds that one': [
    async (s) => (await s.build(NEW, VOLUME, { number: 9 })) && s.build(NEW, {}, { number: 10 }),
    ['error shop-10 earlier-build spec.runPolicy', `error shop-9 object-missing ${VOLUMES}.source.secret.secretName`],
    /oc cancel-build shop-9/,
  ],
  'a Parallel build behind a Serial one': [
    async (s) => (await s.build({ phase: 'Running' })) && s.build(NEW, {}, { number: 2, policy: 'Parallel' }),
    ['error shop-2 earlier-build spec.runPolicy'],
  ],
  'a Parallel build beside another': [
    async (s) =>
      (await s.build({ phase: 'Running' }, {}, { policy: 'Parallel' })) &&
      s.build(NEW, {}, { number: 2, policy: 'Parallel' }),
    [],
  ],
  'an exceeded quota': [
    async (s) =>
      (await s.createCore('resourcequotas', quota({ 'limits.memory': '1Gi' }, { 'limits.memory': '0' }))) &&
      refusedPod(s, MEMORY),
    ['error shop-1 quota spec.resources'],
    /\\"team\\" has no room.*limits.memory=8Gi/,
  ],
  'a quota that wants limits': [
    async (s) =>
      (await s.createCore('resourcequotas', quota({ 'limits.cpu': '1' }, { 'limits.cpu': '0' }))) && refusedPod(s),
    ['error shop-1 quota spec.resources'],
    /leaves out limits.cpu/,
  ],
  'a LimitRange': [
    async (s) =>
      (await s.createCore('limitranges', { spec: { limits: [{ type: 'Container', max: { memory: '1Gi' } }] } })) &&
      refusedPod(s, MEMORY),
    ['error shop-1 limit-range spec.resources'],
  ],
  'a refusal that only an event explains': [
    async (s) => {
      const build = await s.build({ ...NEW, reason: 'CannotCreateBuildPod', message: 'Failed creating build pod.' })
      await s.event(build, 'FailedCreate', 'admission webhook "openshift-pods.buildgate.dev" denied the request: no')
      return build
    },
    ['error shop-1 admission-denied'],
  ],
  'a refusal whose event has expired': [
    (s) =>
      s.build({ ...NEW, reason: 'CannotCreateBuildPod', message: 'Failed creating build pod: violates PodSecurity' }),
    ['error shop-1 pod-refused'],
    /evidence[^,]*violates PodSecurity/,
  ],
  'a pod that has failed before its Build says so': [
    (s) => withPod(s, { phase: 'Running' }, {}, ended({ exitCode: 2 })),
    ['error shop-1 step-failed'],
  ],
  'a refusal that a later try got past': [
    async (s) => {
      const build = await withPod(
        s,
        { phase: 'Running' },
        {},
        { phase: 'Running', containerStatuses: [stepIn({ running: {} })] },
        ['FailedMount', 'once'],
      )
      await s.event(build, 'FailedCreate', 'exceeded quota: team')
      return build
    },
    [],
  ],
  'too much memory for any node': [
    (s) => unscheduled(s, MEMORY),
    ['error shop-1 unschedulable spec.resources.limits.memory'],
    /Insufficient memory/,
  ],
  'a node selector that fits none': [
    (s) => unscheduled(s, { nodeSelector: { disk: 'fast' } }),
    ['error shop-1 unschedulable spec.nodeSelector'],
  ],
  'a failed mount': [
    (s) =>
      withPod(
        s,
        PENDING,
        docker({
          volumes: [
            { ...secretVolume('keys'), source: { type: 'CSI', csi: { driver: 'a.example.com', readOnly: true } } },
          ],
        }),
        PENDING,
        [
          'FailedMount',
          'MountVolume.SetUp failed for volume "keys-user-build-volume" : driver name a.example.com not found',
        ],
        ['FailedMount', 'Unable to attach or mount volumes: unmounted volumes=[keys-user-build-volume]'],
      ),
    [`error shop-1 mount-failed ${VOLUMES}`],
    /cannot mount the volume \\"keys/,
  ],
  'a container that cannot start': [
    (s) =>
      withPod(s, PENDING, {}, { ...PENDING, containerStatuses: [stepIn({ waiting: { reason: 'ImagePullBackOff' } })] }),
    ['error shop-1 container-stuck'],
  ],
  'an OOM kill': [
    (s) =>
      withPod(
        s,
        failed('GenericBuildFailed'),
        { resources: { limits: { memory: '64Mi' } } },
        ended({ exitCode: 137, reason: 'OOMKilled' }),
      ),
    ['error shop-1 out-of-memory spec.resources.limits.memory'],
    /its limit of 64Mi/,
  ],
  'a passed deadline': [
    (s) =>
      withPod(
        s,
        failed('GenericBuildFailed'),
        { completionDeadlineSeconds: 60 },
        ended({ exitCode: 137 }, { reason: 'DeadlineExceeded' }),
      ),
    ['error shop-1 deadline-passed spec.completionDeadlineSeconds'],
  ],
  'a passed deadline, with the pod gone': [
    (s) =>
      s.build(failed('GenericBuildFailed', { startTimestamp: new Date(0), completionTimestamp: new Date(61_000) }), {
        completionDeadlineSeconds: 60,
      }),
    ['error shop-1 deadline-passed spec.completionDeadlineSeconds'],
  ],
  'an eviction': [
    (s) => s.build(failed('BuildPodEvicted', { message: 'low on ephemeral-storage' })),
    ['error shop-1 evicted spec.resources'],
  ],
  'a failed clone, with the lines that the Build kept': [
    (s) => s.build(failed('FetchSourceFailed', { logSnippet: 'fatal: no such ref' })),
    ['error shop-1 clone-failed spec.source.git'],
    /fatal: no such ref/,
  ],
  'a registry with an unknown CA': [
    (s) => withLog(s, pullLog('x509: certificate signed by unknown authority'), PULL_FAILED),
    ['error shop-1 pull-failed spec.strategy.dockerStrategy'],
    /^(?!.*Check its name).*additionalTrustedCA/,
  ],
  'a rate limit': [
    (s) => withLog(s, pullLog('toomanyrequests: slow down'), PULL_FAILED),
    ['error shop-1 pull-failed spec.strategy.dockerStrategy'],
    /^(?!.*Check its name).*mirror/,
  ],
  'a wrong password, in words that masking leaves': [
    (s) => withLog(s, pullLog('auth token: invalid username/password: unauthorized'), PULL_FAILED),
    ['error shop-1 pull-failed spec.strategy.dockerStrategy.pullSecret'],
    /auth token: invalid username\/password: unauthorized/,
  ],
  "a Source build's failed pull": [
    (s) =>
      withLog(
        s,
        pullLog('manifest unknown').replace(/.*\n/, '').replace('failed to pull image: ', ''),
        undefined,
        SOURCE_BUILD,
      ),
    ['error shop-1 pull-failed spec.strategy.sourceStrategy.from'],
    /no such tag/,
  ],
  "a registry's 503": [
    (s) => withLog(s, pushLog('received unexpected HTTP status: 503 Service Unavailable'), PUSH_FAILED),
    ['error shop-1 push-failed spec.output'],
    /^(?!.*pushSecret).*Retry/,
  ],
  'a failed DNS look-up': [
    (s) =>
      withLog(s, 'Cloning "a" ...\nerror: fatal: Could not resolve host: git.example.com', failed('FetchSourceFailed')),
    ['error shop-1 clone-failed spec.source.git'],
    /^(?!.*uri and ref).*DNS/,
  ],
  'a RUN that was killed': [
    (s) => withLog(s, CLONED + stepLog('make', '', 137), failed('DockerBuildFailed')),
    ['error shop-1 out-of-memory spec.resources.limits.memory'],
  ],
  'a RUN that reads a key which its volume lacks': [
    async (s) =>
      (await s.create('Secret', 'token', { stringData: { '.npmrc': 'hunter2' } })) &&
      withLog(
        s,
        stepLog('cat /opt/token/npmrc', 'cat: /opt/token/npmrc: No such file or directory'),
        undefined,
        VOLUME,
      ),
    [`error shop-1 file-missing ${VOLUMES}`],
    /Did you mean \\".npmrc/,
  ],
  'a failed postCommit': [
    (s) =>
      withLog(s, stepLog('rake test', 'odd'), failed('DockerBuildFailed'), { postCommit: { args: ['rake', 'test'] } }),
    ['error shop-1 post-commit-failed spec.postCommit'],
  ],
  'a push Secret for another registry': [
    async (s) => (await loginFor(s, 'docker.io')) && withLog(s, pushLog('unauthorized'), PUSH_FAILED, PUSH),
    ['error shop-1 push-failed spec.output.pushSecret'],
    /no login for \\"quay.io\\", only for \\"docker.io/,
  ],
  'the same before the push': [
    async (s) => (await loginFor(s, 'docker.io')) && s.build({ phase: 'Running' }, PUSH),
    ['warning shop-1 push-login-missing spec.output.pushSecret'],
  ],
  'a push Secret for the right registry': [
    async (s) => (await loginFor(s, 'https://quay.io/v1/')) && s.build({ phase: 'Running' }, PUSH),
    [],
  ],
  'a missing push Secret, of which the status and the node speak too': [
    (s) =>
      withPod(s, { ...PENDING, reason: 'MissingPushSecret' }, PUSH, PENDING, [
        'FailedMount',
        'MountVolume.SetUp failed for volume "push-push" : secret "push" not found',
      ]),
    ['error shop-1 object-missing spec.output.pushSecret.name'],
  ],
  'a quota whose event has expired': [
    async (s) =>
      (await s.createCore('resourcequotas', quota({ 'limits.memory': '9Gi' }, { 'limits.memory': '2Gi' }))) &&
      s.build({ ...NEW, reason: 'CannotCreateBuildPod', message: 'Failed creating build pod.' }, MEMORY),
    ['error shop-1 quota spec.resources'],
    /\\"team\\" has no room.*9Gi of limits.memory, and 2Gi/,
  ],
  'a quota with room is not blamed': [
    async (s) =>
      (await s.createCore('resourcequotas', quota({ 'limits.memory': '9Gi' }, { 'limits.memory': '1Gi' }))) &&
      s.build({ ...NEW, reason: 'CannotCreateBuildPod', message: 'Failed creating build pod.' }, MEMORY),
    ['error shop-1 pod-refused'],
  ],
  'a blocker that has run for long': [
    async (s) =>
      (await s.build({ phase: 'Running', startTimestamp: new Date(Date.now() - 3.5 * 3600_000) })) &&
      s.build(NEW, {}, { number: 2 }),
    ['error shop-2 earlier-build spec.runPolicy'],
    /has been Running for 3 hours/,
  ],
  ...Object.fromEntries(
    ['OutOfmemory', 'Terminated', 'NodeShutdown'].map((reason) => [
      `a node's fault: ${reason}`,
      [
        (s) =>
          withPod(s, failed('GenericBuildFailed'), {}, ended({ exitCode: 137 }, { reason, message: 'its own words' })),
        ['error shop-1 node-failed'],
        /"evidence":"its own words"/,
      ],
    ]),
  ),
  'a log that the kubelet has lost': [
    (s) => withLog(s, 'unable to retrieve container logs for cri-o://0a1b', KEPT),
    ['error shop-1 download-refused'],
    /^(?!.*unable to retrieve).*npm error code E401/,
  ],
  "a pod with no owner is not the Build's": [
    async (s) => {
      const build = await s.build(NEW)
      await s.pod({ ...build, metadata: { name: 'shop-1' } }, ended({ exitCode: 1 }))
      return build
    },
    [],
  ],
  'a Build with no number in a serial queue': [
    async (s) =>
      (await s.create(
        'Build',
        'by-hand',
        { spec: buildConfig().spec, status: NEW },
        { labels: { 'openshift.io/build-config.name': 'shop' } },
      )) && s.build(NEW),
    ['error shop-1 build-number-missing'],
    /oc delete build by-hand/,
  ],
  'SerialLatestOnly, which does not wait for a Pending Build': [
    async (s) => (await s.build(PENDING)) && s.build(NEW, {}, { number: 2, policy: 'SerialLatestOnly' }),
    [],
  ],
  'SerialLatestOnly, which waits for a Running one': [
    async (s) => (await s.build({ phase: 'Running' })) && s.build(NEW, {}, { number: 2, policy: 'SerialLatestOnly' }),
    ['error shop-2 earlier-build spec.runPolicy'],
  ],
  'a cancelled Build': [(s) => s.build({ phase: 'Cancelled' }), ['warning shop-1 cancelled']],
  'a pipeline with no Jenkins': [
    (s) => s.build(NEW, { strategy: { jenkinsPipelineStrategy: {} } }),
    expect.arrayContaining(['error shop-1 jenkins-awaited spec.strategy']),
  ],
  'a paused BuildConfig': [
    (s) => s.config({}, { annotations: { 'openshift.io/build-config.paused': 'true' } }),
    ['error shop paused metadata.annotations["openshift.io/build-config.paused"]'],
  ],
  'a BuildConfig with no trigger': [
    (s) => s.config(),
    ['warning shop not-started spec.triggers'],
    /oc start-build shop/,
  ],
  'a trigger that failed': [
    async (s) => {
      const config = await s.config()
      await s.event(config, 'BuildConfigTriggerFailed', 'build strategy Docker is not allowed')
      return config
    },
    ['error shop start-failed'],
  ],
  'a trigger that failed before the latest Build, or for a namesake': [
    async (s) => {
      const config = await s.config()
      await s.build({ phase: 'Complete' })
      await s.event(config, 'BuildConfigTriggerFailed', 'long ago', new Date(1000))
      await s.event({ ...config, metadata: { name: 'shop', uid: 'other' } }, 'BuildConfigTriggerFailed', 'not ours')
      return config
    },
    [],
  ],
  'a complete Build whose Secret is gone': [(s) => s.build({ phase: 'Complete' }, VOLUME), []],
}

test.each(Object.entries(STORIES))('%s', async (_, [tell, expected, words = /./]) => {
  const s = await story()
  const diagnosis = await ask(s, await tell(s))
  expect([brief(diagnosis), diagnosis.unread]).toEqual([expected, []])
  expect(JSON.stringify(diagnosis)).toMatch(words)
  expect(JSON.stringify(diagnosis)).not.toContain('hunter2')
})

test.each([
  ['InvalidImageReference', 'image-not-found'],
  ['MissingPushSecret', 'object-missing'],
  ['CannotCreateBuildPodSpec', 'pod-refused'],
  ['BuildPodExists', 'pod-exists'],
  ['BuildPodDeleted', 'pod-deleted'],
  ['OutOfMemoryKilled', 'out-of-memory'],
  ['FetchImageContentFailed', 'input-image-failed'],
  ['InvalidContextDirectory', 'context-missing'],
  ['ManageDockerfileFailed', 'dockerfile-unread'],
  ['PullBuilderImageFailed', 'pull-failed'],
  ['PushImageToRegistryFailed', 'push-failed'],
  ['PostCommitHookFailed', 'post-commit-failed'],
  ['AssembleUserForbidden', 'assemble-user-forbidden'],
  ['FetchScriptsFailed', 'scripts-unfetched'],
  ['DockerBuildFailed', 'step-failed'],
  ['constructor', 'step-failed'],
])('the reason %s is enough for %s', async (reason, rule) => {
  const s = await story()
  expect((await ask(s, await s.build(failed(reason)), blind)).findings).toMatchObject([{ rule, severity: 'error' }])
})

test.each([
  ['never arrives', SILENT, 'did not arrive'],
  ['breaks off', BROKEN, 'answered 500'],
])('a log that %s does not lose the answer', async (_, log, note) => {
  const s = await story()
  const impatient = new Cluster({ kubeconfig: plane.kubeconfig('developer'), timeout: 3 })
  const diagnosis = await ask(s, await withLog(s, log, KEPT), impatient)
  expect([brief(diagnosis), diagnosis.unread]).toEqual([
    ['error shop-1 download-refused'],
    [expect.stringContaining(note)],
  ])
})

test('a missing Secret is one cause, though two fields name it and a queue waits behind it', async () => {
  const s = await story()
  const spec = docker({ ...VOLUME.strategy.dockerStrategy, ...ENV.strategy.dockerStrategy })
  await s.build(NEW, spec)
  await s.build(NEW, spec, { number: 2 })
  expect(whyText(await ask(s, await s.config(spec)), { width: 100 })).toMatch(/^1 cause\b/m)
})

describe('a webhook', () => {
  async function guarded(name, url) {
    const s = await story({ guard: name })
    const caBundle = base64(readFileSync(join(webhook.certs, 'ca.crt')))
    const rules = [
      { apiGroups: ['build.openshift.io'], apiVersions: ['v1'], resources: ['builds'], operations: ['CREATE'] },
    ]
    const hook = { clientConfig: { url, caBundle }, rules, sideEffects: 'None', admissionReviewVersions: ['v1'] }
    await send('POST', '/apis/admissionregistration.k8s.io/v1/validatingwebhookconfigurations', {
      metadata: { name },
      webhooks: [{ name: 'builds.buildgate.dev', namespaceSelector: { matchLabels: { guard: name } }, ...hook }],
    })
    const build = buildConfig(docker({ volumes: [secretVolume('A', 'a', 'relative')] }), {
      kind: 'Build',
      metadata: { name: 'shop-1' },
    })
    const refusal = await until(() =>
      refusalOf(send('POST', `${BUILDS}/namespaces/${s.namespace}/builds?dryRun=All`, build)),
    )
    const config = await s.config()
    await s.event(
      config,
      'BuildConfigInstantiateFailed',
      `gave up on Build for BuildConfig shop (0) due to fatal error: ${refusal}`,
    )
    return ask(s, config)
  }

  test("that denied the Build is quoted from the event, in the user's fields", async () => {
    const diagnosis = await guarded('denying', `https://127.0.0.1:${webhook.port}/validate`)
    expect(brief(diagnosis)).toEqual(['error shop admission-denied'])
    const [{ message, evidence }] = diagnosis.findings
    expect(message).toContain('oc start-build shop')
    for (const field of ['mounts[0].destinationPath', 'name']) expect(evidence).toContain(`\n- ${VOLUMES}.${field}: `)
  })

  test('that gave no answer is told apart', async () => {
    expect(brief(await guarded('absent', `https://127.0.0.1:${webhook.port}/nothing`))).toEqual([
      'error shop webhook-unreachable',
    ])
  })
})

describe('with fewer rights', () => {
  const missing = {
    ...NEW,
    reason: 'GenericBuildFailed',
    message: 'These resources do not exist: ConfigMaps [a] Secrets [b, token]',
  }

  test("a Secret's absence is known from the status", async () => {
    const s = await story()
    const diagnosis = await ask(s, await s.build(missing, VOLUME), viewer)
    expect(brief(diagnosis)).toEqual([`error shop-1 object-missing ${VOLUMES}.source.secret.secretName`])
    expect(diagnosis.unread).toEqual([
      expect.stringContaining('not allowed to get Secrets'),
      expect.stringContaining('not allowed to list Secrets'),
    ])
  })

  test('each thing that could not be read is named, and none is taken for absent', async () => {
    const s = await story()
    await s.build(NEW, VOLUME)
    const config = await s.create('BuildConfig', 'shop', { spec: buildConfig(VOLUME).spec, status: { lastVersion: 1 } })
    const { build, findings, unread } = await ask(s, config, blind)
    expect([build.name, findings]).toEqual(['shop-1', []])
    expect(unread.map((note) => /^not allowed to (\w+ \w+)/.exec(note)[1]).join()).toBe(
      'get Pods,get Secrets,get ServiceAccounts,list Builds,list ConfigMaps,list Events,list ImageStreams,list Secrets',
    )
  })
})

describe("a failed step's log", () => {
  const LOG = [
    ...Array.from({ length: 30 }, (_, index) => `line ${index}`),
    `mounted plainword ${base64('plainword')} plain\x1b[1mword second-line inner-word`,
    'from env: resolvedword inlineword',
    'clone https://ci:urlword@git.example.com NPM_TOKEN=shapeword',
    '10%\r100% \x1b]0;title\x07\u202e',
    '::error::made up',
    'npm ERR! missing script',
  ].join('\n')

  async function failedStep() {
    const s = await story()
    const stringData = {
      a: 'plainword',
      b: 'first-line\nsecond-line',
      c: `{"auths":{"a":{"auth":"${base64('me:inner-word')}"}}}`,
    }
    await s.create('Secret', 'token', { stringData })
    const env = [ENV.strategy.dockerStrategy.env[0], { name: 'DB_PASS', value: 'inlineword' }]
    const build = await s.build(
      failed('DockerBuildFailed', { message: 'at plainword \x1b[2J' }),
      docker({ env, volumes: [secretVolume('token')] }),
    )
    const resolved = { ...build, spec: docker({ env: [{ name: 'MIRROR', value: 'resolvedword' }] }) }
    await s.pod(build, ended({ exitCode: 1 }), { env: [{ name: 'BUILD', value: JSON.stringify(resolved) }] })
    logs.set(s.namespace, LOG)
    return [s, build]
  }

  test.each(['text', 'json'])('is shown as %s with no secret, and stays text', async (format) => {
    const [s] = await failedStep()
    const { status, stdout, stderr } = await why(s, 'build/shop-1', `--format=${format}`)
    expect([status, stderr]).toEqual([1, ''])
    expect(stdout).toMatch(/docker-build ended with exit code 1.*line 16.*npm ERR! missing script/s)
    expect(stdout).not.toMatch(/word|cGxhaW53b3Jk|second-line|line 15|::error::|(?!\n)\p{Cc}|\u202e/u)
    expect(kubelet.calls.at(-1).path).toBe(`/containerLogs/${s.namespace}/shop-1-build/docker-build`)
  })

  test('comes with a caution for one who may not read the Secrets', async () => {
    const { findings, unread } = await ask(...(await failedStep()), viewer)
    expect(findings[0].log.join()).not.toMatch(/resolvedword|inlineword|urlword|shapeword/)
    expect(unread.at(-1)).toContain('only what looks like a secret is masked')
  })
})

describe('the command', () => {
  test('prints what the manual shows', async () => {
    const s = await story()
    await s.config(VOLUME)
    await s.create('Secret', 'tokne')
    await s.build(NEW, VOLUME)
    await s.build(NEW, VOLUME, { number: 2 })
    const env = { KUBECONFIG: plane.kubeconfig('developer'), COLUMNS: '100' }
    const { status, stdout } = await startBuildgate(['why', 'bc/shop', '-n', s.namespace], { env }).done
    const words = (text) => text.replace(/\s+/g, ' ')
    expect([status, words(readFileSync('docs/why.md', 'utf8'))]).toEqual([
      1,
      expect.stringContaining(words(stdout.replaceAll(s.namespace, 'demo'))),
    ])
  })

  test('exits 0 for a sound build, and 2 for one that is not there', async () => {
    const s = await story()
    await s.config()
    await s.build({ phase: 'Complete' })
    const results = await Promise.all([
      why(s, 'buildconfig', 'shop', '--format=json'),
      why(s, 'bc/shpo'),
      why(s, 'shop'),
    ])
    expect(results.map(({ status }) => status)).toEqual([0, 2, 2])
    expect(JSON.parse(results[0].stdout)).toEqual({
      kind: 'BuildConfig',
      name: 'shop',
      namespace: s.namespace,
      build: { name: 'shop-1', phase: 'Complete' },
      findings: [],
      unread: [],
      summary: { errors: 0, warnings: 0 },
    })
    expect(results[1].stderr).toContain('no BuildConfig shpo; did you mean shop?')
    expect(results[2].stderr).toContain('takes one bc/NAME or build/NAME, not "shop"')
  })
})
