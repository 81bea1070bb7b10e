// Each row is a way in which buildah comes to read an image.
import { expect, test } from 'vitest'
import { mutate, validate } from '../../src/index.js'
import { imageUses } from '../../src/model/image-uses.js'
import { sourcesOf } from '../../src/model/sources.js'
import { decodeBuild } from '../../src/platforms/index.js'
import { inlineBuild, patched, policyOf } from '../support/objects.js'

const pairs = (values = {}) =>
  Object.entries(values).map(([name, value]) =>
    value ? { name, value } : { name, valueFrom: { configMapKeyRef: { name: 'a', key: 'b' } } },
  )

function buildOf(text, { args, env, aliases, replacesFinal, hook, source, dockerfilePath } = {}) {
  const from = { kind: 'DockerImage', name: 'scratch' }
  const options = { buildArgs: pairs(args), env: pairs(env), dockerfilePath, from: replacesFinal && from }
  const object = inlineBuild(text, options, { images: aliases && [{ from, as: aliases }], ...source })
  return JSON.parse(JSON.stringify({ ...object, spec: { ...object.spec, postCommit: hook } }))
}

function usesOf(text, given) {
  const { build } = decodeBuild(buildOf(text, given), 'Build')
  return imageUses(build, sourcesOf(build))
}

const input = (destinationDir) => ({ source: { configMaps: [{ configMap: { name: 'a' }, destinationDir }] } })

