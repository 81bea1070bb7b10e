// A rule's example as a whole file.
const indent = (text, spaces) => text.replace(/^/gm, ' '.repeat(spaces))

/** Adds each of the top-level keys that the example leaves out. */
const completed = (text, lines) =>
  [...lines.filter((line) => !new RegExp(`^${line.split(':')[0]}:`, 'm').test(text)), text].join('\n')

const SHIPWRIGHT_SPEC = [
  'source: {type: Git, git: {url: "https://git.example.com/team/shop.git"}}',
  'strategy: {kind: ClusterBuildStrategy, name: buildah}',
  'output: {image: registry.example.com/team/shop}',
]

export const shipwrightBuild = (spec) =>
  `apiVersion: shipwright.io/v1beta1\nkind: Build\nmetadata: {name: shop}\nspec:\n${indent(completed(spec, SHIPWRIGHT_SPEC), 2)}`

export function fileOf(of, text) {
  if (of === 'file') return text
  if (of === 'shipwright') return shipwrightBuild(text)
  if (of === 'volumes') return fileOf('spec', `strategy:\n  dockerStrategy:\n    volumes:\n${indent(text, 6)}`)
  const spec = (part) =>
    `spec:\n${indent(completed(part, ['source: {binary: {}}', 'strategy: {dockerStrategy: {}}']), 2)}`
  if (of === 'spec') return fileOf('object', spec(text))
  return completed(text, ['apiVersion: build.openshift.io/v1', 'kind: BuildConfig', 'metadata: {name: shop}', spec('')])
}
