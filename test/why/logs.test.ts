import { describe, expect, test } from 'vitest'
import { withoutLogSecrets } from '../../src/common/secrets.js'
import { KEPT_LINES, LogReader } from '../../src/model/logs/reader.js'
import { CLONED, causeOf, pullLog, pushLog, readLog, snippetOf, stepLog } from '../support/logs.js'
import { cases } from '../support/objects.js'

const LOGS = [...cases('logs'), ...cases('tool-output')].map(({ log }) => log)
const eachLine = (edit) => (log) => log.replace(/[^\n]+/g, edit)

test.each([
  ['CRLF', (log) => log.replaceAll('\n', '\r\n')],
  ['colours', eachLine((line) => `\x1b[1;31m${line}\x1b[0m`)],
  ['timestamps', eachLine((line) => `2026-03-01T10:00:00.123456789+01:00 ${line}`)],
  ['oc --prefix', eachLine((line) => `[pod/shop-1-build/docker-build] 2026-03-01T10:00:00Z ${line}`)],
  ['stern', eachLine((line) => `shop-1-build docker-build ${line}`)],
  ['tkn', eachLine((line) => `[image : build] ${line}`)],
  ["a node's file", eachLine((line) => `2026-03-01T10:00:00.1Z stderr F ${line}`)],
  ['no-break spaces', (log) => log.replaceAll(' ', '\xa0')],
  ['no last line end', (log) => log.trimEnd()],
])('a log with %s reads alike', (_, edit) => {
  const answerTo = (log) => causeOf(log)?.message
  expect(LOGS.map(edit).map(answerTo)).toEqual(LOGS.map(answerTo))
})

test('a log reads alike wherever its pieces end', () => {
  for (const { log } of cases('logs')) {
    const reader = new LogReader()
    for (const character of log) reader.write(character)
    expect(reader.end()).toEqual(readLog(log))
  }
})

test('little is kept of many lines or of a huge one, and the end of each', () => {
  const reader = new LogReader().write('STEP 2/2: RUN make\n')
  for (let count = 0; count < 100; count++) reader.write('compiling\n'.repeat(1000))
  for (let count = 0; count < 100; count++) reader.write('x'.repeat(65536))
  const { lines, step } = reader.write(': the end\n').end()
  expect([lines.length, step.text]).toEqual([KEPT_LINES, 'RUN make'])
  expect(lines.at(-1)).toMatch(/^x{2000}\.\.\.x{1991}: the end$/)
})

const UNTRUSTED = `initializing source docker://registry.example.com/base:1: pinging container registry registry.example.com: Get "https://registry.example.com/v2/": tls: failed to verify certificate: x509: certificate signed by unknown authority`
const LIMITED = `toomanyrequests: You have reached your pull rate limit. You may increase the limit by authenticating and upgrading: https://www.docker.com/increase-rate-limit`
const SOURCE_PULL = `${CLONED}Trying to pull registry.example.com/base:1...\nerror: build error: After retrying 2 times, Pull image still failed due to error: ${UNTRUSTED}`

