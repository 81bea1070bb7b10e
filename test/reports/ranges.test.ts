import { readFileSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { addEdits } from '../../src/fixes/fix-files.js'
import { check } from '../../src/index.js'
import { sarif } from '../../src/reports/sarif.js'
import { text } from '../../src/reports/text.js'
import { buildYaml, checked, repository } from '../support/repositories.js'

const offsetIn = (content, line, column) =>
  content.split('\n', line - 1).reduce((sum, row) => sum + row.length + 1, 0) + column - 1
const spanIn = (content, { startLine, startColumn, endLine, endColumn }) => [
  offsetIn(content, startLine, startColumn),
  offsetIn(content, endLine, endColumn),
]
const inline = (lines) => buildYaml().replace('    git:\n', `    dockerfile: ${lines}\n    git:\n`)
const withOptions = (options) => buildYaml().replace('{type: Docker}', `{dockerStrategy: {${options}}}`)

async function reported(content) {
  const report = await checked({ 'a.yaml': content }, { excerpts: true })
  addEdits(report.findings, {})
  return { report, results: JSON.parse(sarif(report)).runs[0].results }
}

test.each([
  ['a value', buildYaml('  runPolicy: serial # a note\n'), 'serial'],
  ['a quoted value', buildYaml('  runPolicy: "a b"\n'), '"a b"'],
  ['a key', buildYaml('  colour: red\n'), 'colour'],
  ['a word of an inline Dockerfile', inline('|\n      FROM a:1\n      COPY --frm=b c d'), '--frm=b'],
  ['an instruction in quotes', inline('"FROM a:1\\nENV A=b c\\nUSER 1"'), 'ENV A=b c'],
])('the range of %s covers just that', async (_, content, atFault) => {
  const { report, results } = await reported(content)
  expect(content.slice(...spanIn(content, results[0].locations[0].physicalLocation.region))).toBe(atFault)
  expect(text(report)).toContain(` ${'^'.padEnd(atFault.length, '~')}\n`)
})

test.each([
  ['dockerFilePath: ci/a', 'dockerfilePath: ci/a'],
  ['NOCACHE: true', 'noCache: true'],
  [
    'volumes: [{name: a, source: {type: Secret, secret: {secretname: a}}, mounts: [{destinationPath: /a}]}]',
    'volumes: [{name: a, source: {type: Secret, secret: {secretName: a}}, mounts: [{destinationPath: /a}]}]',
  ],
])("%s gets its letter case from SARIF's fix and from --fix alike", async (wrong, right) => {
  const content = withOptions(wrong)
  const { report, results } = await reported(content)
  const [{ deletedRegion, insertedContent }] = results[0].fixes[0].artifactChanges[0].replacements
  const [start, end] = spanIn(content, deletedRegion)
  expect(content.slice(0, start) + insertedContent.text + content.slice(end)).toBe(withOptions(right))
  expect(text(report)).toContain('--fix repairs this.')
  await check([report.root], { fix: true })
  expect(readFileSync(join(report.root, 'a.yaml'), 'utf8')).toBe(withOptions(right))
})

test('a field is not renamed onto one that is set, nor for a mere likeness', async () => {
  const { report, results } = await reported(withOptions('noCache: true, nocache: false, forcePul: true'))
  expect(results.map(({ fixes }) => fixes)).toEqual([undefined, undefined])
  expect(text(report)).not.toContain('--fix')
})

test('--fix says once how many of the reported findings it fixed', async () => {
  // Once it is moved, this volume needs a second repair, for a finding that no report has shown.
  const misplaced = buildYaml(
    '  volumes: [{name: a, source: {secret: {secretName: a}}, mounts: [{destinationPath: /a}]}]\n',
  )
  const root = repository({ 'a.yaml': misplaced, 'b.yaml': withOptions('nocache: true, forcepull: true') })
  const before = await check([root])
  const after = await check([root], { fix: true })
  expect([before.findings.length, after.findings]).toEqual([3, []])
  expect(after.notes.filter((note) => note.includes('fixed'))).toEqual(['fixed 3 findings in 2 files'])
})

test('a baseline follows a file that is moved, and does not cover a copy', async () => {
  const content = buildYaml('  runPolicy: serial\n')
  const root = repository({ 'a.yaml': content, 'k8s/keep': '' })
  const baseline = join(root, 'baseline.json')
  await check([root], { writeBaseline: baseline })
  renameSync(join(root, 'a.yaml'), join(root, 'k8s/b.yaml'))
  expect(await check([root], { baseline })).toMatchObject({ findings: [], stale: [], summary: { baselined: 1 } })
  writeFileSync(join(root, 'c.yaml'), content)
  expect((await check([root], { baseline })).summary).toMatchObject({ errors: 1, baselined: 1 })
})
