// The parts from which the examples of the rules about Shipwright's objects are made.

import { indented } from './examples.js'
import type { Example } from './rule.js'

export const objectOf = (kind: string, spec: string, name = 'shop'): string =>
  `apiVersion: shipwright.io/v1beta1\nkind: ${kind}\nmetadata: {name: ${name}}\nspec:\n${indented(spec, 2)}`

export const buildExample = (wrong: string, right: string): Example => ({ of: 'shipwright', wrong, right })

const STEP = `steps:
  - name: build
    image: quay.io/containers/buildah
    workingDir: $(params.shp-source-context)
    command: [buildah, build, --file=$(params.dockerfile), --target=$(params.target), .]`

const PARAMETERS = `parameters:
  - {name: dockerfile, description: The file., default: Dockerfile}
  - {name: target, description: The stage., default: ""}`

/** `more` goes on from the step, and `parameters` from their list. */
export const strategyWith = (more = '', parameters = ''): string =>
  objectOf('ClusterBuildStrategy', [STEP, more, PARAMETERS, parameters].filter(Boolean).join('\n'), 'buildah')

export const STRATEGY_WITH_VOLUME = strategyWith(`    volumeMounts: [{name: certs, mountPath: /etc/pki/entitlement}]
volumes: [{name: certs, overridable: true, emptyDir: {}}]`)
