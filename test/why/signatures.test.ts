import { describe, expect, test } from 'vitest'
import { withoutLogSecrets } from '../../src/common/secrets.js'
import { validate } from '../../src/index.js'
import { matchOf, SIGNATURES } from '../../src/rules/causes/signatures/match.js'
import { volumeLines } from '../../src/rules/causes/volumes.js'
import { CLONED, causeOf, pullLog, pushLog, readLog, stepLog } from '../support/logs.js'
import { buildConfig, cases, yaml } from '../support/objects.js'

const LOG_OF = {
  clone: (lines) => `${CLONED}${lines.startsWith('error: ') ? '' : 'error: '}${lines}\n`,
  pull: pullLog,
  push: pushLog,
  step: (lines) => stepLog('make', lines),
  any: (lines) => CLONED + lines,
}

const examples = SIGNATURES.flatMap((signature) =>
  (signature.during ?? ['any']).map((phase) => [phase, signature.example, signature]),
)

describe('each signature', () => {
  test.each(examples)('is the answer to its example: %s, %s', (phase, example, signature) => {
    const log = LOG_OF[phase](example)
    expect(matchOf(readLog(log))?.signature).toBe(signature)
    const cause = causeOf(log)
    expect(cause.rule).toBe(signature.rule ?? `${phase}-failed`)
    expect(cause.message).not.toMatch(/\{\w*\}| {2}| \.(?: |$)|undefined/)
    expect(withoutLogSecrets(log)).toBe(log)
  })

  test('gives no cause where the build went on to succeed', () => {
    const all = SIGNATURES.map(({ example }) => example).join('\n')
    for (const end of ['Push successful', `COMMIT shop\n--> 0a1b\n${'0a'.repeat(32)}`])
      expect(causeOf(`${CLONED}STEP 2/2: RUN make\n${all}\n${end}\n`)).toBeUndefined()
  })

  test('is not blamed for the failure of a later step, or of a test', () => {
    for (const { example } of SIGNATURES) {
      expect(causeOf(`STEP 1/4: RUN a\n${example}\n${stepLog('make', 'no rule')}`).rule).toBe('step-failed')
      expect(causeOf(stepLog('make', `${example}\nFAIL: test_totals`)).rule).toBe('step-failed')
    }
  })

  test('writes out a volume that the rules accept', () => {
    const volumes = SIGNATURES.flatMap(({ volume }) => volume ?? [])
    expect(volumes.length).toBeGreaterThan(10)
    for (const volume of volumes) {
      const dockerStrategy = yaml(volumeLines(volume).join('\n'))
      expect(dockerStrategy.volumes[0].mounts).toEqual([{ destinationPath: volume.folder }])
      expect(validate(buildConfig({ strategy: { dockerStrategy } })).findings).toEqual([])
    }
  })
})

test.each(cases('tool-output'))('the real output $id gives $rule', ({ log, rule, says }) => {
  expect(causeOf(log)).toMatchObject({ rule, message: expect.stringMatching(says) })
  expect(withoutLogSecrets(log)).toBe(log)
})

test.each([
  ['a warning that the tool got over', 'curl', 'WARNING: Could not resolve host: a.example.com\nbad checksum'],
  ['a line that a retry follows', 'curl', 'curl: (6) Could not resolve host: a\nretrying\nbad checksum'],
  ['an index that pip did without', 'pip', 'WARNING: 401 Error, Credentials not correct\nSuccessfully installed a'],
  ['an early line', 'make', `cat: /etc/a: No such file or directory\n${'compiling\n'.repeat(20)}make: Error 1`],
  ["a failed test's output", 'make', 'FAIL: test_login\nGET https://a/b gave 401 Unauthorized'],
  ["the step's own text", 'echo "no space left on device, x509: " && false', ''],
  ['the notice that UBI always prints', 'dnf update', 'This system is not registered with an entitlement server.'],
])('%s leads to no guess', (_, command, output) => {
  expect(causeOf(stepLog(command, output))).toMatchObject({ rule: 'step-failed', step: { text: `RUN ${command}` } })
})
