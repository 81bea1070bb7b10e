// The Secret that `certs sync` keeps. Serving pods mount only tls.crt and tls.key from it.
import { bundleOf, type Certificates } from '../certs/rotation.js'
import { BuildgateError } from '../common/errors.js'
import { type JsonRecord, recordOf, textOf } from '../common/json.js'

const MANAGED = 'buildgate.dev/issued-by'
const SINCE = 'buildgate.dev/overlap-since'

/** Undefined for a Secret that is still empty. Throws for one that holds someone else's pair. */
export function readCertificates(secret: JsonRecord): Certificates | undefined {
  const { name, annotations } = recordOf(secret.metadata)
  const read = (key: string): string => Buffer.from(textOf(recordOf(secret.data)[key]), 'base64').toString()
  if (recordOf(annotations)[MANAGED] !== 'certs-sync') {
    if (!read('tls.crt') && !read('tls.key')) return undefined
    throw new BuildgateError(
      `Secret ${name} holds a pair that buildgate did not issue, and was left alone: delete it, or name another with --secret`,
    )
  }
  return {
    leaf: { cert: read('tls.crt'), key: read('tls.key') },
    ca: { cert: read('signing-ca.crt'), key: read('signing-ca.key') },
    nextCa: read('next-ca.crt') ? { cert: read('next-ca.crt'), key: read('next-ca.key') } : undefined,
    previousCa: read('previous-ca.crt') || undefined,
    since: Date.parse(textOf(recordOf(annotations)[SINCE])) || undefined,
  }
}

/** Keeps all else that the Secret has, and with it the resourceVersion that makes a stale write fail. */
export function withCertificates(secret: JsonRecord, certificates: Certificates): JsonRecord {
  const { leaf, ca, nextCa, previousCa, since } = certificates
  const files = {
    'tls.crt': leaf.cert,
    'tls.key': leaf.key,
    'ca.crt': bundleOf(certificates),
    'signing-ca.crt': ca.cert,
    'signing-ca.key': ca.key,
    'next-ca.crt': nextCa?.cert,
    'next-ca.key': nextCa?.key,
    'previous-ca.crt': previousCa,
  }
  const encoded = Object.entries(files).map(([key, pem]) => [key, pem && Buffer.from(pem).toString('base64')])
  const metadata = recordOf(secret.metadata)
  const annotations = {
    ...recordOf(metadata.annotations),
    [MANAGED]: 'certs-sync',
    [SINCE]: since && new Date(since).toISOString(),
  }
  return {
    ...secret,
    metadata: { ...metadata, annotations },
    data: { ...recordOf(secret.data), ...Object.fromEntries(encoded) },
  }
}
