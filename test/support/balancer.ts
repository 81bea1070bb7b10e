import { once } from 'node:events'
import { connect, createServer } from 'node:net'

/** What kube-proxy does for a Service: each new connection goes to the next endpoint, and open ones stay where they are. */
export async function balancer({ host, port }) {
  const endpoints = new Set()
  const sockets = new Set()
  let turn = 0
  const server = createServer({ noDelay: true }, (client) => {
    if (endpoints.size === 0) return client.destroy()
    const upstream = connect({ host: '127.0.0.1', port: [...endpoints][turn++ % endpoints.size], noDelay: true })
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      sockets.add(from)
      from.on('error', () => to.destroy()).on('close', () => sockets.delete(from))
      from.pipe(to)
    }
  }).listen(port, host)
  await once(server, 'listening')
  const close = () => {
    server.close()
    for (const socket of sockets) socket.destroy()
  }
  return { endpoints, accepted: () => turn, close }
}
