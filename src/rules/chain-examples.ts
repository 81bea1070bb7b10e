// Examples in which one BuildConfig makes the image that another uses.

import { BASE } from './examples.js'

/** A BuildConfig that builds these steps, and pushes them as `tag`. */
export const makerExample = (tag: string, steps: string): string => `apiVersion: build.openshift.io/v1
kind: BuildConfig
metadata: {name: ${tag.replace(':', '-')}}
spec:
  source:
    git: {uri: "https://git.example.com/team/shop.git"}
    dockerfile: |
${`${BASE}\n${steps}`.replace(/^/gm, '      ')}
  strategy: {dockerStrategy: {}}
  output: {to: {kind: ImageStreamTag, name: "${tag}"}}`

export const builtOn = (tag: string): string =>
  `strategy:\n  sourceStrategy:\n    from: {kind: ImageStreamTag, name: "${tag}"}`

/** A build that copies a path from an image stream tag, with a trigger that watches `watched`. */
export const copiedFrom = (tag: string, sourcePath: string, watched = tag): string => `source:
  dockerfile: "${BASE}\\nCOPY . /srv/"
  images:
    - from: {kind: ImageStreamTag, name: "${tag}"}
      paths: [{sourcePath: ${sourcePath}, destinationDir: .}]
triggers:
  - type: ImageChange
    imageChange: {from: {kind: ImageStreamTag, name: "${watched}"}}`
