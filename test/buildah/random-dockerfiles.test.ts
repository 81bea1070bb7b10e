// Compares the images that buildgate resolves with those that buildah reads. DOCKERFILE_SEEDS=1000-1999 runs more seeds.
import { expect, test } from 'vitest'
import { tool } from '../../scripts/tools.js'
import { edited } from '../support/builder-edits.js'
import { imageReaderWith, resolvedImages } from '../support/image-readers.js'
import { randomBuild } from '../support/random-builds.js'

const [first, last] = (process.env.DOCKERFILE_SEEDS ?? '0-11').split('-').map(Number)
const seeds = Array.from({ length: last - first + 1 }, (_, index) => first + index)
const readers = [imageReaderWith('buildah'), imageReaderWith(tool('buildah'))]
let compared = 0

test.each(seeds)(
  'seed %i: each image that buildah reads is resolved, or the build is said to be unresolved',
  async (seed) => {
    const spec = randomBuild(seed)
    const { images, isUnresolved } = resolvedImages(spec)
    const dockerfile = edited(spec.source.dockerfile, spec, true)
    const runs = await Promise.all(readers.map((read) => read(dockerfile, spec.strategy.dockerStrategy.buildArgs)))
    const read = runs.flatMap((run) => run.images)
    const missed = read.filter((image) => !images.includes(image))
    expect(isUnresolved ? [] : missed, JSON.stringify(spec)).toEqual([])
    if (!isUnresolved && read.length > 0 && runs.some(({ isFinished }) => isFinished)) compared++
  },
)

test('enough builds run to their end, with every image resolved, for the comparison to mean something', () =>
  expect(compared).toBeGreaterThan(seeds.length / 6))
