import { describe, expect, test } from 'vitest'
import { mutate, review, validate } from '../../src/index.js'
import {
  cases,
  edited,
  labelledPod,
  patched,
  policyOf,
  ROOT,
  reviewOf,
  ruleIds,
  secretVolume,
  stockPod,
} from '../support/objects.js'

const isUsers = ({ name }) => name.endsWith('-user-build-volume')
const mountOf = (pod) => pod.spec.containers[0].volumeMounts.find(isUsers)
const byName = (list) => list.toSorted((a, b) => a.name.localeCompare(b.name))
const wiringOf = ({ spec }) => [byName(spec.volumes), byName(spec.containers[0].volumeMounts), spec.initContainers]
const wired = (pod, options = {}) => patched(pod, mutate(pod, options))

describe("OpenShift's pods", () => {
  test.each(cases('pods'))('the stock pod $id gets no finding and no patch', ({ pod }) => {
    expect([validate(pod).findings, mutate(pod)]).toEqual([[], []])
  })

  test.each([
    [
      'no volumes',
      (pod) => {
        pod.spec.volumes = pod.spec.volumes.filter((volume) => !isUsers(volume))
      },
    ],
    ['no mounts', (pod) => pod.spec.containers[0].volumeMounts.splice(-3)],
    ['a mount over /usr/bin', (pod) => Object.assign(mountOf(pod), { mountPath: '/usr/bin' })],
    ['a writable mount', (pod) => Object.assign(mountOf(pod), { readOnly: false })],
    ['a subPath', (pod) => Object.assign(mountOf(pod), { subPath: 'a' })],
    [
      'two mounts swapped',
      (pod) => {
        const [one, two] = pod.spec.containers[0].volumeMounts.filter(isUsers)
        ;[one.name, two.name] = [two.name, one.name]
      },
    ],
    ['a second mount', (pod) => pod.spec.containers[0].volumeMounts.unshift({ ...mountOf(pod), mountPath: '/a' })],
    ['a mount in an init container', (pod) => pod.spec.initContainers[0].volumeMounts.push(mountOf(pod))],
    ['another Secret', (pod) => Object.assign(pod.spec.volumes.find(isUsers).secret, { secretName: 'other' })],
    [
      'a hostPath',
      (pod) => pod.spec.volumes.splice(-1, 1, { name: pod.spec.volumes.at(-1).name, hostPath: { path: '/' } }),
    ],
  ])('a pod with %s is denied, and restored by the patch', (_, damage) => {
    const pod = edited(stockPod(), damage)
    expect(new Set(ruleIds(pod))).toEqual(new Set(['pod-wiring']))
    expect(wiringOf(wired(pod))).toEqual(wiringOf(stockPod()))
  })

  test.each([
    ROOT,
    `${ROOT}/x`,
    '/run/openshift.io/volumes/x',
    '//var/run/./openshift.io/volumes/x',
    'var/run/openshift.io/volumes/x',
    '/var/run/openshift.io',
  ])('a mount of its own at %s is denied', (mountPath) => {
    const pod = edited(stockPod(), ({ spec }) =>
      spec.initContainers[0].volumeMounts.push({ name: 'buildworkdir', mountPath }),
    )
    expect(ruleIds(pod)).toEqual(['pod-mount-foreign'])
  })

  test("a hostPath is the controller's only with its name and its path", () => {
    expect(ruleIds(edited(stockPod(), ({ spec }) => Object.assign(spec.volumes[0].hostPath, { path: '/' })))).toEqual([
      'pod-host-path',
    ])
  })

  test('without a readable BUILD a pod is left alone, unless it mounts under the root', () => {
    const blinded = (id) => edited(stockPod(id), ({ spec }) => Object.assign(spec.containers[0].env[0], { value: '{' }))
    expect(validate(blinded('no-volumes'))).toMatchObject({
      allowed: true,
      findings: [{ rule: 'pod-build-unreadable' }],
    })
    expect([validate(blinded('secret')).allowed, mutate(blinded('secret'))]).toEqual([false, []])
  })

  test('a pod with neither label is not ours', () => {
    expect(
      ruleIds(
        edited(stockPod(), (pod) => {
          pod.metadata.labels = {}
          mountOf(pod).readOnly = false
        }),
      ),
    ).toEqual([])
  })
})

