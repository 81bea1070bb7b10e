import { defineRule } from '../rule.js'

export default defineRule({
  id: 'docker-socket',
  severity: 'warning',
  needs: ['openshift'],
  summary: "A Custom build asks for the node's Docker socket",
  reason: 'OpenShift 4 nodes run no Docker. Where a socket exists, it gives the build control of the node.',
  example: {
    of: 'spec',
    wrong: 'strategy:\n  customStrategy: {from: {name: "builder:1"}, exposeDockerSocket: true}',
    right: 'strategy:\n  customStrategy: {from: {name: "builder:1"}}',
  },
  check({ openshift: { strategy } }, report) {
    if (!strategy?.options.exposeDockerSocket) return
    const problem = 'OpenShift 4 nodes have no Docker socket, and one that exists hands the node to the build.'
    report({ path: [...strategy.path, 'exposeDockerSocket'], problem, remedy: 'Remove it, and build with buildah.' })
  },
})
