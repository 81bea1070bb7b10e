import { chmodSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { analyse } from '../../src/engine/analyse.js'
import { validate } from '../../src/index.js'
import { textOfLines } from '../../src/model/dockerfile/edits.js'
import { s2iDockerfile } from '../../src/platforms/openshift/s2i/dockerfile.js'
import { goGlob } from '../../src/platforms/openshift/s2i/go-glob.js'
import { S2iSource } from '../../src/platforms/openshift/s2i/source.js'
import { FolderTree } from '../../src/repository/checkout/folder-tree.js'
import { buildConfig } from '../support/objects.js'
import { buildgate, checkText, must, scratch, withLinks } from '../support/programs.js'
import { row, S2I_ROWS } from '../support/s2i-rows.js'

function findingsOf({ spec, files, links, executable = [], data = {} }) {
  const objects = Object.entries(data).map(([name, stringData]) => ({
    apiVersion: 'v1',
    kind: spec.source.configMaps?.some(({ configMap }) => configMap.name === name) ? 'ConfigMap' : 'Secret',
    metadata: { name },
    stringData,
  }))
  const text = [buildConfig(spec), ...objects].map((object) => JSON.stringify(object)).join('\n---\n')
  const sourceRoot = withLinks(scratch(files), links)
  for (const file of executable) chmodSync(join(sourceRoot, file), 0o755)
  return checkText(text, { sourceRoot }).findings
}

test.each(S2I_ROWS)('$title', (item) =>
  expect(
    findingsOf(item)
      .map(({ rule }) => rule)
      .sort(),
  ).toEqual(item.rules),
)

test('the webhook finds what the object shows, and does not guess at streams', () => {
  const rulesOf = (strategy) => validate(buildConfig(row('', '', { strategy }).spec)).findings.map(({ rule }) => rule)
  expect(rulesOf({ env: [{ name: 'A', value: 'a\nb' }] })).toEqual(['s2i-env-line-break'])
  expect(rulesOf({ from: { name: 'java:17' } })).toEqual([])
})

test('the webhook follows the post-commit hook of a Source build', () => {
  const { spec } = S2I_ROWS.find(({ title }) => title === 'assemble writes into a volume')
  const { findings } = validate(buildConfig({ ...spec, postCommit: { script: 'touch /run/v/a' } }))
  expect(findings).toMatchObject([{ rule: 'run-writes-volume', field: 'spec.postCommit' }])
})

test('a finding in the assemble script lies at its line, and tells the way of the secret', () => {
  const item = S2I_ROWS.find(({ title }) => title === 'assemble copies an input Secret')
  const [{ file, line, message }] = findingsOf(item)
  expect([file.slice(-17), line]).toEqual(['.s2i/bin/assemble', 2])
  expect(message).toMatch(/S2I puts it at "\S+keys\/token"; cp in \S+ copies it to "\S+\/copy"/)
})

test('a build whose .s2i folder lies outside contextDir counts as unread', () => {
  const { spec } = row('', '', { source: { contextDir: 'app' } })
  const sourceRoot = withLinks(scratch({ 'app/a': '', 'common/environment': '' }), { 'app/.s2i': '../common' })
  expect(checkText(JSON.stringify(buildConfig(spec)), { sourceRoot }).unread).toMatchObject([
    { reason: expect.stringContaining('.s2i') },
  ])
})

test('CRLF that only this checkout has is no fault', () => {
  const files = {
    '.gitattributes': '* text=auto',
    '.s2i/bin/assemble': '#!/bin/sh\r\ntrue\r\n',
    'build.json': buildConfig(row('', '').spec),
  }
  const cwd = scratch(files)
  const statusOf = () => buildgate(['check', '--source-root=.', 'build.json'], { cwd }).status
  expect(statusOf()).toBe(1)
  must('sh', ['-c', 'git init -q && git add -A'], { cwd })
  expect(statusOf()).toBe(0)
})

test('a report shows no value of .s2i/environment', () => {
  const files = {
    '.s2i/environment': 'A = "one sesame"\nexport B=two sesame\nsesame',
    'build.json': buildConfig(row('', '').spec),
  }
  const { stdout } = buildgate(['check', '--source-root=.', 'build.json'], { cwd: scratch(files) })
  expect(stdout).toContain('export B=***')
  expect(stdout).not.toContain('sesame')
})

test.each([
  ['*.md', '.a.md', true],
  ['a**c', 'abbc', true],
  ['?', 'é', true],
  ['[^a-c]x', 'bx', false],
  ['[a\\]]', ']', true],
  ['[!a]', '!', true],
  ['\\*', 'a', false],
  ['\\\\', '\\', true],
  ['[]', '', undefined],
  ['a\\', '', undefined],
])('the Go glob %s on %s gives %s', (pattern, name, isMatch) => expect(goGlob(pattern)?.(name)).toBe(isMatch))

describe('the Dockerfile of a Source build', () => {
  const { spec } = row('', '', {
    source: { secrets: [{ secret: { name: 'npm' }, destinationDir: 'keys' }] },
    strategy: { incremental: true, env: [{ name: 'B', value: ' $2 ' }] },
  })
  const files = { '.s2i/bin/assemble': '', '.s2i/environment': 'A="1"', '.s2iignore': '.*\n!.s2i\ndocs', 'docs/a': '' }
  const made = s2iDockerfile(
    analyse({ kind: 'BuildConfig', object: buildConfig({ ...spec, postCommit: { script: 'test' } }) }),
    {
      source: new S2iSource(new FolderTree(scratch(files)), ''),
      builder: {
        user: '185:0',
        labels: { 'io.openshift.s2i.destination': '/w', 'io.openshift.s2i.scripts-url': 'image:///s' },
      },
      values: { image: () => 'builder', env: ({ value }) => value },
      keysOf: () => ['token'],
      previousImage: 'last',
    },
  )

  test('follows the labels and the user of the builder image', () =>
    expect(textOfLines(made.lines)).toMatchInlineSnapshot(`
      "FROM last as cached
      USER 185
      RUN if [ -s /s/save-artifacts ]; then /s/save-artifacts > /tmp/artifacts.tar; else touch /tmp/artifacts.tar; fi
      FROM builder as appimage
      LABEL "io.openshift.s2i.build.image"="registry.access.redhat.com/ubi9/nodejs-22"
      ENV A="\\"1\\"" \\
          OPENSHIFT_BUILD_NAME="shop" \\
          OPENSHIFT_BUILD_NAMESPACE="demo" \\
          OPENSHIFT_BUILD_SOURCE="https://git.example.com/team/shop.git" \\
          B="\\$2"
      USER root
      COPY --from=cached /tmp/artifacts.tar /tmp/artifacts.tar
      COPY upload/scripts /w/scripts
      COPY upload/src /w/src
      COPY upload/injections/var/run/secrets/openshift.io/build/npm /opt/app-root/src/keys
      RUN chown -R 185:0 /tmp/artifacts.tar /w/scripts /w/src /opt/app-root/src/keys
      USER 185
      RUN if [ -s /tmp/artifacts.tar ]; then mkdir -p /w/artifacts; tar -xf /tmp/artifacts.tar -C /w/artifacts; fi && rm /tmp/artifacts.tar
      RUN /w/scripts/assemble
      RUN rm /opt/app-root/src/keys/..2000_01_01_00_00_00.0/token && rm /opt/app-root/src/keys/token
      CMD /s/run
      FROM appimage
      RUN /bin/sh -ic 'test'
      FROM appimage
      "
    `))

  test('says what is staged', () => {
    expect(made.source).toEqual({ omitted: ['.s2i/bin/assemble', 'docs'], emptied: ['.s2iignore'] })
    expect(made.lines.find(({ text }) => text.includes('injections')).cause).toEqual(['spec', 'source', 'secrets', 0])
  })
})
