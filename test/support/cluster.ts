import { afterAll } from 'vitest'
import { ControlPlane } from '../../scripts/cluster/control-plane.js'
import { parseDocuments } from '../../src/syntax/parse.js'
import { must, run, scratch, start } from './programs.js'

export const objectsIn = (text) =>
  parseDocuments(text)
    .map(({ value }) => value)
    .filter(Boolean)

/** A control plane for the calling file, with builds and the given `[group, kind]` pairs as stand-in CRDs. */
export async function startCluster(...kinds) {
  const home = scratch()
  const plane = new ControlPlane(home)
  afterAll(() => plane.stop())
  await plane.start()
  await plane.serveBuilds()
  for (const [group, kind] of kinds) await plane.serveKind(group, kind)
  const env = { GOGC: process.env.GOGC, HOME: home, KUBECONFIG: plane.kubeconfig() }
  const words = (line) => (Array.isArray(line) ? line : line.split(' '))
  const options = (input) => ({ env, input: typeof input === 'object' ? JSON.stringify(input) : input })
  const kubectl = (line, input) => must(plane.program('kubectl'), words(line), options(input))
  return {
    plane,
    kubectl,
    tryKubectl: (line, input) => run(plane.program('kubectl'), words(line), options(input)),
    helm: (line, input) => must(plane.program('helm'), words(line), options(input)),
    tryHelm: (line, input) => run(plane.program('helm'), words(line), options(input)),
    startHelm: (line, input) => start(plane.program('helm'), words(line), options(input)),
    get: (line) => JSON.parse(kubectl(`get ${line} -o json`)),
    /** The environment of a pod that runs as this service account. */
    envOf: (namespace, account) => ({
      KUBECONFIG: plane.kubeconfig(account, kubectl(`create token ${account} -n ${namespace}`).trim()),
    }),
  }
}
