// Imports point down the layout in ARCHITECTURE.md, and its lower half is pure.
import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'

const LAYERS = [
  'commands',
  'server',
  'cluster',
  'certs',
  'runner',
  'reports',
  'fixes',
  'repository',
  'manifests',
  'admission',
  'engine',
  'rules',
  'policy',
  'platforms',
  'model',
  'syntax',
  'common',
]

const FILES = readdirSync('src', { recursive: true }).filter(
  (file) => file.endsWith('.ts') && !file.startsWith('generated'),
)
const folderOf = (file) => (file.includes('/') ? file.split('/')[0] : '')
const levelOf = (file) => LAYERS.indexOf(folderOf(file))
const textOf = (file) => readFileSync(join('src', file), 'utf8')
const importsOf = (file) =>
  [...textOf(file).matchAll(/(?:from |import\()'([^']+)'/g)].map(([, name]) =>
    name.startsWith('.') ? join(dirname(file), name) : name,
  )

/** `file -> import`, for each import that `isWrong`. */
const offenders = (files, isWrong) =>
  files.flatMap((file) =>
    importsOf(file)
      .filter((name) => isWrong(name, file))
      .map((name) => `${file} -> ${name}`),
  )

test('every folder has its place in the layout', () =>
  expect(new Set(FILES.map(folderOf))).toEqual(new Set(['', ...LAYERS])))

test('no import points up', () =>
  expect(
    offenders(
      FILES,
      (name, file) =>
        name.endsWith('.js') && !/^(generated|\.\.|@[\w-]+)\//.test(name) && levelOf(name) < levelOf(file),
    ),
  ).toEqual([]))

test('from admission to syntax there is no I/O, no clock and no framework', () => {
  const pure = FILES.filter((file) => levelOf(file) >= LAYERS.indexOf('admission') && folderOf(file) !== 'common')
  const impure = FILES.filter(
    (file) => folderOf(file) === 'common' && /'node:(fs|child_process)'|process\./.test(textOf(file)),
  )
  const isImpure = (name) =>
    /^(node:(?!path$|util$|buffer$|module$)|fastify|pino|@kubernetes)/.test(name) ||
    impure.includes(name.replace(/js$/, 'ts'))
  expect(offenders(pure, isImpure)).toEqual([])
  expect(pure.filter((file) => /Date\.now|new Date\(\)|performance\.now|process\./.test(textOf(file)))).toEqual([])
})

test('no rule imports another', () => {
  const isCause = (file) => file.startsWith('rules/causes/')
  const rules = FILES.filter((file) => file.startsWith('rules/') && file.split('/').length === 3)
  expect(offenders(rules, (name, file) => /^rules\/\w+\//.test(name) && ![name, file].every(isCause))).toEqual([])
})
