import fc from 'fast-check'
import { expect, test } from 'vitest'
import { wildcard } from '../../src/common/wildcard.js'
import { normalised, parseReference } from '../../src/model/image-reference.js'
import { SEED } from '../support/arbitraries.js'
import { DIGEST } from '../support/objects.js'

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
