import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { text } from '../../src/reports/text.js'
import { columnsOf, wrap } from '../../src/reports/wrap.js'
import { SEED } from '../support/arbitraries.js'
import { buildConfig, inlineBuild, secretVolume, withVolumes } from '../support/objects.js'
import { buildgate, checkText, must, scratch } from '../support/programs.js'

const COMMANDS = ['##[error]x', '::error::x', '::add-mask::x', '##vso[task.complete]', '##teamcity[buildStop]']
const OBEYED = /##\w*\[|^\s*::|::(error|add-mask)/m

test('wrapping keeps every letter, fits the width, and starts no line with a command', () => {
  const piece = fc.constantFrom('a', 'word', 'a.b/c', 'x'.repeat(50), ' ', '  ', ':', '::', '#', '[', '日本')
  fc.assert(
    fc.property(fc.array(piece, { size: 'medium' }), fc.integer({ min: 20, max: 60 }), (pieces, width) => {
      const lines = wrap(pieces.join(''), width, '  ')
      const letters = (all) => all.join('').replaceAll(' ', '').replaceAll('\\u003a', ':').replaceAll('\\u0023', '#')
      expect(letters(lines)).toBe(letters(pieces))
      expect(lines.join('\n')).not.toMatch(OBEYED)
      expect(Math.max(...lines.map(columnsOf))).toBeLessThanOrEqual(width)
    }),
    SEED,
  )
})

describe("a user's text commands no CI server", () => {
  const value = COMMANDS.join(' ')
  const files = ['::error::a.json', '##[error].json']
  const cwd = scratch({
    [files[0]]: buildConfig({ runPolicy: value, [value]: 1 }, { metadata: { name: value } }),
    [files[1]]: inlineBuild(`FROM a:1\nARG A\nRUN echo ${value}`, { buildArgs: [{ name: 'A', value }] }),
    'mount.txt': withVolumes(secretVolume('a', 'a', `/${COMMANDS[0]}`)),
  })
  const run = (...args) => buildgate(args, { cwd, env: { ...process.env, COLUMNS: '30' } })

  test.each([
    ...['text', 'json', 'sarif', 'junit', 'gitlab'].map((format) => ['check', `--format=${format}`]),
    ['check', value],
    ['plan', '.', 'mount.txt'],
  ])('in %s %s', (...args) => {
    const { stdout, stderr } = run(...args)
    expect(stdout + stderr).toContain('[error]')
    expect(stdout + stderr).not.toMatch(OBEYED)
  })

  test('nor through a mounts.conf, which has no escapes', () =>
    expect(run('plan', 'mount.txt', '--mounts-conf')).toMatchObject({ status: 2, stdout: '' }))

  test('while JSON and the shell still get the very text', () => {
    expect(JSON.parse(run('check', '--format=json').stdout).findings.at(-1)).toMatchObject({
      file: files[0],
      name: value,
    })
    const [{ command }] = JSON.parse(run('plan', files[1], '--format=json').stdout).builds
    expect(must('sh', ['-c', `buildah() { cat; printf '\\0%s' "$@"; }; ${command}`]).split('\0')).toEqual(
      expect.arrayContaining([
        `FROM a:1\nARG A\nRUN echo ${value}\nLABEL "io.openshift.build.name"="shop"\n`,
        `A=${value}`,
      ]),
    )
  })
})

test('a caret stays under its value when the line is cut', () => {
  const report = checkText(JSON.stringify(buildConfig({ runPolicy: 'Wrong', serviceAccount: 'a'.repeat(60) })), {
    excerpts: true,
  })
  const lines = text(report, { width: 40 }).split('\n')
  const caret = lines.findIndex((line) => line.includes('^'))
  expect(lines[caret - 1].slice(lines[caret].indexOf('^'))).toMatch(/^"Wrong".*\.\.\.$/)
})

test('different warnings of one rule are not folded, and one reason for skipping is', () => {
  const report = checkText(JSON.stringify(buildConfig({ one: 1, two: 2, three: 3, four: 4 })))
  const output = text({ ...report, skipped: [...'abcdef'].map((file) => ({ file, reason: 'a cause' })) })
  expect(output.match(/ warning unknown-field/g)).toHaveLength(4)
  expect(output).toContain('\nskipped 6 files (a, b, c, d, e, and 1 more): a cause\n')
})

describe('many findings', () => {
  const old = (name) => buildConfig({}, { apiVersion: 'v1', metadata: { name } })
  const cwd = scratch({
    ...Object.fromEntries([...'abcdefgh'].map((name) => [`${name}.json`, old(name)])),
    'i.yaml': `# {{- if .Values.build }}\n${JSON.stringify(old('i'))}`,
    'v.txt': withVolumes(secretVolume('a')),
    'z.json': buildConfig({ runPolicy: 'x' }),
  })
  const shown = (...flags) => buildgate(['check', ...flags], { cwd }).stdout
  const headings = (output) => output.match(/^\S+ (error|warning) \S+$/gm).map((line) => line.replace(/:\S+/, ''))

  test('come errors first, with repeats folded, and end with counts', () => {
    const output = shown()
    expect(headings(output)).toEqual(['z.json error run-policy', 'a.json warning api-version'])
    expect(output).toMatch(/The same in 8 more places.*\n {4}b.json:2:17 BuildConfig b\n(.*\n){4} {4}and 3 more\n/)
    expect(output.split('\n\n').at(-1)).toBe(`1 error     run-policy
9 warnings  api-version
--fix would repair 8 findings: 8 api-version
10 builds in 10 files: 1 error, 9 warnings
`)
  })

  test('are all shown under --no-fold', () => expect(headings(shown('--no-fold'))).toHaveLength(10))

  test('are only counted under --quiet, but for errors', () => {
    const { stdout, status } = buildgate(['check', '--quiet', '--max-warnings=0', 'a.json'], { cwd })
    expect([stdout, status]).toEqual(['source not read for 1 build\n\n1 build in 1 file: 0 errors, 1 warning\n', 1])
    expect(JSON.parse(shown('--quiet', '--format=json')).findings).toMatchObject([{ rule: 'run-policy' }])
  })

  test.each([['check'], ['rules'], ['plan', 'v.txt']])('%s fits the terminal', (...args) => {
    const { stdout } = buildgate(args, { cwd, env: { ...process.env, COLUMNS: '50' } })
    const widths = stdout.split('\n').map((line) => (line.startsWith('buildah') ? 0 : line.length))
    expect(Math.max(...widths)).toSatisfy((widest) => widest > 40 && widest <= 50)
  })
})
