// Seeded builds whose Dockerfiles name their images in roundabout ways. Many are valid, and some are nearly so.
import { createHash } from 'node:crypto'

const IN_REGISTRY = Array.from({ length: 8 }, (_, index) => `registry.example/i${index}`)
/** Each is the name of an image too, so that taking one for the other shows. */
const STAGE_NAMES = ['s0', 's1', IN_REGISTRY[0]]
export const IMAGES = [...new Set([...IN_REGISTRY, ...STAGE_NAMES])]
/** The one variable that the images set. No ARG has its name: buildgate cannot see an image's ENV override an ARG. */
export const IMAGE_ENV = `INHERITED=${IN_REGISTRY[7]}`

const VARIABLES = ['A', 'A', 'B', 'B', 'C']
const ODD_SPACES = ['\t', '  ', '\v', '\f', '\r', '\u0085', '\u00a0', '\u2003', '\u3000', '\ufeff']

export function randomBuild(seed) {
  let draws = 0
  const random = () => createHash('sha256').update(`${seed} ${draws++}`).digest().readUInt32BE() / 2 ** 32
  const below = (count) => Math.floor(random() * count)
  const chance = (share) => random() < share
  const pick = (choices) => choices[below(choices.length)]
  const oneOf = (...makers) => pick(makers)()
  const upTo = (most, make) => Array.from({ length: below(most + 1) }, make)
  const variable = () => pick(VARIABLES)
  const image = () => pick(IN_REGISTRY)
  const escapeCharacter = chance(0.06) ? '`' : '\\'

  const substitution = () =>
    oneOf(
      () => `$${variable()}`,
      () => `$${variable()}`,
      () => `\${${variable()}}`,
      () => `\${${variable()}:-${name()}}`,
      () => `\${${variable()}:${pick('++?')}${name()}}`,
      () => `\${${pick(['UNSET', 'INHERITED', 'TARGETVARIANT', 'HTTP_PROXY'])}:-${name()}}`,
    )

  function name() {
    if (chance(0.5)) return substitution()
    return chance(0.75) ? image() : pick([...STAGE_NAMES, '0', '1', '+0', '00'])
  }

  function quoted(text) {
    if (chance(0.75)) return text
    const cut = text.includes('$') ? 0 : below(text.length)
    const [head, tail] = [text.slice(0, cut), text.slice(cut)]
    return head + pick([`"${tail}"`, `"${tail}"`, `'${tail}'`, `\\${tail}`, `""${tail}`, `\\"${tail}\\"`])
  }

  const word = () => quoted(name())
  const pair = () => `${chance(0.05) ? quoted(variable()) : variable()}=${chance(0.05) ? '' : word()}`
  const arg = () => ['ARG', ...[0, ...upTo(2, () => 0)].map(() => (chance(0.3) ? variable() : pair()))]
  const env = () => (chance(0.2) ? ['ENV', variable(), word()] : ['ENV', pair(), ...upTo(1, pair)])
  const copy = () => [
    'COPY',
    ...(chance(0.85)
      ? [`--${quoted('from')}=${word()}`]
      : pick([[`--chown="0 --from=${name()}"`], [`--from=${word()}`, `--from=${word()}`]])),
    '/marker',
    '/copy',
  ]
  const mount = () => `--mount=${quoted(`type=bind,target=/m,from=${name()}`)}`
  const run = () => ['RUN', mount(), '["/bin/true"]']
  const other = () => pick([['LABEL', 'a=b'], ['MAINTAINER', 'a'], ['CMD', 'a'], ['#', 'FROM', image()], []])
  const onbuild = () => ['ONBUILD', ...oneOf(arg, env, copy, copy, run)]
  const instruction = () => oneOf(arg, arg, arg, env, env, copy, copy, copy, run, onbuild, other, other)

  function from(index) {
    if (chance(0.04)) return ['FROM', `--platform="linux ${image()} AS"`, pick(STAGE_NAMES)]
    const base = index > 0 && chance(0.4) ? quoted(pick([...STAGE_NAMES, '0'])) : chance(0.4) ? image() : word()
    const alias = chance(0.8) ? quoted(pick(STAGE_NAMES)) : pick(['$A', '$B', '0', '1'])
    return ['FROM', base, ...(chance(0.6) ? [pick(['AS', 'as']), alias] : [])]
  }

  const continuation = () =>
    `${escapeCharacter}${pick(['', '', ' ', '\t', '\r'])}\n${pick(['', '', '\n', ' # a\n', '\u00a0\n'])}`
  const space = () => (chance(0.92) ? ' ' : chance(0.6) ? ` ${continuation()}` : pick(['', ' ']) + pick(ODD_SPACES))

  function lineOf([keyword = '', ...words]) {
    let line = (chance(0.1) ? keyword.toLowerCase() : keyword) + words.map((text) => space() + text).join('')
    const cut = below(line.length)
    if (chance(0.06)) line = line.slice(0, cut) + continuation() + line.slice(cut)
    if (chance(0.03)) line = pick(ODD_SPACES) + line
    if (chance(words.length === 1 && keyword !== 'FROM' ? 0.12 : 0.03))
      line += pick(['', '\\', ' \\']) + pick(ODD_SPACES)
    return line
  }

  const defaults = ['A', 'B', 'C'].filter(() => chance(0.9)).map((key) => ['ARG', `${key}=${image()}`])
  const stage = (index) => [
    from(index),
    ...(chance(0.6)
      ? [
          ['ARG', 'A'],
          ['ARG', 'B'],
        ]
      : []),
    ...upTo(4, instruction),
  ]
  const stages = Array.from({ length: pick([1, 1, 2, 2, 3]) }, (_, index) => stage(index))
  const lines = [...defaults, ...upTo(2, arg), ...stages.flat()].map(lineOf)
  if (escapeCharacter === '`') lines.unshift(pick(['# escape=`', '\u00a0#ESCAPE = `', '\u0085# escape=`']))

  const setting = () => ({ name: chance(0.9) ? variable() : 'HTTP_PROXY', value: chance(0.8) ? image() : name() })
  const reference = () => ({ kind: 'DockerImage', name: image() })
  return {
    source: {
      dockerfile: lines.join(chance(0.1) ? '\r\n' : '\n'),
      ...(chance(0.15) && { images: [{ from: reference(), as: [pick([...STAGE_NAMES, image(), '$A'])] }] }),
    },
    strategy: {
      dockerStrategy: {
        ...(chance(0.2) && { from: reference() }),
        ...(chance(0.25) && { env: [setting()] }),
        ...(chance(0.25) && { buildArgs: [setting()] }),
      },
    },
    ...(chance(0.05) && { postCommit: { command: run().slice(1) } }),
  }
}