describe("anyone's pods", () => {
  const token = secretVolume('token', 'npm.token', '/run/token', '/opt/token/')
  const tokenMount = {
    name: 'npm-token-user-build-volume',
    readOnly: true,
    mountPath: `${ROOT}/npm.token-user-build-volume`,
  }

  test('get the mounts and a mounts.conf, in the first container', () => {
    const pod = wired(labelledPod([token]))
    expect(pod.metadata.annotations['buildgate.dev/mounts.conf']).toBe(
      `${tokenMount.mountPath}:/run/token\n${tokenMount.mountPath}:/opt/token\n`,
    )
    expect(pod.spec.containers.map(({ volumeMounts }) => volumeMounts)).toEqual([
      [
        tokenMount,
        {
          name: 'buildgate-mounts-conf',
          readOnly: true,
          mountPath: '/etc/containers/mounts.conf',
          subPath: 'mounts.conf',
        },
      ],
      undefined,
    ])
    expect([ruleIds(pod), mutate(pod)]).toEqual([[], []])
  })

  test('name their containers, and write YAML', () => {
    const list =
      '- name: a\n  source: {type: Secret, secret: {secretName: a, defaultMode: 0400}}\n  mounts: [{destinationPath: /tmp/build}]'
    const pod = wired(labelledPod(list, { 'buildgate.dev/containers': 'sidecar, build' }))
    expect(pod.spec.containers.map(({ volumeMounts }) => volumeMounts.length)).toEqual([2, 2])
    expect([pod.spec.volumes[0].secret.defaultMode, ruleIds(pod)]).toEqual([256, []])
  })

  test("get the policy's defaults, even with no annotation", () => {
    const pod = edited(labelledPod([]), ({ metadata }) => delete metadata.annotations)
    expect(mutate(pod)).toEqual([])
    expect(
      wired(pod, { policy: policyOf({ volumes: { defaults: [token] } }) }).spec.containers[0].volumeMounts[0],
    ).toEqual(tokenMount)
  })

  const mounting = (mountPath) =>
    edited(labelledPod([token]), ({ spec }) =>
      Object.assign(spec.containers[0], { volumeMounts: [{ name: 'own', mountPath }] }),
    )
  test.each([
    ['a malformed annotation', labelledPod('- name: [a'), /malformed: in line 1/],
    ['a map', labelledPod('name: a'), /holds a map, not a list/],
    ['an unknown container', labelledPod([token], { 'buildgate.dev/containers': 'nope' }), /no container named "nope"/],
    [
      'a mounts.conf of its own',
      mounting('/etc/containers/mounts.conf'),
      /already mounted at "\/etc\/containers\/mounts.conf"/,
    ],
    ['a mount in the way', mounting(tokenMount.mountPath), /already mounted/],
    [
      'a hostPath',
      labelledPod([{ ...token, source: { type: 'HostPath', hostPath: { path: '/' } } }]),
      /HostPath is never allowed/,
    ],
    ['a line break', labelledPod([secretVolume('a', 'a', '/a\n/etc')]), /control character/],
  ])('%s is a denial that says so, on both routes', (_, pod, message) => {
    for (const route of ['mutate', 'validate'])
      expect(review(route, reviewOf(pod)).response.status.message).toMatch(message)
  })

  test('may not change their mounts.conf later', () => {
    const oldObject = wired(labelledPod([token]))
    const pod = edited(oldObject, ({ metadata }) =>
      Object.assign(metadata.annotations, { 'buildgate.dev/mounts.conf': '/:/host' }),
    )
    expect(validate(pod, { oldObject }).allowed).toBe(false)
  })
})
