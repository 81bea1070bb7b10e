import { Header } from 'tar/header'
import { expect, test } from 'vitest'
import { searchArchive } from '../../src/runner/search/image.js'
import { patternsOf } from '../../src/runner/secrets/lent.js'

const TOKEN = 'Zq81vKd0LwTe5RmXo93HbYc7UaGs'
const { toSearch } = patternsOf([{ secret: 's', key: 'k', value: Buffer.from(TOKEN) }])

function tarOf(files) {
  const blocks = Object.entries(files).flatMap(([path, content]) => {
    const bytes = Buffer.from(content)
    const header = new Header({ path, size: bytes.length, type: 'File', mode: 0o644, mtime: new Date(0) })
    header.encode()
    return [header.block, bytes, Buffer.alloc(-bytes.length & 511)]
  })
  return Buffer.concat([...blocks, Buffer.alloc(1024)])
}

function archiveOf(layers, config = {}) {
  const named = layers.map((layer, index) => [`${index}.tar`, Buffer.isBuffer(layer) ? layer : tarOf(layer)])
  const manifest = [{ Config: 'c.json', Layers: named.map(([name]) => name) }]
  return tarOf({
    ...Object.fromEntries(named),
    'c.json': JSON.stringify(config),
    'manifest.json': JSON.stringify(manifest),
  })
}

async function* chunksOf(archive) {
  for (let start = 0; start < archive.length; start += 65_521) yield archive.subarray(start, start + 65_521)
}
const search = (archive) => searchArchive(chunksOf(archive), toSearch)

test('a secret is found wherever it lies in a large file', async () => {
  for (let offset = 2 ** 18 - 50; offset < 2 ** 18 + 800; offset += 23) {
    const { finds } = await search(archiveOf([{ large: `${' '.repeat(offset)}${TOKEN}${' '.repeat(1000)}` }]))
    expect(finds, String(offset)).toMatchObject([{ path: '/large' }])
  }
})

test('two files do not make one secret, and an empty layer is no fault', async () => {
  const halves = { a: TOKEN.slice(0, 14), b: TOKEN.slice(14) }
  expect(await search(archiveOf([halves, {}, Buffer.alloc(0)]))).toMatchObject({ finds: [], layers: 3, files: 2 })
})

test('a find has its layer and its step, in a name, a deleted file or the configuration', async () => {
  const history = [{}, { empty_layer: true, created_by: `ARG A=${TOKEN}` }, {}, {}]
  const layers = [{ 'a/b': TOKEN }, { [`c/${TOKEN}`]: '' }, { '.wh.a': '' }]
  expect((await search(archiveOf(layers, { history, config: { Labels: { a: TOKEN } } }))).finds).toMatchObject([
    { path: '/a/b', layer: 0, entry: 0, isDeleted: true },
    { layer: 1, entry: 2, isDeleted: false },
    { place: 'history', entry: 1 },
    { place: 'config', path: 'config.Labels.a' },
  ])
})

const whole = archiveOf([{ a: 'x'.repeat(5000) }])

test.each([
  ['is cut short', whole.subarray(0, 3000)],
  ['is empty', Buffer.alloc(0)],
  ['has a layer that is no tar', archiveOf([Buffer.alloc(2048, 'x')])],
  ['has a layer that is cut short', archiveOf([tarOf({ a: 'x'.repeat(5000) }).subarray(0, 2048)])],
])('an archive that %s is never called clean', (_, archive) =>
  expect(search(archive)).rejects.toThrow('could not be searched'),
)
