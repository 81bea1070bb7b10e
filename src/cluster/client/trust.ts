// The CAs to trust where a kubeconfig names none: the system's, as Go finds them, and Node's own. client-node ignores
// the system's: see "ways to a cluster" in test/commands/client-node.test.ts.
import { readdirSync, readFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import tls from 'node:tls'

const BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/pki/tls/cacert.pem',
  '/etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem',
  '/etc/ssl/cert.pem',
]
const FOLDERS = ['/etc/ssl/certs', '/etc/pki/tls/certs']
const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g

/** Each system has only some of these places. */
function ifThere(read: () => string[]): string[] {
  try {
    return read()
  } catch {
    return []
  }
}

/** The keychain of macOS and the store of Windows, which Node reads from 22.15 on. */
const platformStore = (): string[] =>
  process.platform !== 'linux' && 'getCACertificates' in tls && typeof tls.getCACertificates === 'function'
    ? tls.getCACertificates('system')
    : []

export function systemCas(env = process.env): string[] {
  const folders = env.SSL_CERT_DIR?.split(delimiter) ?? FOLDERS
  const files = [
    ...(env.SSL_CERT_FILE ? [env.SSL_CERT_FILE] : BUNDLES),
    ...folders.flatMap((folder) => ifThere(() => readdirSync(folder).map((name) => join(folder, name)))),
    ...(env.NODE_EXTRA_CA_CERTS ? [env.NODE_EXTRA_CA_CERTS] : []),
  ]
  const found = files.flatMap((file) => ifThere(() => readFileSync(file, 'latin1').match(CERTIFICATE) ?? []))
  return [...new Set([...found, ...platformStore(), ...tls.rootCertificates])]
}
