// An error needs certainty: real buildah must fail what gets one, on a Dockerfile of the shape that S2I writes.
// With BUILDGATE_ALL_ROWS=1, the edge cases are built too, and all of it with two versions of buildah.
import { describe, expect, test } from 'vitest'
import { tool } from '../../scripts/tools.js'
import { RULES } from '../../src/rules/index.js'
import { parseDocuments } from '../../src/syntax/parse.js'
import { builderWith } from '../support/builder.js'
import { fileOf } from '../support/examples.js'
import { yaml } from '../support/objects.js'
import { asDockerBuild, SECRET } from '../support/s2i-builder.js'
import { S2I_ROWS } from '../support/s2i-rows.js'

const isFullRun = Boolean(process.env.BUILDGATE_ALL_ROWS)
const builders = ['buildah', ...(isFullRun ? [tool('buildah')] : [])].map((program) => builderWith(program))

/** `outcome` says whether it builds. "leaks" and "clean" also have the image searched. */
async function expectOutcome(item, outcome) {
  const secret = typeof outcome === 'string' ? SECRET : undefined
  const outcomes = await Promise.all(builders.map((build) => build({ ...asDockerBuild(item), secret })))
  expect(outcomes).toEqual(builders.map(() => outcome))
}

const isLeak = (id) => id.startsWith('secret-in-')

// s2i-scripts is left out, since S2I stops there before it starts buildah.
const PROVEN = RULES.filter(
  ({ id, needs, severity }) => needs.includes('s2i') && id !== 's2i-scripts' && (severity === 'error' || isLeak(id)),
)

describe.each(PROVEN)('$id', ({ id, example }) => {
  const objects = parseDocuments(example.beside ?? '').flatMap(({ value }) => value ?? [])
  const data = Object.fromEntries(objects.map(({ metadata, stringData }) => [metadata.name, stringData]))
  const itemOf = (text) => ({ spec: yaml(fileOf(example.of, text)).spec, files: example.files, data })
  const [wrong, right] = isLeak(id) ? ['leaks', 'clean'] : [false, true]
  test(`its wrong example ${wrong || 'fails'}`, () => expectOutcome(itemOf(example.wrong), wrong))
  test('its right example builds', () => expectOutcome(itemOf(example.right), right))
})

for (const item of isFullRun ? S2I_ROWS.filter((row) => 'builds' in row) : [])
  test(item.title, () => expectOutcome(item, item.builds && (item.rules.some(isLeak) ? 'leaks' : 'clean')))
