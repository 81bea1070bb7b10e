import { test } from 'vitest'
import { tool } from '../../scripts/tools.js'
import { expectArrival, travel, WAYS } from '../support/kubeconfigs.js'
import { start } from '../support/programs.js'

const kubectl = (flags, options) => start(tool('kubectl'), ['get', 'namespaces', ...flags], options)

const DISCOVERY = {
  api: { versions: ['v1'] },
  apis: { groups: [] },
  v1: { groupVersion: 'v1', resources: [{ name: 'namespaces', kind: 'Namespace', verbs: ['list'] }] },
  namespaces: { apiVersion: 'v1', kind: 'NamespaceList', items: [] },
}

test.concurrent.each(Object.entries(WAYS))('kubectl too reaches a cluster by %s', async (_, way) => {
  expectArrival(way, await travel(way, kubectl, ({ path }) => DISCOVERY[path.split('/').at(-1)] ?? 404))
})
