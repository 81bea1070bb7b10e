// baseline/baseline.txt was written by the release 9aab5df, on builds that give each form of finding that it had.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { check } from '../../src/index.js'
import { scratch } from '../support/programs.js'

const stored = (name) => readFileSync(join('test/released/baseline', name), 'utf8')

test('every entry of a released baseline still matches its finding', async () => {
  const source = stored('source.jsonl')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
  const root = scratch({
    ...Object.fromEntries(source),
    'builds.json': stored('builds.jsonl'),
    'baseline.json': stored('baseline.txt'),
  })
  const { stale, summary } = await check([join(root, 'builds.json')], {
    sourceRoot: root,
    baseline: join(root, 'baseline.json'),
  })
  expect(stale).toEqual([])
  expect(summary.baselined).toBe(JSON.parse(stored('baseline.txt')).findings.length)
})
