// Listening, reloading and stopping.
import { setTimeout as sleep } from 'node:timers/promises'
import type { Logger } from 'pino'
import { expiryOf } from '../certs/inspect.js'
import { BuildgateError, causeOf } from '../common/errors.js'
import { NO_POLICY } from '../policy/policy.js'
import { type LoadedPolicy, loadPolicy } from '../repository/load-policy.js'
import { buildApp } from './app.js'
import { LivePolicy } from './live-policy.js'
import { Metrics, type Reloaded } from './metrics.js'
import { Reloading } from './reloading.js'
import { loadTls, type TlsMaterial } from './tls.js'
import { startTracing } from './traces/start.js'

export interface ServerOptions {
  host: string
  port: number
  certDir: string
  policy?: string
  clientCa?: string
  /** Milliseconds. */
  requestTimeout: number
  log: Logger
}

export interface RunningServer {
  port: number
  /** Goes unready, keeps answering for `delay` milliseconds, and then lets the calls in flight finish. */
  stop(delay: number): Promise<void>
}

export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { host, port, certDir, clientCa, policy: policyFile, requestTimeout, log } = options
  const loaded = new Reloading<LoadedPolicy>((read, list) =>
    policyFile ? loadPolicy(policyFile, read, list) : { policy: NO_POLICY, warnings: [], contents: [] },
  )
  const tls = new Reloading((read) => loadTls(certDir, clientCa, read))
  const metrics = new Metrics()
  const policy = new LivePolicy(loaded.current, log, metrics)
  const tracing = await startTracing(log)
  let isStopping = false
  const app = buildApp({
    tls: { ...tls.current, requestCert: clientCa !== undefined, rejectUnauthorized: false },
    requestTimeout,
    log,
    metrics,
    policy,
    tracing,
    isStopping: () => isStopping,
  })
  await app.listen({ host, port }).catch((error: unknown) => {
    throw new BuildgateError(`cannot listen on ${host}:${port}: ${causeOf(error)}`)
  })

  const follow = <T>(what: Reloaded, source: Reloading<T>, adopt: (value: T) => void): (() => void) => {
    adopt(source.current)
    const onChange = (value: T): void => {
      adopt(value)
      metrics.reloaded(what, true)
      log.info(`${what} reloaded`)
    }
    return source.watch(onChange, (cause) => {
      metrics.reloaded(what, false)
      log.error({ cause }, `${what} not reloaded; the last good one holds`)
    })
  }
  const watches = [
    follow('policy', loaded, (next) => {
      policy.adopt(next)
      for (const warning of next.warnings) log.warn({ warning }, 'policy warning')
    }),
    follow('certificate', tls, (material: TlsMaterial) => {
      app.server.setSecureContext(material)
      metrics.certificateExpiry.set(expiryOf(material.cert) / 1000)
      if (expiryOf(material.cert) < Date.now()) log.warn('the certificate has expired')
    }),
  ]

  const address = app.server.address()
  return {
    port: typeof address === 'object' && address ? address.port : port,
    async stop(delay) {
      isStopping = true
      await sleep(delay)
      for (const unwatch of watches) unwatch()
      // Closing ends Node's own timeouts, so a stalled client is cut off here.
      await Promise.race([app.close(), sleep(requestTimeout, undefined, { ref: false })])
      app.server.closeAllConnections()
      policy.stop()
      await tracing?.stop()
    },
  }
}
