import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { patternsOf } from '../../src/runner/secrets/lent.js'
import { maskText, StreamMask } from '../../src/runner/secrets/mask.js'
import { Matcher } from '../../src/runner/secrets/matcher.js'
import { SEED } from '../support/arbitraries.js'

const TOKEN = 'Zq81vKd0LwTe5RmXo93HbYc7UaGs'
const base64 = (text) => Buffer.from(text).toString('base64')
const patternsFor = (text) => patternsOf([{ secret: 's', key: 'k', value: Buffer.from(text) }])
const isFound = (secret, text) => maskText(new Matcher(patternsFor(secret).toSearch), text) !== text
const pem = (label) =>
  `-----BEGIN ${label}-----\n${base64(TOKEN.repeat(6)).replace(/.{64}/g, '$&\n')}\n-----END ${label}-----\n`

test('the matcher finds just what indexOf finds', () => {
  const letters = (minLength, maxLength) => fc.string({ unit: fc.constantFrom('a', 'b'), minLength, maxLength })
  const parts = fc.array(fc.tuple(letters(0, 40), fc.nat()), { maxLength: 5 })
  const property = fc.property(fc.array(letters(4, 60), { minLength: 1, maxLength: 4 }), parts, (texts, pieces) => {
    const data = pieces.map(([filler, index]) => filler + texts[index % texts.length]).join('')
    const found = new Set()
    const matcher = new Matcher(texts.map((text) => ({ bytes: Buffer.from(text), mayWrap: false })))
    matcher.find(Buffer.from(data), (_, start, end) => found.add(`${start}-${end}`))
    const expected = texts.flatMap((text) =>
      [...data].flatMap((_, start) => (data.startsWith(text, start) ? `${start}-${start + text.length}` : [])),
    )
    expect(found).toEqual(new Set(expected))
  })
  fc.assert(property, SEED)
})

describe('a stream', () => {
  const secret = `first line of it\r\npassword=pä55 w&rd/+\n${TOKEN}`
  const matcher = new Matcher(patternsFor(secret).toMask)
  const streamed = (chunks) => {
    const mask = new StreamMask(matcher)
    return Buffer.concat([...chunks.map((chunk) => mask.push(chunk)), mask.end()]).toString()
  }

  test('is masked alike wherever its chunks end', () => {
    const wrapped = base64(`${'x'.repeat(31)}${secret}`).replace(/.{76}/g, '$&\n')
    const forms = [secret, TOKEN, wrapped, encodeURIComponent(secret), JSON.stringify(secret)]
    const part = fc.constantFrom(...forms, secret.slice(0, 20), TOKEN.slice(0, 9), 'é text ', '\n', '\r')
    const sizes = fc.array(fc.integer({ min: 1, max: 90 }), { minLength: 1 })
    const property = fc.property(fc.array(part, { maxLength: 6 }), sizes, (parts, lengths) => {
      const text = parts.join(' ')
      const chunks = []
      for (let rest = Buffer.from(text); rest.length > 0; rest = rest.subarray(chunks.at(-1).length))
        chunks.push(rest.subarray(0, lengths[chunks.length % lengths.length]))
      expect(streamed(chunks)).toBe(maskText(matcher, text))
      expect(streamed(chunks)).not.toContain(TOKEN)
    })
    fc.assert(property, SEED)
  })

  test('shows each finished line at once, and a line that never ends in time', () => {
    const mask = new StreamMask(matcher)
    expect(mask.push(Buffer.from(`a ${TOKEN}\nb`)).toString()).toBe('a ***\n')
    expect(mask.push(Buffer.from(`${'.'.repeat(70_000)}${TOKEN.slice(0, 9)}`))).toHaveLength(70_001)
    expect(mask.push(Buffer.from(`${TOKEN.slice(9)}\n`)).toString()).toBe('***\n')
  })
})

test('a value that opens with a long run of zeros is masked', () => {
  const value = Buffer.concat([Buffer.alloc(3000), Buffer.from(TOKEN)])
  const mask = new StreamMask(new Matcher(patternsFor(value).toMask))
  const shown = [
    mask.push(value.subarray(0, 2000)),
    mask.push(value.subarray(2000)),
    mask.push(Buffer.from('\n')),
    mask.end(),
  ]
  expect(Buffer.concat(shown).toString()).toBe('***\n')
})

test('base64 is found at every offset, and wherever a line break falls', () => {
  for (const secret of [TOKEN, 'pa55-w0rd', 'pa55w0r!'])
    for (let lead = 0; lead < 120; lead++)
      for (const line of [/.{64}/g, /.{76}/g]) {
        const text = base64(`${'x'.repeat(lead)}${secret} and more`).replace(line, '$&\n')
        expect(isFound(secret, text), `${secret} ${lead}`).toBe(true)
      }
})

test.each([
  ['an .npmrc', `//r.example.com/:_authToken=npm_${TOKEN}\n`, `Bearer npm_${TOKEN}`],
  [
    'a settings.xml',
    '<server><username>deployer</username><password>blue&amp;green 7</password></server>',
    'blue&green 7',
  ],
  ['a .netrc', 'machine git.example.com login me password tr0ub4dor&3\n', 'tr0ub4dor&3'],
  ['a pip.conf', '[global]\nindex-url = https://me:s3cret%2Fword@pypi.example.com/simple\n', 's3cret/word'],
  [
    'a registry login',
    JSON.stringify({ auths: { 'quay.io': { auth: base64('robot:open sesame 42') } } }),
    'open sesame 42',
  ],
  ['a nuget.config', '<add key="ClearTextPassword" value="winter-is-c0ming" />', 'winter-is-c0ming'],
  ['a private key', pem('PRIVATE KEY'), pem('PRIVATE KEY').replaceAll('\n', ' ')],
])('a token of %s is found on its own', (_, secret, text) => expect(isFound(secret, `= ${text} =`)).toBe(true))

test('the harmless parts of a file are not searched for', () => {
  const harmless =
    'registry=https://registry.example.com/repository/npm-group/\nalways-auth=true\nemail=ci@example.com\n'
  expect(isFound(`${harmless}_authToken=${TOKEN}\n${pem('CERTIFICATE')}`, harmless)).toBe(false)
  expect(isFound(`${pem('CERTIFICATE')}password=an0ther-word`, pem('CERTIFICATE'))).toBe(false)
})

test.each([
  ['admin', 'shorter than 8'],
  ['', 'shorter than 8'],
  ['password123', 'too common'],
  ['postgres\n', 'too common'],
  ['0000000000000000', 'too common'],
  ['https://registry.example.com/npm', 'too common'],
  [pem('CERTIFICATE'), 'only certificates'],
  ['a=b <c>'.repeat(1000), 'too repetitive'],
])('value %# is listed as not searched', (value, reason) =>
  expect(patternsFor(value)).toMatchObject({
    toSearch: [],
    searched: [],
    unsearched: [{ reason: expect.stringContaining(reason) }],
  }),
)
