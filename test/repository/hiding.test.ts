// A checked repository can neither hide a build nor reach outside itself.
import { readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { runCheck } from '../../src/commands/check-and-repair.js'
import { findPolicyFile } from '../../src/repository/find-policy.js'
import { ignoreMatcher } from '../../src/repository/globs.js'
import { loadPolicy } from '../../src/repository/load-policy.js'
import { policyFile } from '../support/objects.js'
import { must, scratch } from '../support/programs.js'
import { buildYaml, checked, indented, repository } from '../support/repositories.js'

afterEach(() => void vi.unstubAllEnvs())

const BAD = buildYaml('  runPolicy: x\n')
const rulesOf = ({ findings }) => findings.map(({ rule }) => rule)
const filesIn = ({ places }) => places.map((place) => place.split(':')[0])

describe('every spelling that kubectl reads', () => {
  const spelt = (spell) => BAD.replace(/BuildConfig|build\.openshift\.io\/v1|Docker/g, spell)
  const escaped = (prefix) => (word) => `"\\${prefix}${word.charCodeAt(0).toString(16)}${word.slice(1)}"`
  const base64 = (tag) => (word) => `${tag} ${btoa(word)}`
  const item = `\n- ${indented(BAD, 2).trimStart()}`
  test.each([
    ['\\x', spelt(escaped('x'))],
    ['\\u', spelt(escaped('u00'))],
    ['\\U', spelt(escaped('U000000'))],
    ['a broken line', spelt((word) => `"${word.slice(0, 2)}\\\n      ${word.slice(2)}"`)],
    ['!!binary', spelt(base64('!!binary'))],
    ['the tag in full', spelt(base64('!<tag:yaml.org,2002:binary>'))],
    ['a handle for the tag', `%TAG !e! tag:yaml.org,2002:bin\n---\n${spelt(base64('!e!ary'))}`.replaceAll('\n', '\r')],
    ['items of another kind', `apiVersion: v1\nkind: ConfigMap\nitems:${item}`],
    ["items of another product's list", `apiVersion: shipwright.io/v1\nkind: BuildList\nitems:${item}`],
    ['a TemplateInstance', `kind: TemplateInstance\nspec:\n  template:\n    objects:${indented(item, 4)}`],
  ])('%s', async (_, text) => expect(rulesOf(await checked({ 'a.yaml': text }))).toEqual(['run-policy']))

  test('in JSON', async () => {
    const text = String.raw`{"apiVersion": "\u0062uild.openshift.io\/v1", "kind": "\u0042uildConfig", "metadata": {"name": "a"}}`
    expect((await checked({ 'a.json': text })).summary.builds).toBe(1)
  })

  test('before a document that does not parse', async () => {
    expect(rulesOf(await checked({ 'a.yaml': `${spelt(base64('!!binary'))}---\na: b: c` }))).toEqual(['syntax'])
  })
})

describe('what .gitignore lists', () => {
  const tracked = ['a.yaml', 'node_modules/a/a.yaml', 'out/deep/a.yaml']
  function clone() {
    const files = Object.fromEntries([...tracked, 'out/made.yaml'].map((name) => [name, BAD]))
    const cwd = scratch({ ...files, '.gitignore': 'a.yaml\nout/\nnode_modules' })
    must('git', ['init', '-q'], { cwd })
    must('git', ['add', '-f', ...tracked], { cwd })
    return cwd
  }
  test('is read if git tracks it', async () => expect(filesIn(await checked(clone()))).toEqual(tracked))

  test('is read if git cannot be asked', async () => {
    const root = clone()
    vi.stubEnv('PATH', '')
    expect(filesIn(await checked(root))).toEqual(['a.yaml', 'out/deep/a.yaml', 'out/made.yaml'])
  })
})

describe('a link out of the checkout', () => {
  const OLD = BAD.replace('build.openshift.io/v1', 'v1')
  function linked() {
    const outside = scratch({ 'a.yaml': OLD, 'b.json': '{}', 'policy.yaml': policyFile({}) })
    const root = repository({ '.git/kept.yaml': BAD })
    const links = { 'a.yaml': 'a.yaml', 'b.json': 'b.json', 'buildgate.yaml': 'policy.yaml', vendor: '.' }
    for (const [name, target] of Object.entries(links)) symlinkSync(join(outside, target), join(root, name))
    symlinkSync('.git/kept.yaml', join(root, 'git.yaml'))
    return { root, outside }
  }

  test('is skipped, unless it is named', async () => {
    const { root } = linked()
    const { findings, skips } = await checked(root)
    expect([findings, skips]).toEqual([[], Array(5).fill(expect.stringContaining('leads out of the checkout'))])
    for (const path of ['a.yaml', 'vendor']) expect((await checked(root, { paths: [path] })).summary.builds).toBe(1)
  })

  test.each(['.', 'a.yaml', 'vendor', 'vendor/a.yaml'])('is not written through by --fix %s', async (path) => {
    const { root, outside } = linked()
    await runCheck([join(root, path)], { repair: 'fix' })
    expect(readFileSync(join(outside, 'a.yaml'), 'utf8')).toBe(OLD)
    await runCheck([outside], { repair: 'fix' })
    expect(readFileSync(join(outside, 'a.yaml'), 'utf8')).toBe(BAD)
  })

  test.each(['b.json', 'vendor/new.json'])('is refused by --write-baseline %s', async (path) => {
    const { root } = linked()
    await expect(runCheck([root], { writeBaseline: join(root, path) })).rejects.toThrow('leads out of the checkout')
  })

  test('is not taken for the policy', () => {
    const warn = vi.fn()
    expect([findPolicyFile(linked().root, warn), warn.mock.calls.length]).toEqual([undefined, 1])
  })

  test('is not quoted where the policy names it', () => {
    const { root, outside } = linked()
    rmSync(join(root, 'buildgate.yaml'))
    writeFileSync(join(root, 'buildgate.yaml'), policyFile({ images: { sourcePolicy: 'b.json' } }))
    writeFileSync(join(outside, 'b.json'), '{"rules": [{"action": "hunter2", "selector": {"identifier": "a"}}]}')
    expect(() => loadPolicy(join(root, 'buildgate.yaml'))).toThrow(/b\.json:1:\d+: there is a fault here, [^"]*$/)
  })
})

test.each([
  ['*a*a*a*a*a*a*a*a*a*a*a*a*b', `${'a'.repeat(200)}.yaml`, false],
  ['*a*a*a*a*a*a*a*a*a*a*a*a*b', `x/${'a'.repeat(200)}b/c.yaml`, true],
  [`${'{a,aa}'.repeat(40)}b`, 'a'.repeat(70), false],
  ['**/a/**/a/**/a/**/a/**/a/**/a/**/b', `${'a/'.repeat(200)}c`, false],
  ['**/{test,spec}/**/*-[0-9].*', 'app/spec/a-1.yaml', true],
  ['**/{test,spec}/**/*-[0-9].*', '../spec/a-1.yaml', false],
  ['*/*/*/*.yaml', 'a/b/c/d.yaml', true],
  ['*/*/*/*.yaml', 'a/b/d.yaml', false],
  ['c++/*', 'c++/a.yaml', true],
  ['app/!(keep).yaml', 'app/a.yaml', true],
])('the glob %s answers at once (%#)', async (glob, path, expected) => {
  expect((await ignoreMatcher([glob]))(path, '')).toBe(expected)
})
