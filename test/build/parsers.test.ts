import fc from 'fast-check'
import { expect, test } from 'vitest'
import { dockerfileImages } from '../../src/build/dockerfile/images.js'
import { normalised, parseReference } from '../../src/build/image-reference.js'
import { wildcard } from '../../src/common/wildcard.js'
import { SEED } from '../support/arbitraries.js'
import { DIGEST } from '../support/objects.js'

const scan = (text, { args = {}, aliases = [], replacesFinal = false } = {}) =>
  dockerfileImages(text, { buildArgs: new Map(Object.entries(args)), aliases: new Set(aliases), replacesFinal })

test.each([
  ['FROM a AS x\nFROM x\nFROM X\nFROM y\nFROM b AS y', {}, ['a', 'X', 'y', 'b']],
  ['\ufeff  from "a:1"\r\nFROM \\\n# note\n\n  b', {}, ['a:1', 'b']],
  ['FROM a\\\nb', {}, ['ab']],
  ['# escape=`\nFROM `\n a\nRUN dir c:\\\nFROM b', {}, ['a', 'b']],
  ['# syntax=x\n# escape=`\nFROM a\nRUN x `\nFROM b', {}, ['a', 'b']],
  ['ARG R=r.io T=1\nARG I=${R}/a:${U:-$T}\nFROM $I${T:+-x}', {}, ['r.io/a:1-x']],
  ['ARG I=a\nFROM $I\nARG I=b\nFROM $I', {}, ['a', 'a']],
  ['ARG I=a\nFROM $I', { args: { I: 'b' } }, ['b']],
  ['FROM a${T}', { args: { T: ':2' } }, ['a', 'a:2']],
  ["FROM '$A'", {}, ['$A']],
  [
    'ARG I=b\nFROM a\nARG I\nENV J=c\nCOPY --from=$I x y\nCOPY --from=${J} x y\nCOPY --from=$K x y',
    {},
    ['a', 'b', 'c', undefined],
  ],
  ['FROM a AS x\nCOPY --from=0 x y\nCOPY --from=x x y\nCOPY x --from=b', {}, ['a']],
  ['FROM a\nCOPY --from="b" x y\nCOPY --fr"om"=c x y', {}, ['a', 'b', 'c']],
  [
    'FROM a\nRUN --mount=from=b --mount=type=cache,target=/from=x --mount=type=bind,from=c,ro true',
    {},
    ['a', 'b', 'c'],
  ],
  ['FROM a\nARG M=type=bind,from=b\nRUN --mount=$M true', {}, ['a', 'b']],
  ['FROM a\nRUN <<A <<-"B"\nFROM no\nA\nFROM no\n\tB\nFROM b', {}, ['a', 'b']],
  ['FROM a\nRUN echo "x <<EOF"\nRUN ["echo"," <<EOF "]\nFROM b\nEOF', {}, ['a', 'b']],
  ['FROM a\nRUN cat <<EOF\nFROM b', {}, ['a', 'b']],
  ['FROM a AS x\nONBUILD COPY --from=b x y', {}, ['a']],
  ['FROM a AS x\nONBUILD COPY --from=b x y\nFROM x', {}, ['a', 'b']],
  ['FROM a\nFROM b', { replacesFinal: true }, ['a']],
  ['FROM x\nCOPY --from=x a b\nRUN --mount=from=x true', { aliases: ['x'] }, ['x']],
])('%j with %j pulls %j', (text, context, references) => {
  const pulled = scan(text, context).filter(({ use }) => use === 'image' || use === 'prepull')
  expect(pulled.map(({ reference }) => reference)).toEqual(references)
})

test.each([
  ['nginx', 'docker.io/library/nginx'],
  ['localhost:5000/a__b/c--d:V1', 'localhost:5000/a__b/c--d:V1'],
  [`index.docker.io/a:1@${DIGEST}`, `docker.io/library/a:1@${DIGEST}`],
  ...['Team/a', 'a___b', 'a:-x', 'a@sha256:ab', 'ab'.repeat(32), '[::1]/a', 'a'.repeat(250), `${'a'.repeat(200)}!`].map(
    (text) => [text, undefined],
  ),
])('the reference %s is %s', (text, full) => {
  const reference = parseReference(text)
  expect(reference && normalised(reference)).toBe(full)
})

const soup = (...parts) =>
  fc
    .array(
      fc.oneof(
        { weight: 9, arbitrary: fc.constantFrom(...parts) },
        { weight: 1, arbitrary: fc.string({ unit: 'binary', maxLength: 3 }) },
      ),
      { size: 'medium' },
    )
    .map((list) => list.join(''))

test('the Dockerfile scanner never throws, and its spans lie in the text', () => {
  const text = soup(
    '\nFROM ',
    '\nCOPY --from=',
    '\nRUN --mount=',
    'from=',
    '\nARG ',
    '\nENV ',
    '\nONBUILD ',
    ' AS ',
    'a',
    '=',
    '$',
    '${',
    ':-',
    '}',
    '"',
    "'",
    '\\',
    '\n',
    ' <<a',
    '#',
    ',',
  )
  fc.assert(
    fc.property(text, (dockerfile) =>
      scan(dockerfile, { args: { a: 'b' } }).every(
        ({ start, end }) => start >= 0 && start < end && end <= dockerfile.length,
      ),
    ),
    { ...SEED, numRuns: SEED.numRuns * 10 },
  )
})

test('the reference parser never throws, and normalising twice changes nothing', () => {
  fc.assert(
    fc.property(
      fc.array(fc.constantFrom('a', 'B', '.', '/', ':', '-', '_', '1', `@${DIGEST}`, 'docker.io/', '\0', 'é')),
      (parts) => {
        const reference = parseReference(parts.join(''))
        return !reference || normalised(parseReference(normalised(reference))) === normalised(reference)
      },
    ),
    { ...SEED, numRuns: SEED.numRuns * 10 },
  )
})

test('wildcards agree with a regular expression over bytes', () => {
  const text = (...letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 7 })
  const bytes = (value) => Buffer.from(value).toString('latin1')
  fc.assert(
    fc.property(text('a', 'b', 'é', '*', '?'), text('a', 'b', 'é', '/'), (pattern, subject) => {
      const expression = new RegExp(`^${bytes(pattern).replaceAll('?', '.').replaceAll('*', '.*')}$`)
      return wildcard(pattern)(subject) === expression.test(bytes(subject))
    }),
    { ...SEED, numRuns: SEED.numRuns * 10 },
  )
})
