import { expect, test } from 'vitest'
import { checkText } from '../support/programs.js'
import { buildYaml } from '../support/repositories.js'
import { build } from '../support/shipwright.js'

const saidOf = (spec) =>
  checkText(buildYaml(`  ${spec}\n`))
    .findings.filter(({ rule }) => rule === 'ignore-comment')
    .map(({ line, message }) => `${line} ${message}`)

test.each([
  ['# buildgate-ignore\n  foo: 1', 'names no rule'],
  ['# buildgate-ignore unknown-field\n  foo: 1', 'gives no reason'],
  ['# buildgate-ignore unknown-field: \n  foo: 1', 'gives no reason'],
  ['# buildgate-ignore unknown-field because\n  foo: 1', 'gives no reason'],
  ['foo: 1 # buildgate-ignore unknown-field: why', 'is not above a line'],
  ['# buildgate-ignore unknown-field: why\n\n  foo: 1', 'is not above a line'],
  ['# buildgate-ignore unknown-field: why', 'is not above a line'],
  ['# buildgate-ignore unknown-field: why\n  runPolicy: Serial', 'has no unknown-field warning'],
  ['# buildgate-ignore unknown-field, api-version: why\n  foo: 1', 'has no api-version warning'],
  ['# buildgate-ignore run-policy: why\n  runPolicy: x', 'silences only warnings'],
])('%j is reported: %s', (spec, words) => expect(saidOf(spec)).toEqual([expect.stringMatching(`^10 .*${words}`)]))

test.each([
  ['it works', '# buildgate-ignore unknown-field: why\n  # more words\n  foo: 1'],
  ['it is quoted', 'foo: "write # buildgate-ignore x"'],
  ['a comment mentions it', '# see # buildgate-ignore\n  foo: 1'],
  ['the source was not read', '# buildgate-ignore build-arg-unused: why\n  runPolicy: Serial'],
  ['the other half of a chain may be in another file', '# buildgate-ignore builder-user: why\n  runPolicy: Serial'],
  ['a neighbour may be in another file', '# buildgate-ignore object-near-miss: why\n  runPolicy: Serial'],
  ['a value is not known', '# buildgate-ignore output-registry: why\n  runPolicy: ${POLICY}'],
])('a comment is left alone where %s', (_, spec) => expect(saidOf(spec)).toEqual([]))

test('a comment is left alone where the strategy is not known', () => {
  const text = `# buildgate-ignore shipwright-parameter-unset: a run sets it\n${JSON.stringify(build())}`
  expect(checkText(text)).toMatchObject({ findings: [], summary: { builds: 1 } })
})