test.each([
  ["a Source build's pull", SOURCE_PULL, 'pull-failed', /"registry.example.com\/base:1".*CA/],
  ['the same in a snippet', snippetOf(SOURCE_PULL), 'pull-failed', /CA/],
  ['a rate limit in a snippet', snippetOf(pullLog(LIMITED)), 'pull-failed', /rate limit/],
  ['a kill in a snippet', snippetOf(stepLog('a && b '.repeat(30), 'a\nb\nc\nd', 137)), 'out-of-memory', /memory/],
  ['an unknown failure to pull', pullLog('odd'), 'pull-failed', /No known cause/],
  ['an unknown failure to push', pushLog('odd'), 'push-failed', /No known cause/],
  ['an unknown failure after the clone', `${CLONED}error: build error: odd`, 'step-failed', /No known cause/],
  ['the same, in words that git uses too', `${CLONED}error: build error: unexpected EOF`, 'step-failed', /No known/],
  ['a postCommit script', stepLog("/bin/sh -ic 'rake test'", 'odd'), 'post-commit-failed', /rake test/],
  ['a paste of what git said', "fatal: couldn't find remote ref master", 'clone-failed', /"master"/],
  ['a step that is still running', 'STEP 2/2: RUN make\nerror: retry 1', 'log-incomplete', /RUN make/],
  [
    'a push that an older builder calls successful',
    'Pushing image a ...\nSuccessfully pushed a\nWarning: Push failed, retrying in 5s ...',
    'log-incomplete',
    /stops/,
  ],
  ['the end of oc start-build', 'STEP 2/2: RUN make\nerror: the build a/b-1 status is "Failed"', 'step-failed', /make/],
  [
    'a COPY in an older builder',
    'error: build error: error building at STEP "COPY a /": error checking on source /tmp/build/inputs/a under "/tmp/build/inputs": copier: stat: "/a": no such file or directory',
    'file-missing',
    /context has no "a"/,
  ],
  [
    'a paste without the last STEP line',
    stepLog('make', 'odd').replace('RUN make', 'FROM a'),
    'step-failed',
    /RUN make/,
  ],
  ['a step that prints a success', stepLog('make', 'Push successful'), 'step-failed', /RUN make/],
])('%s', (_, log, rule, words) => {
  expect(causeOf(log)).toMatchObject({ rule, message: expect.stringMatching(words) })
})

describe('masking', () => {
  test.each([
    'unable to retrieve auth token: invalid username/password: unauthorized: authentication required',
    'Get "https://auth.example.com/token": net/http: TLS handshake timeout',
    'building at STEP "RUN cat /run/npm/token": exit status 1',
    'building at STEP "RUN cat /run/npm/token": while running runtime: exit status 1',
    'cat: /run/secrets/password: No such file or directory',
    'initializing source docker://image-registry.openshift-image-registry.svc:5000/demo/base@sha256:0a: manifest unknown',
    'remote: HTTP Basic: Access denied',
    'Registry server Password: <<non-empty>>',
  ])('keeps %s', (line) => expect(withoutLogSecrets(line)).toBe(line))

  test.each([
    'fatal: unable to access https://ci:hunter2x@git.example.com/shop.git/',
    'git clone https://hunter2x0123456789abcdef@git.example.com/shop.git',
    'https://ci:12/hunter2x@git.example.com/shop@sha256:0a',
    'password: hunter2x',
    'auth token: hunter2x: unauthorized',
    'ENV "NPM_TOKEN"="hunter2x"',
    '//registry.example.com/:_authToken=hunter2x',
    'npm config set //registry.example.com/:_authToken hunter2x',
    'curl -H "Authorization: Bearer hunter2x" -H "PRIVATE-TOKEN: hunter2x" -u ci:hunter2x',
    'podman login -u ci -p hunter2x',
    'mvn -Drepo.password=hunter2x',
    '<password>hunter2x</password>',
    'machine a login ci password hunter2x',
    'Get "https://cdn.example.com/blob?X-Amz-Signature=hunter2x"',
    '-----BEGIN OPENSSH PRIVATE KEY-----\nhunter2x\n-----END OPENSSH PRIVATE KEY-----',
  ])('hides the secret of %s, wherever it stands', (text) => {
    const logs = [
      stepLog('make', text),
      stepLog(text, 'npm error code E401'),
      pullLog(text),
      `Cloning "a" ...\nerror: ${text}`,
    ]
    for (const { message, log } of logs.map(causeOf)) expect(`${message} ${log}`).not.toContain('hunter2x')
  })

  test('hides a secret that a signature would quote', () => {
    const { message } = causeOf(
      stepLog('make', "npm error code EACCES\nEACCES: permission denied, open 'token=hunter2x'"),
    )
    expect(message).toContain('token=***')
  })
})
