import { Pointer } from 'rfc6902/pointer'
import { expect, test } from 'vitest'
import { analyse } from '../../src/engine/analyse.js'
import { planBuild } from '../../src/engine/plan.js'
import { loadPolicy, mutate, validate } from '../../src/index.js'
import { ACCEPTS, bases, cases, patched, policyOf, verdictOf } from '../support/objects.js'
import { scratch } from '../support/programs.js'

test.each(cases('builds'))('$id is $expect', ({ object, expect: expected, openshift }) => {
  expect(ACCEPTS[expected]).toContain(verdictOf(validate(object)))
  if (!openshift.mounts || expected === 'deny') return
  const mounts = planBuild(analyse({ kind: object.kind, object })).volumes.flatMap(({ mount, destinations }) =>
    destinations.map(({ text }) => `${mount.mountPath}:${text}:ro`),
  )
  expect(mounts.sort()).toEqual(openshift.mounts.toSorted())
})

test.each(Object.entries(bases()))("every edit of the %s base gets OpenShift's verdict", (name, base) => {
  const edits = cases('sweep').filter((item) => item.base === name)
  expect(edits.length).toBeGreaterThan(50)
  expect(
    edits.filter((item) => !ACCEPTS[item.expect].includes(verdictOf(validate(patched(base, item.patch))))),
  ).toEqual([])
})

test.each(cases('policy'))(
  'policy $id is $expect',
  ({ policy, sourcePolicy, included, object, expect: expected, mutated = {} }) => {
    const onDisk = included && scratch({ ...included, 'policy.yaml': policy, 'source-policy.json': sourcePolicy ?? {} })
    const options = {
      policy: onDisk ? loadPolicy(`${onDisk}/policy.yaml`).policy : policyOf(policy, sourcePolicy),
      now: Date.parse('2026-06-01'),
    }
    const result = patched(object, mutate(object, options))
    expect(ACCEPTS[expected]).toContain(verdictOf(validate(result, options)))
    for (const [pointer, value] of Object.entries(mutated)) expect(Pointer.fromJSON(pointer).get(result)).toEqual(value)
    expect(mutate(result, options)).toEqual([])
  },
)
