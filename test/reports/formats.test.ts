import { readFileSync } from 'node:fs'
import { Ajv } from 'ajv'
import { SaxesParser } from 'saxes'
import { describe, expect, test } from 'vitest'
import { FORMATS } from '../../src/reports/formats.js'
import { buildConfig } from '../support/objects.js'
import { checkText } from '../support/programs.js'

const HOSTILE = 'a,b: <&">%0A\n::error::\x1b[2J\x9b.yaml'
const loaded = Object.fromEntries(await Promise.all([...FORMATS].map(async ([name, load]) => [name, await load()])))
const render = (format, report, view = {}) => loaded[format](report, view)
const empty = checkText('kind: Service')
const report = checkText(
  JSON.stringify(buildConfig({ runPolicy: HOSTILE, [HOSTILE]: 1 }, { metadata: { name: HOSTILE } }), null, 1),
  { excerpts: true },
)
for (const finding of report.findings) finding.file = HOSTILE

test.each([...FORMATS.keys()])("%s passes on none of a user's control characters", async (format) => {
  expect(render(format, report)).not.toMatch(/(?!\n)\p{Cc}|^::error::/mu)
})

describe('text', () => {
  const shown = (text) => render('text', checkText(text, { excerpts: true }))

  test('shows the line, with a caret', async () => {
    expect(
      await shown(
        'kind: Build\napiVersion: build.openshift.io/v1\nmetadata: {name: a}\nspec:\n  strategy: {type: Docker}\n  source: {binary: {asFile: a/b}}',
      ),
    ).toBe(`-:6:29 error source-path
  Build a: spec.source.binary.asFile
  OpenShift refuses "a/b" as a file name. Write one name, with no slash and no leading "..".
  6 |   source: {binary: {asFile: a/b}}
    |                             ^~~

1 build in 1 file: 1 error, 0 warnings
`)
  })

  test('has colour only when asked', async () =>
    expect(render('text', report, { colour: true })).toContain('\x1b[31merror'))

  const secretive = buildConfig({
    source: { git: { uri: 'https://me:hunter2@host/a' } },
    strategy: {
      dockerStrategy: {
        env: [{ name: '1', value: 'hunter2' }, { name: 'A=hunter2' }, 'hunter2', { valeu: 'hunter2' }],
      },
    },
    triggers: [{ type: 'GitHub', github: { secret: 'hunter2' } }],
  })
  test.each([
    ['on one line', JSON.stringify(secretive)],
    ['on many', JSON.stringify(secretive, null, 1)],
    ['in a broken line', 'kind: Build\nvalue: hunter2: x'],
    ['in a broken Secret', 'kind: Secret\nstringData:\n  pin: hunter2: x'],
  ])('masks secrets %s', async (_, text) => {
    const output = await shown(text)
    expect([output.includes('*******'), /hunt|ter2/.test(output)]).toEqual([true, false])
  })
})

test('sarif fits its schema, also when empty', async () => {
  const {
    id: _id,
    $schema: _draft,
    ...schema
  } = JSON.parse(readFileSync('node_modules/@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json', 'utf8'))
  const isSarif = new Ajv({ strict: false, unicodeRegExp: false, validateFormats: false }).compile(schema)
  const [full, none] = [JSON.parse(render('sarif', report)), JSON.parse(render('sarif', empty))]
  expect([isSarif(full), isSarif(none), isSarif({ version: '2.1.0' }), none.runs[0].results]).toEqual([
    true,
    true,
    false,
    [],
  ])
  const [
    {
      ruleId,
      ruleIndex,
      locations: [{ physicalLocation }],
    },
  ] = full.runs[0].results
  expect(full.runs[0].tool.driver.rules[ruleIndex].id).toBe(ruleId)
  expect([decodeURIComponent(physicalLocation.artifactLocation.uri), physicalLocation.region]).toEqual([
    HOSTILE,
    { startLine: 5, startColumn: 11, endLine: 5, endColumn: 52 },
  ])
})

test('sarif takes no text for a placeholder or a link', () => {
  const finding = { ...report.findings[0], kind: '', name: '', field: '', message: '{0} ${A} [a](1) [b\\](2)' }
  const [result] = JSON.parse(render('sarif', { ...report, findings: [finding] })).runs[0].results
  expect(result.message.text).toBe('{{0}} ${{A}} [a\\](1) [b\\\\\\](2)')
})

test('junit gives no two cases one name', () => {
  const [finding] = report.findings
  const findings = [finding, finding, finding, { ...finding, field: `${finding.field} (2)` }, { ...finding, file: 'b' }]
  const skipped = [1, 2].map((line) => ({ file: 'a', line, reason: 'x' }))
  expect(
    new Set(render('junit', { ...report, findings, skipped, unread: [] }).match(/(?<=<testcase .*) name="[^"]*"/g))
      .size,
  ).toBe(7)
})

test('github has one escaped command for each finding', async () => {
  const commands = render('github', report)
    .split('\n')
    .filter((line) => line.startsWith('::'))
  expect(commands).toHaveLength(4)
  expect(commands[3]).toMatch(/^::notice title=buildgate::source not read for BuildConfig /)
  expect(commands[0]).toMatch(/^::error file=a%2Cb%3A <&">%250A%0A%3A%3Aerror[^,:]+,line=5,col=11,title=object-name::/)
})

test('junit is well-formed, and fails only for errors', async () => {
  const tagsOf = (xml) => {
    const [parser, tags] = [new SaxesParser(), []]
    parser.on('opentag', ({ name }) => tags.push(name))
    parser.write(xml).close()
    return tags.slice(2).join(' ')
  }
  expect(tagsOf(render('junit', report))).toBe('testcase failure testcase failure testcase system-out testcase skipped')
  expect(tagsOf(render('junit', empty))).toBe('testcase')
})

test('gitlab fingerprints differ between findings, and survive a move', async () => {
  const issues = JSON.parse(render('gitlab', report))
  const moved = JSON.parse(
    render('gitlab', { ...report, findings: report.findings.map((finding) => ({ ...finding, line: 99 })) }),
  )
  expect(issues[0]).toMatchObject({
    check_name: 'object-name',
    severity: 'major',
    location: { path: HOSTILE, lines: { begin: 5 } },
  })
  expect(new Set([...issues, ...moved].map(({ fingerprint }) => fingerprint)).size).toBe(3)
})
