// Plays OpenShift's build controller and a kubelet on a real API server, each story in a namespace of its own.
import { pathOf } from '../../src/cluster/objects.js'
import { buildConfig } from './objects.js'

export const NODE = 'worker'

export function stageOn(plane) {
  let count = 0

  async function send(method, path, body) {
    const { status, text } = await plane.call(method, path, body)
    if (status >= 300) throw new Error(JSON.parse(text).message)
    return JSON.parse(text)
  }

  /** For kinds whose status is not taken on creation. */
  async function createWithStatus(path, { status, ...object }) {
    const made = await send('POST', path, object)
    return status ? send('PUT', `${path}/${made.metadata.name}/status`, { ...made, status }) : made
  }

  async function story(labels = {}) {
    const namespace = `story-${++count}`
    const core = (resource) => `/api/v1/namespaces/${namespace}/${resource}`
    const create = (kind, name, rest = {}, metadata = {}) => {
      const path = pathOf(kind, namespace)
      const apiVersion = /^\/apis?\/(.*)\/namespaces/.exec(path)[1]
      return send('POST', path, { apiVersion, kind, metadata: { name, ...metadata }, ...rest })
    }
    await send('POST', '/api/v1/namespaces', { metadata: { name: namespace, labels } })
    await create('ServiceAccount', 'builder')
    return {
      namespace,
      create,
      createCore: (resource, object) => createWithStatus(core(resource), { metadata: { name: 'team' }, ...object }),
      config: (spec, metadata, name = 'shop') =>
        create('BuildConfig', name, { spec: buildConfig(spec).spec }, metadata),
      build: (status, spec = {}, { number = 1, policy = 'Serial' } = {}) =>
        create(
          'Build',
          `shop-${number}`,
          { spec: buildConfig(spec).spec, status },
          {
            labels: { 'openshift.io/build-config.name': 'shop', 'openshift.io/build.start-policy': policy },
            annotations: { 'openshift.io/build.number': `${number}` },
          },
        ),
      /** With a status it is on the node already. A Build with no uid does not own it. */
      pod: ({ apiVersion, kind, metadata: { name, uid }, spec }, status = undefined, container = {}) =>
        createWithStatus(core('pods'), {
          metadata: { name: `${name}-build`, ownerReferences: uid && [{ apiVersion, kind, name, uid }] },
          spec: {
            nodeName: status && NODE,
            nodeSelector: spec.nodeSelector,
            containers: [{ name: 'docker-build', image: 'builder', resources: spec.resources, ...container }],
          },
          status,
        }),
      event: ({ kind, metadata: { name, uid } }, reason, message, lastTimestamp = new Date()) =>
        create('Event', `${name}.${++count}`, {
          involvedObject: { kind, namespace, name, uid },
          type: 'Warning',
          reason,
          message,
          lastTimestamp,
        }),
    }
  }

  /** The API server asks this port on loopback for logs. */
  async function addNode(port) {
    const room = { cpu: '2', memory: '4Gi', pods: '100' }
    const node = await createWithStatus('/api/v1/nodes', {
      metadata: { name: NODE },
      status: {
        allocatable: room,
        capacity: room,
        addresses: [{ type: 'InternalIP', address: '127.0.0.1' }],
        daemonEndpoints: { kubeletEndpoint: { Port: port } },
      },
    })
    await send('PUT', `/api/v1/nodes/${NODE}`, { ...node, spec: { taints: [] } })
  }

  return { story, addNode, send }
}

export const stepIn = (state, name = 'docker-build') => ({ name, image: 'builder', imageID: '', state })

/** What the API server said against a creation. */
export const refusalOf = (creation) =>
  creation.then(
    () => undefined,
    ({ message }) => message,
  )