test.each([
  ['FROM a AS x\nFROM x\nFROM X\nFROM y\nFROM b AS y', {}, ['a', 'X', 'y', 'b']],
  ['\ufeff  from "a:1"\r\nFROM \\\n# note\n\n  b', {}, ['a:1', 'b']],
  ['FROM a\\\nb', {}, ['ab']],
  ['# escape=`\nFROM `\n a\nRUN dir c:\nFROM b', {}, ['a', 'b']],
  ['# syntax=x\n# escape=`\nFROM a\nRUN x `\nFROM b', {}, ['a', 'b']],
  ['ARG R=r.io T=1\nARG I=${R}/a:${U:-$T}\nFROM $I${T:+-x}', {}, ['r.io/a:1-x']],
  ['ARG I=a\nFROM $I\nARG I=b\nFROM $I', {}, ['a', 'a']],
  ['ARG I=a\nFROM $I', { args: { I: 'b' } }, ['b']],
  ['FROM a${T}', { args: { T: ':2' } }, ['a', 'a:2']],
  ["FROM '$A'", {}, ['$A']],
  [
    'ARG I=b\nFROM a\nARG I\nENV J=c\nCOPY --from=$I x y\nCOPY --from=${J} x y\nCOPY --from=$K x y',
    {},
    ['a', 'b', 'c', undefined],
  ],
  ['FROM a AS x\nFROM scratch\nCOPY --from=0 x y\nCOPY --from=x x y\nCOPY x --from=b', {}, ['a']],
  ['FROM a\nCOPY --from="b" x y\nCOPY --fr"om"=c x y', {}, ['a', 'b', 'c']],
  [
    'FROM a\nRUN --mount=from=b --mount=type=cache,target=/from=x --mount=type=bind,from=c,ro true',
    {},
    ['a', 'b', 'c'],
  ],
  ['FROM a\nARG M=type=bind,from=b\nRUN --mount=$M true', {}, ['a', 'b']],
  ['FROM a\nRUN <<A <<-"B"\nFROM no\nA\nFROM no\n\tB\nFROM b', {}, ['a', 'b']],
  ['FROM a\nRUN echo "x <<EOF"\nRUN ["echo"," <<EOF "]\nFROM b\nEOF', {}, ['a', 'b']],
  ['FROM a\nRUN cat <<EOF\nFROM b', {}, ['a', 'b']],
  ['FROM a AS x\nONBUILD COPY --from=b x y', {}, ['a']],
  ['FROM a AS x\nONBUILD COPY --from=b x y\nFROM x', {}, ['a', 'b']],
  ['FROM a\nFROM b', { replacesFinal: true }, ['a']],
  ['FROM x\nCOPY --from=x a b\nRUN --mount=from=x true', { aliases: ['x'] }, ['x']],
  // A stage named like its own image.
  ['FROM b AS b', {}, ['b']],
  ['FROM a AS b\nCOPY --from=b x y\nRUN --mount=from=b true', {}, ['a', 'b', 'b']],
  ['FROM a AS b\nFROM c AS b\nCOPY --from=b x y', {}, ['a', 'c', 'b']],
  ['FROM a AS "b"\nFROM b', {}, ['a', 'b']],
  // ONBUILD reaches every stage that goes on from its own, the hook's too.
  ['FROM a AS x\nONBUILD COPY --from=$I x y\nFROM x\nFROM x\nENV I=b\nFROM x', { env: { I: 'c' } }, ['a', 'c']],
  ['FROM a\nONBUILD COPY --from=b x y', { hook: { script: 'true' } }, ['a', 'b']],
  ['FROM a AS x\nONBUILD COPY --from=b x y\nFROM x', { aliases: ['b'] }, ['a', 'b']],
  // The hook's first words are flags of its RUN, and its stage is named as the last one is.
  ['FROM a', { hook: { command: ['--mount=from=b,target=/m', 'true'] } }, ['a', 'b']],
  ['FROM a', { hook: { args: ['--mount=from=$I,target=/m'] }, env: { I: 'b' } }, ['a', 'b']],
  ['FROM a AS "b"', { hook: { script: 'true' } }, ['a', 'b']],
  ['FROM a', { hook: { script: 'npm test\nRUN --mount=from=b true' } }, ['a', undefined]],
  ['FROM a', { hook: { script: 'psql <<<"SELECT 1\nFROM users"' } }, ['a']],
  // Versions differ in whether env or an ARG wins, and env can come from anywhere.
  ['FROM a\nARG I=b\nRUN --mount=from=$I true', { env: { I: 'c' } }, ['a', 'c', 'b']],
  ['FROM a AS x\nENV I=b\nFROM x\nCOPY --from=$I x y', {}, ['a', 'b']],
  ['FROM a\nRUN --mount=target=$T true', { env: { T: '/m,from=b' } }, ['a', 'b']],
  ['FROM a\nRUN --mount=target=$T true', { env: { T: undefined } }, ['a', undefined]],
  ['FROM a\nRUN --mount=type=cache,target=$HOME/.m2 true', {}, ['a']],
  ['FROM a\nARG F=from=b\nCOPY --$F x y', {}, ['a', 'b']],
  // The builder writes flags back without their quotes, and buildah reads them anew.
  ['FROM a\nRUN --mount="target=/m --mount=from=b" true', {}, ['a', 'b']],
  ['FROM a\nCOPY --\\"from\\"=b x y', {}, ['a', 'b']],
  ['FROM a\nRUN --mount=target=/à--mount=from=b true', {}, ['a', 'b']],
  ['FROM --platform="linux/amd64 b AS" a', { replacesFinal: true }, ['b']],
  ['FROM a\nCOPY --chown="0 --from=b" x y', { aliases: ['b'] }, ['a', 'b']],
  // A line is expanded whole before any of it is set.
  ['ARG A=b\nARG A=a B=$A\nFROM $B', {}, ['b']],
  ['FROM a\nARG A=b\nARG A=c B=$A\nCOPY --from=$B x y', {}, ['a', 'b']],
  // The builder trims each line but the first ARGs, so a backslash can come to swallow the next.
  ['FROM a\nRUN true \\\u00a0\nFROM b', { replacesFinal: true }, ['a', undefined]],
  ['# escape=`\nFROM a\nRUN true \\\nFROM b', { replacesFinal: true }, ['a', undefined]],
  ['ARG A=\\\u00a0\nFROM a\nFROM b', {}, ['a', 'b']],
  ['FROM a\nARG A=\\\u00a0\nCOPY --from=b x y', {}, ['a', 'b']],
  ['\u0085# escape=`\nFROM `\n a', {}, ['a']],
  ['\ufeff\ufeff# escape=`\nFROM a\nRUN x `\nFROM b', {}, ['a', 'b']],
  ['FROM a AS x\nONBU\u0130LD COPY --from=b x y\nFROM x', {}, ['a', 'b']],
  // A FROM that names a stage through a variable may get the image of that name.
  ['ARG C=r.io/b\nFROM a AS r.io/b\nFROM $C', {}, ['a', 'r.io/b']],
  ['FROM a AS b\nFROM ${U:-b}', { args: { U: 'c' } }, ['a', 'c', 'b']],
  ['ARG MODE=dev\nFROM a AS build-dev\nFROM build-$MODE', {}, ['a']],
  // A byte order mark at the start of a word is dropped.
  ['ARG A=a\nARG \ufeffA=b\nFROM $A', {}, ['b']],
  // A proxy's build argument needs no ARG.
  ['ARG A=${no_proxy:-a}\nFROM $A', { args: { no_proxy: 'b' } }, ['b']],
  ['FROM a\nRUN --mount=target=$HTTP_PROXY true', { args: { HTTP_PROXY: '/m,from=b' } }, ['a', 'b']],
  // A COPY pulls what the ARGs alone make of its flag, and takes a number for that stage's name.
  ['ARG A=a\nFROM a\nENV A=a\nCOPY --from=${A:-b} x y', {}, ['a', 'a', 'b']],
  ['FROM a AS b\nCOPY --from=0 x y', {}, ['a', 'b']],
  ['FROM a\nCOPY --from=1 x y\nFROM a AS b', {}, ['a', 'b', 'a']],
  ['FROM a AS "b"\nFROM a\nCOPY --from=0 x y', {}, ['a', 'a']],
  // Newer versions expand a stage's name, and all expand the value of --from twice.
  ['FROM a AS "b"\nONBUILD COPY --from=c x y\nFROM b', {}, ['a', 'b', 'c']],
  ['FROM a AS b\nFROM a AS "b"\nCOPY --from=b x y', {}, ['a', 'a', 'b']],
  ['FROM a AS ${TARGETVARIANT}b', {}, ['a', undefined]],
  ["FROM a AS '$A'\nFROM a\nARG A=b B='$A'\nCOPY --from=$B x y", {}, ['a', 'a', '$A']],
  ['FROM --platform="linux a AS" b\nFROM a\nRUN --mount=from=b true', { aliases: ['b'] }, ['a', 'a', 'b']],
  // An older builder reads a heredoc's body as instructions.
  ['FROM a\nRUN true <<CMD\nCOPY --from=b x y\nCMD', {}, ['a', 'b']],
  // An input can replace the Dockerfile.
  ['FROM a', input(undefined), ['a', undefined]],
  ['FROM a', input('x/..'), ['a', undefined]],
  ['FROM a', input('conf'), ['a']],
  [`FROM a\n${'FROM scratch\n'.repeat(200)}FROM b`, {}, ['a', undefined]],
])('%j with %j pulls %j', (text, given, references) =>
  expect(usesOf(text, given).map(({ reference }) => reference)).toEqual(references),
)

