// Holds the manual to the product.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { validate } from '../src/index.js'
import { codeBlocks, documented } from './support/docs.js'
import { buildConfig, edited, labelledPod, loadTexts, yaml } from './support/objects.js'
import { buildgate, scratch } from './support/programs.js'

const PAGES = ['README.md', 'CONTRIBUTING.md', 'ARCHITECTURE.md', ...readdirSync('docs').map((name) => `docs/${name}`)]
const blocks = PAGES.flatMap(codeBlocks)

const transcripts = PAGES.flatMap((page) =>
  codeBlocks(page)
    .filter(({ language }) => language === 'console')
    .map(({ text }) => [...text.split(/\n(.*)/s, 2), page === 'README.md' ? { COLUMNS: '100' } : {}]),
)

test.each(transcripts)('%s prints what is shown', (command, output, terminal) => {
  const args = command.replace(/^\$ (buildgate|node dist\/cli.js) /, '').split(' ')
  expect(buildgate(args, { env: { ...process.env, ...terminal } }).stdout).toBe(output)
})

test('the example policies load with no warning', () => {
  const policies = blocks.filter(({ language, text }) => language === 'yaml' && text.includes('kind: Policy\n'))
  const sourcePolicy = documented('docs/image-policy.md', 'CONVERT')
  expect(policies.length).toBeGreaterThan(2)
  expect(policies.flatMap(({ text }) => loadTexts(text, sourcePolicy).warnings)).toEqual([])
})

test("the example pod's annotations lack only their mounts", () => {
  const pod = edited(labelledPod([]), (copy) =>
    Object.assign(copy, yaml(documented('docs/pods.md', 'buildgate.dev/volumes'))),
  )
  expect(new Set(validate(pod).findings.map(({ rule }) => rule))).toEqual(new Set(['pod-wiring']))
})

test("the Tekton step's arguments check its workspace", () => {
  const [{ args }] = yaml(documented('docs/adoption.md', 'workingDir')).steps
  expect(buildgate(args, { cwd: scratch({ 'a.json': buildConfig({ runPolicy: 'x' }) }) }).status).toBe(1)
})

test("CONTRIBUTING.md's rule is the real one", () =>
  expect(documented('CONTRIBUTING.md', 'defineRule')).toBe(readFileSync('src/rules/object/run-policy.ts', 'utf8')))

const anchorsOf = (page) =>
  [...readFileSync(page, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const broken = [...readFileSync(page, 'utf8').matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].filter(
    ([, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page
      return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor))
    },
  )
  expect(broken.map(([link]) => link)).toEqual([])
})
