import fc from 'fast-check'
import { expect, test } from 'vitest'
import { FUZZ_TARGETS } from '../../bench/fuzz-targets.js'
import { SEED } from '../support/arbitraries.js'

test.each(Object.entries(FUZZ_TARGETS))('no text crashes the reading of %s', (_, { pieces, parse }) => {
  const piece = fc.oneof(
    { weight: 19, arbitrary: fc.constantFrom(...pieces) },
    fc.string({ unit: 'binary', maxLength: 3 }),
  )
  fc.assert(
    fc.property(fc.array(piece, { size: 'medium' }), (parts) => {
      expect(() => parse(parts.join(''))).not.toThrow()
    }),
    SEED,
  )
})
