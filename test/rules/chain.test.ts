import { expect, test } from 'vitest'
import { buildConfig, secretVolume } from '../support/objects.js'
import { checkText, scratch } from '../support/programs.js'

const git = { uri: 'https://git.example.com/team/shop.git' }
const BASE = 'FROM registry.example.com/base:1'
const tag = (name) => ({ kind: 'ImageStreamTag', name })
const watching = (name) => [{ type: 'ImageChange', imageChange: name ? { from: tag(name) } : {} }]

const maker = (dockerfile, dockerStrategy = {}, name = 'maker', to = 'made:1') =>
  buildConfig(
    { source: { git, dockerfile }, strategy: { dockerStrategy }, output: { to: tag(to) } },
    { metadata: { name } },
  )
const builtOn = (more, source) =>
  buildConfig({
    source: { git, contextDir: 'app', ...source },
    strategy: { sourceStrategy: { from: tag('made:1'), ...more } },
  })
const copying = (
  sourcePath,
  { from = 'made:1', steps = 'COPY . /srv', triggers = watching(from), destinationDir = '.' } = {},
) =>
  buildConfig({
    source: { dockerfile: `${BASE}\n${steps}`, images: [{ from: tag(from), paths: [{ sourcePath, destinationDir }] }] },
    triggers,
  })

const SCRIPT = '#!/bin/sh\ntrue\n'
const sourceRoot = scratch({
  'app/index.html': '',
  'own/.s2i/bin/assemble': '#!/bin/sh\ntouch a\n',
  'own/.s2i/bin/run': SCRIPT,
  's2i/bin/assemble': SCRIPT,
  's2i/bin/run': SCRIPT,
  'crlf/assemble': '#!/bin/sh\r\n',
})
const COPY = 'COPY s2i/bin /usr/libexec/s2i'
const SOUND = 'COPY --chmod=755 s2i/bin /usr/libexec/s2i'
const labelled = (url) => `${BASE}\nLABEL io.openshift.s2i.scripts-url=${url}`
const volumes = [secretVolume('v', 'v', '/run/v')]
const own = { contextDir: 'own' }
const inWorkdir = (dockerStrategy) =>
  buildConfig({ source: { git, dockerfile: 'FROM -\nRUN touch a' }, strategy: { dockerStrategy } })

