import { expect, test } from 'vitest'
import { NO_PATH } from '../../src/common/path.js'
import { decodeBuild } from '../../src/platforms/index.js'
import { HouseRuleEvaluation } from '../../src/policy/cel/evaluation.js'
import { objectView } from '../../src/policy/cel/object-view.js'
import { Unknowns } from '../../src/policy/cel/unknowns.js'
import { buildConfig, policyOf } from '../support/objects.js'

const OVERRUN = { failure: 'it overruns the cost limit' }
const NOTES = 'object.metadata.annotations'
const annotated = (annotations) => buildConfig({}, { metadata: { name: 'shop', annotations } })

function evaluate(expression, raw, facts = {}, isUnknown = NO_PATH, keys = {}) {
  const { houseRules, settings } = policyOf({ houseRules: [{ id: 'ours', expression, message: 'No.' }], ...keys })
  const inputs = { ...decodeBuild(raw, 'BuildConfig'), namespace: 'demo', volumes: [], images: [], ...facts }
  const evaluation = new HouseRuleEvaluation(inputs, { isUnknown, params: settings.params })
  const { status, failure } = evaluation.result(houseRules[0])
  return { answer: failure ? { failure } : status === 'passed', cost: evaluation.cost }
}

const repeated = (count, body) => `[${Array(count).fill(0)}].all(n, ${body})`

test('the git host is paid for once, by the length of the URL', () => {
  const cost = (reads, length) =>
    evaluate(
      repeated(reads, 'build.gitHost != ""'),
      buildConfig({ source: { git: { uri: `https://a.io/${'a'.repeat(length)}` } } }),
    ).cost
  expect([1, 100].map((reads) => Math.round(cost(reads, 80_000) - cost(reads, 0)))).toEqual([10_000, 10_000])
})

test.each(['name', 'namespace', 'strategy', 'gitHost', 'outputs'])(
  'build.%s is worked out once, whether it is known or not',
  (field) => {
    for (const isUnknown of [false, true]) {
      const questions = (reads) => {
        let count = 0
        const body = `size(build.${field}) >= 0 || true`
        evaluate(repeated(reads, body), buildConfig(), {}, () => ++count > 0 && isUnknown)
        return count
      }
      expect(questions(50)).toBe(questions(1))
    }
  },
)

test('the images are searched for a hidden one once', () => {
  let searches = 0
  const images = { some: () => ++searches < 0 }
  expect(evaluate(repeated(50, '!build.hasHiddenImages'), buildConfig(), { images }).answer).toBe(true)
  expect(searches).toBe(1)
})

test.each([
  ['ranges whose case is folded', `(?i)${'[B-\u{1e942}]'.repeat(10)}`],
  ['the same, with other flags and escapes', `(?smi:${'[B-\\x{1e942}]'.repeat(10)})`],
  ['a repeated group', `(${'a'.repeat(50)}){1000}`],
  ['a group that is repeated from afar', `(${'a'.repeat(50)})\\Q\\E{1,1000}`],
  ['Unicode classes', '\\pL|'.repeat(100)],
])('a pattern from the object with %s is refused before it is compiled', (_, pattern) =>
  // Compiling would end in another failure, at the bracket.
  expect(evaluate(`"a".matches(${NOTES}.a)`, annotated({ a: `${pattern}(` })).answer).toEqual(OVERRUN),
)

test('an ordinary pattern from the object is cheap', () => {
  const { answer, cost } = evaluate(`"Shop-1".matches(${NOTES}.a)`, annotated({ a: '(?i)^[a-z][-a-z0-9]{1,62}$' }))
  expect([answer, cost < 25_000]).toEqual([true, true])
})

test('such a pattern is compiled once in a loop', () => {
  const { answer, cost } = evaluate(repeated(200, `"a-b".matches(${NOTES}.a)`), annotated({ a: '^a(-[a-z]+){1,10}$' }))
  expect([answer, cost < 50_000]).toEqual([true, true])
})

test('a large map reaches the library as a Map, which it need not list on each use, and reads as any other', () => {
  const annotations = Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`k${index}`, 'v']))
  const raw = annotated(annotations)
  const view = objectView({ ...decodeBuild(raw, 'BuildConfig'), namespace: 'demo' }, new Unknowns(NO_PATH))
  expect(view.metadata.annotations).toBeInstanceOf(Map)
  const literal = JSON.stringify(annotations)
  const reads = `has(${NOTES}.k1) && !has(${NOTES}.a) && "k2" in ${NOTES} && ${NOTES}.all(k, ${NOTES}[k] == "v")`
  expect(evaluate(`${reads} && ${NOTES} == ${literal} && ${literal} == ${NOTES}`, raw).answer).toBe(true)
})

test('JSON is paid for by the byte, and its depth is limited', () => {
  const read = (a) => evaluate(`bytes(${NOTES}.a).json().a == "b"`, annotated({ a }))
  expect(read('{"a": "b"}').answer).toBe(true)
  expect(read(`{"a": "b"}${' '.repeat(50_000)}`).cost).toBeGreaterThan(50_000)
  expect(read(`{"a": ${'['.repeat(40)}${']'.repeat(40)}}`).answer).toEqual({
    failure: 'json() got more than 32 levels',
  })
})

test('a variable is paid for once, by the rule that reads it', () => {
  const variables = [{ name: 'length', expression: `size(${NOTES}.a)` }]
  const cost = (expression) =>
    evaluate(expression, annotated({ a: 'a'.repeat(80_000) }), {}, NO_PATH, { variables }).cost
  expect([cost('true'), cost(repeated(50, 'variables.length > 0'))].map((each) => Math.round(each / 10_000))).toEqual([
    0, 1,
  ])
})

test.each(['params.items', 'variables.items'])('loops over %s overrun the limit', (list) => {
  const keys = { params: { items: Array(200).fill(0) }, variables: [{ name: 'items', expression: 'params.items' }] }
  const expression = `${list}.all(a, ${list}.all(b, ${list}.all(c, true)))`
  expect(evaluate(expression, buildConfig(), {}, NO_PATH, keys).answer).toEqual(OVERRUN)
})

test.each([
  ['trim()', ' '],
  ['substring(1)', '😀'],
  ['upperAscii()', 'é'],
])('%s pays for each %j that it handles one by one', (method, character) =>
  expect(evaluate(`${NOTES}.a.${method} != "x"`, annotated({ a: character.repeat(80_000) })).cost).toBeGreaterThan(
    40_000,
  ),
)
