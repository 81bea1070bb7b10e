import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { readBody } from '../../src/admission/body.js'
import { respond } from '../../src/admission/response.js'
import { decide } from '../../src/admission/review.js'
import { membersAt, spanAt } from '../../src/common/json-spans.js'
import { mutate, review, validate } from '../../src/index.js'
import { MOST_VALUES, OversizedObject } from '../../src/model/limits.js'
import { SEED } from '../support/arbitraries.js'
import {
  buildConfig,
  edited,
  labelledPod,
  patched,
  policyOf,
  reviewOf,
  ruleIds,
  secretVolume,
  stockPod,
  withVolumes,
} from '../support/objects.js'

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))
const crowded = (count) => buildConfig({ strategy: { dockerStrategy: { volumes: times(count, () => ({})) } } })
const finalized = (object) => edited(object, ({ metadata }) => Object.assign(metadata, { finalizers: ['a.io/b'] }))

function answer(object, request, route = 'validate') {
  const read = readBody(JSON.stringify(reviewOf(object, request)))
  return respond(read, decide(route, read, {})).response
}

// The smaller is parsed and then counted; the larger is never parsed.
describe.each([MOST_VALUES, 4 * MOST_VALUES])('a build of %i volumes', (count) => {
  const object = crowded(count)
  test('is refused, naming the limit', () =>
    expect(answer(object).status.message).toMatch(/1 error:\n.* limit of 20000 values/))
  test('passes an update that leaves its spec alone', () =>
    expect(answer(finalized(object), { operation: 'UPDATE', oldObject: object })).toEqual({
      uid: 'a-uid',
      allowed: true,
    }))
  test('is refused an update that changes its spec', () =>
    expect(answer(crowded(count + 1), { operation: 'UPDATE', oldObject: object }).allowed).toBe(false))
  test('can be replaced by a sound one, and not by a doomed one', () => {
    const update = (spec) => answer(buildConfig(spec), { operation: 'UPDATE', oldObject: object }).allowed
    expect([update({}), update({ runPolicy: 'x' })]).toEqual([true, false])
  })
  test('is not patched', () => expect(answer({ ...object, kind: 'Build' }, {}, 'mutate').patch).toBeUndefined())
})

test('an object far beyond the limit is measured, not parsed', () =>
  expect(readBody(JSON.stringify(reviewOf(crowded(200_000), { name: 'shop' })))).toMatchObject({
    object: expect.any(OversizedObject),
    name: 'shop',
  }))

test('a review that is crowded outside its objects is refused, naming the limit', () =>
  expect(() => answer(buildConfig(), { userInfo: { groups: times(200_000, () => 0) } })).toThrow(
    'limit of 60000 values',
  ))

test('a build of a thousand volumes is within the limits', () =>
  expect(ruleIds(withVolumes(...times(1000, (index) => secretVolume(`v${index}`))))).toEqual([]))

test('a denial lists a thousand errors, and counts them all', () => {
  const { message, details } = answer(crowded(2000)).status
  expect([details.causes.length, message]).toEqual([
    1000,
    expect.stringMatching(/4003 errors.*limit of 1000 in one answer$/s),
  ])
})

describe('a pod', () => {
  const withArguments = (pod) =>
    edited(pod, ({ spec }) => Object.assign(spec.containers[0], { args: times(200_000, () => '') }))

  test('that asks for too many mounts is refused at both routes, and not patched', () => {
    const names = times(100, (index) => `c${index}`)
    const pod = labelledPod(
      times(21, (index) => secretVolume(`v${index}`)),
      { 'buildgate.dev/containers': names.join() },
    )
    pod.spec.containers = names.map((name) => ({ name }))
    for (const route of ['validate', 'mutate'])
      expect(answer(pod, {}, route).status.message).toContain('limit of 2000 mounts')
    expect(mutate(pod)).toEqual([])
  })

  test('beyond the limit is refused only if it is a build pod', () => {
    const pod = withArguments(labelledPod([]))
    const unlabelled = edited(pod, ({ metadata }) => delete metadata.labels)
    expect([answer(pod).allowed, answer(unlabelled).allowed]).toEqual([false, true])
  })

  test('cannot hide a changed annotation by growing beyond the limit', () => {
    const oldObject = labelledPod([])
    const object = edited(oldObject, ({ metadata }) =>
      Object.assign(metadata, { finalizers: times(MOST_VALUES, String) }),
    )
    expect(answer(object, { operation: 'UPDATE', oldObject }).allowed).toBe(false)
  })

  test('cannot multiply its annotation with aliases', () => {
    const text = `- &a [${'{},'.repeat(300)}]\n${'- *a\n'.repeat(300)}`
    expect(validate(labelledPod(text)).findings[0].message).toContain('limit of 20000 values')
  })
})

describe('an ephemeral container', () => {
  const declared = labelledPod([secretVolume('token')])
  const oldObject = patched(declared, mutate(declared))
  const add = (...volumeMounts) => {
    const object = edited(oldObject, ({ spec }) =>
      Object.assign(spec, { ephemeralContainers: [{ name: 'debug', volumeMounts }] }),
    )
    return review('validate', reviewOf(object, { operation: 'UPDATE', subResource: 'ephemeralcontainers', oldObject }))
      .response
  }
  test('may be added', () => expect(add({ name: 'cache', mountPath: '/cache' }).allowed).toBe(true))
  test('may not mount under the volume root', () =>
    expect(add({ name: 'cache', mountPath: '/run/openshift.io/volumes/a' }).status.message).toContain(
      'pod-mount-foreign',
    ))
  test('may not mount a build volume', () =>
    expect(add({ name: 'token-user-build-volume', mountPath: '/a' }).status.message).toContain('pod-wiring'))
})

test("the volume policy holds for the Build in a pod's BUILD variable", () => {
  const pod = stockPod()
  const said = (volumes) => validate(pod, { policy: policyOf({ volumes }) }).findings
  expect(said({ deniedSecrets: ['other'] })).toEqual([])
  expect(said({ allowedTypes: ['Secret', 'ConfigMap'] })).toMatchObject([{ rule: 'volume-type-denied' }])
  const { secretName } = pod.spec.volumes.find(
    ({ name, secret }) => secret && name.endsWith('-user-build-volume'),
  ).secret
  expect(said({ deniedSecrets: [secretName] })).toMatchObject([
    {
      rule: 'secret-denied',
      field: 'spec.containers[0].env',
      message: expect.stringContaining('In BUILD, at spec.strategy'),
    },
  ])
})

test('spans agree with JSON.parse on any JSON, and stay inside any other text', () => {
  fc.assert(
    fc.property(fc.dictionary(fc.stringMatching(/^[a-z]+$/), fc.jsonValue()), fc.nat(2), (value, indent) => {
      const text = JSON.stringify(value, null, indent)
      const members = [...membersAt(text, 0)].map(([key, { start, end }]) => [key, JSON.parse(text.slice(start, end))])
      expect(Object.fromEntries(members)).toEqual(JSON.parse(text))
    }),
    SEED,
  )
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'{}[]",:\\ a') }), (text) => {
      for (const { start, values } of [spanAt(text), ...membersAt(text, 0).values()])
        expect(start + values).toBeLessThanOrEqual(text.length)
    }),
    SEED,
  )
})
