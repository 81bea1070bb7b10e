import { join } from 'node:path'
import { expect, test } from 'vitest'
import { check, loadPolicy } from '../../src/index.js'
import { buildgate, scratch } from '../support/programs.js'
import { buildYaml, repository } from '../support/repositories.js'

const outside = scratch({ 'ci.env': 'PIN=Plum Tree\nUNUSED_PLUM=1\n', 'values.yaml': 'a: *plum\n' })
const policyWith = (section) => ({ apiVersion: 'buildgate.dev/v1', kind: 'Policy', check: section })
const manifest = buildYaml('  runPolicy: ${PIN}\n  nodeSelector: {"${PIN}": a}\n  foo: 1\n', '"${PIN}"')

function checkWith(section, files = {}) {
  const root = repository({ 'a.yaml': manifest, 'buildgate.yaml': policyWith(section), ...files })
  return check([root], { policy: loadPolicy(join(root, 'buildgate.yaml')).policy })
}

test('the values of a file outside the checkout decide the verdict, and are not shown', async () => {
  const hidden = await checkWith({ paramFiles: [join(outside, 'ci.env')] })
  const shown = await checkWith({ paramFiles: ['ci.env'] }, { 'ci.env': 'PIN=Plum Tree' })
  const verdicts = ({ findings }) => findings.map(({ line, rule, severity }) => [line, rule, severity])
  expect([verdicts(hidden), hidden.summary.errors]).toEqual([verdicts(shown), 3])
  expect(JSON.stringify(shown)).toMatch(/plum/i)
  expect(JSON.stringify(hidden)).not.toMatch(/plum/i)
  expect(hidden.findings.at(-1).message).toBe(shown.findings.at(-1).message)
})

test('a syntax error does not quote such a file', () =>
  expect(checkWith({ values: [join(outside, 'values.yaml')] })).rejects.toThrow(/^(?!.*plum).*not valid YAML/))

test('plan does not show them', () => {
  const policy = policyWith({ paramFiles: [join(scratch({ e: 'PIN=plum' }), 'e')] })
  const cwd = repository({ 'a.yaml': buildYaml('', '"${PIN}"'), 'buildgate.yaml': policy })
  const { stdout, stderr } = buildgate(['plan', 'a.yaml', '--format=json'], { cwd })
  expect([JSON.parse(stdout).builds.length, /plum/.test(stdout + stderr)]).toEqual([1, false])
})

test.each([
  ['sourceRoot', (folder) => folder],
  ['sources', (folder) => ({ 'https://git.example.com/team/other.git': folder })],
])("a file that the policy's %s makes a Dockerfile is judged, and not shown", (key, naming) => {
  const policy = policyWith({ [key]: naming(scratch({ Dockerfile: 'FROM scratch\nplum tree\n' })) })
  const { status, stdout, stderr } = buildgate(['check'], {
    cwd: repository({ 'a.yaml': buildYaml(), 'buildgate.yaml': policy }),
  })
  expect([status, /plum/i.test(stdout + stderr), stdout.includes('dockerfile-instruction')]).toEqual([1, false, true])
})