// biome-ignore format: one row on each line
test.each([
  ['a sound builder', [builtOn(), maker(`${BASE}\n${SOUND}\nUSER 1001:0`)]],
  ['a named user', [builtOn(), maker(`${BASE}\nUSER default`)], /^builder-user.*"default"/],
  ['root', [builtOn(), maker(`${BASE}\nARG U=0\nUSER $U`)], /^builder-user.*"0"/],
  ['root in an earlier stage', [builtOn(), maker(`${BASE}\nUSER root\n${BASE}`)]],
  ['root with a label that names a number', [builtOn(), maker(`${BASE}\nLABEL io.openshift.s2i.assemble-user=1001\nUSER root`)]],
  ['two makers that differ', [builtOn(), maker(`${BASE}\nUSER root`), maker(BASE, {}, 'other')]],

  ['assemble with no execute bit', [builtOn(), maker(`${BASE}\n${COPY}`)], /^builder-scripts.*not executable. So.*"s2i\/bin\/assemble"/],
  ['which a RUN gives it', [builtOn(), maker(`${BASE}\n${COPY}\nRUN chmod +x /usr/libexec/s2i/*`)]],
  ['which an unknown program may give it', [builtOn(), maker(`${BASE}\n${COPY}\nRUN fix-permissions /usr/libexec`)]],
  ['which the source replaces', [builtOn({}, own), maker(`${BASE}\n${COPY}`)]],
  ['which image:// brings back', [builtOn({ scripts: 'image:///usr/libexec/s2i' }, own), maker(`${BASE}\n${COPY}`)], /^builder-scripts/],
  ['run with no execute bit', [builtOn(), maker(`${BASE}\n${COPY}\nRUN chmod +x /usr/libexec/s2i/assemble`)], /^builder-scripts.*would not start/],
  ['assemble with CRLF', [builtOn(), maker(`${BASE}\nCOPY --chmod=755 crlf /usr/libexec/s2i`)], /^builder-scripts.*CRLF/],
  ['a label one folder off', [builtOn(), maker(`${labelled('image:///opt/s2i')}\nCOPY s2i /opt/s2i`)], /^builder-scripts.*"image:\/\/\/opt\/s2i\/bin"/],
  ['no label on a plain image', [builtOn(), maker('FROM docker.io/library/node:22\nCOPY s2i/bin /opt/s2i')], /^builder-scripts.*"image:\/\/\/opt\/s2i"/],
  ['no label on an image that may have one', [builtOn(), maker(`${BASE}\nCOPY s2i/bin /opt/s2i`)]],
  ['no scripts on a plain image', [builtOn(), maker('FROM alpine\nUSER 1001')], /^builder-scripts.*has no/],
  ['scripts that the base image may have', [builtOn(), maker(labelled('image:///opt/s2i'))]],
  ['scripts that are downloaded', [builtOn(), maker(`${labelled('https://example.com/s2i')}\n${COPY}`)]],

  ["assemble starts in the builder's WORKDIR", [builtOn({ volumes }, own), maker(`${BASE}\nWORKDIR /run/v`)], /^run-writes-volume/],
  ["a RUN starts in the made image's WORKDIR", [inWorkdir({ from: tag('made:1'), volumes }), maker(`${BASE}\nWORKDIR /run/v`)], /^run-writes-volume/],
  ['unless an ONBUILD may move it', [inWorkdir({ from: tag('made:1'), volumes }), maker(`${BASE}\nWORKDIR /run/v\nONBUILD WORKDIR /srv`)]],
  ['two builds that make each other', [maker(BASE, { from: tag('b:1') }, 'a', 'a:1'), maker(BASE, { from: tag('a:1') }, 'b', 'b:1')]],

  ['a tag that is not pushed', [copying('/out/.', { from: 'made:2' }), maker(BASE)], /^chain-tag.*"1"/],
  ['no trigger', [copying('/out/.', { triggers: [] }), maker(BASE)], /^chain-trigger/],
  ['a trigger for the strategy only', [{ ...builtOn(), spec: { ...copying('/out/.', { triggers: watching() }).spec, strategy: { dockerStrategy: { from: tag('base:1') } } } }, maker(BASE)], /^chain-trigger/],
  ['no trigger beside a pipeline', [copying('/out/.', { triggers: [] }), maker(BASE), buildConfig({ strategy: { jenkinsPipelineStrategy: { jenkinsfile: 'node {}' } } }, { metadata: { name: 'all' } })]],
  ['a path that the maker removes', [copying('/out/.'), maker(`${BASE}\nRUN make && rm -r /out`)], /^source-image-path/],
  ['a path that a volume gave', [copying('/run/v/a'), maker(BASE, { volumes })], /^source-image-path.*volume "v"/],
  ['a path that a program may make', [copying('/out/.'), maker(`${BASE}\nRUN make`)]],
  ['a folder that arrives as a subfolder', [copying('/out', { steps: 'COPY app.jar /srv/' }), maker(BASE)], /"\/out\/\."/],
  ['with a slash at its end too', [copying('/out/', { steps: 'COPY app.jar /srv/' }), maker(BASE)], /"\/out\/\."/],
  ['whose content arrives', [copying('/out/.', { steps: 'COPY app.jar /srv/' }), maker(BASE)]],
])('%s', (_, objects, pattern) => {
  const { findings } = checkText(objects.map((object) => JSON.stringify(object)).join('\n---\n'), { sourceRoot })
  expect(findings.map(({ rule, message }) => `${rule}: ${message}`)).toEqual(pattern ? [expect.stringMatching(pattern)] : [])
})
