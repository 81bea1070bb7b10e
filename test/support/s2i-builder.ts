// Stands in for Source-to-Image, restated from its source and sharing no code with our model of it. It turns a Source
// build into the files and the Dockerfile that buildah gets, for a builder image with S2I's defaults.
import { posix } from 'node:path'

export const SECRET = 'k3Jq9vXw2LmT'

const HOME = '/opt/app-root/src'
const STOCK_SCRIPTS = `RUN mkdir -p /usr/libexec/s2i ${HOME} && chown 1001 ${HOME} && printf '#!/bin/sh\\ncp -R /tmp/src/. .\\n' > /usr/libexec/s2i/assemble && chmod 755 /usr/libexec/s2i/assemble`

const inside = (folder, files) =>
  Object.entries(files).flatMap(([path, text]) => (path.startsWith(folder) ? [[path.slice(folder.length), text]] : []))

const trimmed = (text) => text.replace(/^[ \t\r\n]+|[ \t\r\n]+$/g, '')

function envOf(file = '', env = []) {
  const lines = file.split('\n').filter((line) => !line.startsWith('#'))
  const all = [...lines, 'OPENSHIFT_BUILD_NAME=shop-1', ...env.map(({ name, value }) => `${name}=${value}`)]
  const pairs = all.flatMap((line) => {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(line) ?? []
    return name ? `${trimmed(name)}="${trimmed(value).replace(/[$"\\]/g, (character) => `\\${character}`)}"` : []
  })
  return `ENV ${pairs.join(' \\\n    ')}`
}

/** Each input as the kubelet lays it out. `data` has the keys and values of each, by its name. */
function injections({ secrets = [], configMaps = [] }, data, staged) {
  return [...secrets, ...configMaps].map(({ secret, configMap, destinationDir = '' }, index) => {
    const [from, dated] = [`upload/injections/${index}`, `..2026_01_01_00_00_0${index}.1`]
    const to = destinationDir.startsWith('/') ? destinationDir : posix.join(HOME, destinationDir)
    const entries = Object.entries(data[(secret ?? configMap).name] ?? { token: SECRET })
    staged.links[`${from}/..data`] = dated
    for (const [key, value] of entries) {
      staged.files[`${from}/${dated}/${key}`] = value
      staged.links[`${from}/${key}`] = `..data/${key}`
    }
    const deleted = secret ? entries.flatMap(([key]) => [`${to}/${dated}/${key}`, `${to}/${key}`]) : []
    return { from, to, deleted }
  })
}

/**
 * The same build as one of the Docker strategy, for `builderWith`.
 * `proof` is a command that must succeed in the finished image.
 */
export function asDockerBuild({ spec, files = {}, executable = [], data = {}, proof }) {
  const { scripts, env, volumes } = spec.strategy.sourceStrategy
  const top = spec.source.contextDir ? `${spec.source.contextDir}/` : ''
  const source = Object.fromEntries(inside(top, files))
  const staged = {
    files: { 'upload/src/.keep': '' },
    links: {},
    executable: executable.map((path) => `upload/src/${path}`),
  }
  const own = scripts ? [] : ['assemble', 'run'].filter((name) => `.s2i/bin/${name}` in source)
  for (const [path, text] of Object.entries(source)) {
    const script = own.find((name) => path === `.s2i/bin/${name}`)
    staged.files[script ? `upload/scripts/${script}` : `upload/src/${path}`] = text
    if (script) staged.executable.push(`upload/scripts/${script}`)
  }
  const inputs = injections(spec.source, data, staged)
  const copies = [
    ...(own.length > 0 ? [{ from: 'upload/scripts', to: '/tmp/scripts' }] : []),
    { from: 'upload/src', to: '/tmp/src' },
    ...inputs,
  ]
  const deleted = inputs.flatMap((input) => input.deleted)
  const dockerfile = [
    'FROM registry.example.com/base:1',
    STOCK_SCRIPTS,
    `WORKDIR ${HOME}`,
    `ENV HOME=${HOME}`,
    envOf(source['.s2i/environment'], env),
    'USER 0',
    ...copies.map(({ from, to }) => `COPY ${from} ${to}`),
    `RUN chown -R 1001:0 ${copies.map(({ to }) => to).join(' ')}`,
    'USER 1001',
    `RUN ${own.includes('assemble') ? '/tmp/scripts' : '/usr/libexec/s2i'}/assemble`,
    ...(deleted.length > 0 ? [`RUN rm ${deleted.join(' && rm ')}`] : []),
    ...(proof ? [`RUN ${proof}`] : []),
  ].join('\n')
  return {
    ...staged,
    keys: { token: SECRET },

    spec: { source: { dockerfile }, strategy: { dockerStrategy: { volumes, imageOptimizationPolicy: 'SkipLayers' } } },
  }
}