test('an unresolved reference keeps what is known of its start', () =>
  expect(usesOf('ARG R=r.io\nFROM $R/a:$TARGETARCH')).toMatchObject([{ reference: undefined, knownPrefix: 'r.io/a:' }]))

test.each([
  ['FROM --platform="linux/amd64" \\\n  old AS x', 'FROM --platform="linux/amd64" \\\n  r.io/new AS x'],
  ['FROM a\nCOPY --chown="old" --from="old" old old', 'FROM a\nCOPY --chown="old" --from="r.io/new" old old'],
  ['FROM a\nRUN --mount=target=/old,from=old true', 'FROM a\nRUN --mount=target=/old,from=r.io/new true'],
  ['FROM a AS x\nONBUILD COPY --from=old x y\nFROM x', 'FROM a AS x\nONBUILD COPY --from=r.io/new x y\nFROM x'],
  ['FROM a\nCOPY --from=o"l"d x y', 'FROM a\nCOPY --from=o"l"d x y'],
])('a conversion rewrites %j to %j', (before, after) => {
  const [selector, updates] = ['docker.io/library/old', 'r.io/new'].map((image) => ({
    identifier: `docker-image://${image}`,
  }))
  const policy = policyOf({ images: { sourcePolicy: 's.json' } }, { rules: [{ action: 'CONVERT', selector, updates }] })
  const build = buildOf(before, { source: { binary: {} } })
  const result = patched(build, mutate(build, { policy }))
  expect(result.spec.source.dockerfile).toBe(after)
  expect(validate(result, { policy }).findings.map(({ rule }) => rule)).toEqual(
    after === before ? ['image-unresolved'] : [],
  )
})

test.each([
  ['one.example', true],
  ['two.example', false],
])('an update from one forbidden registry behind an ARG to %s is allowed: %s', (registry, allowed) => {
  const policy = policyOf({ images: { allowedRegistries: ['registry.example.com'] } })
  const from = (host) => buildOf(`ARG R=${host}\nFROM $R/a:$TARGETARCH`, { source: { binary: {} } })
  expect(validate(from(registry), { policy, oldObject: from('one.example') })).toMatchObject({
    allowed,
    findings: [{ rule: 'registry-denied' }],
  })
})
