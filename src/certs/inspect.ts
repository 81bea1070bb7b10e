import { createPrivateKey, X509Certificate } from 'node:crypto'

export const DAY = 24 * 60 * 60 * 1000

/** Both in PEM. */
export interface KeyPair {
  cert: string
  key: string
}

/** The first certificate in a PEM text, if it holds one. */
export function certificateOf(pem: string): X509Certificate | undefined {
  try {
    return new X509Certificate(pem)
  } catch {
    return undefined
  }
}

/** Why the pair cannot serve, if it cannot. Node takes empty texts, and then fails every handshake. */
export function pairFault({ cert, key }: KeyPair): string | undefined {
  const certificate = certificateOf(cert)
  if (!certificate) return 'tls.crt holds no certificate'
  if (cert.split('-----BEGIN').length !== cert.split(/-----END [\w ]+-----/).length) return 'tls.crt is cut short'
  try {
    return certificate.checkPrivateKey(createPrivateKey(key)) ? undefined : 'tls.key does not belong to tls.crt'
  } catch {
    return 'tls.key holds no unencrypted private key'
  }
}

export const expiryOf = (pem: string): number => Date.parse(certificateOf(pem)?.validTo ?? '') || 0

/** Whether less than a third of its life is left. */
export function isDue(pem: string, now: number): boolean {
  const [start, end] = [Date.parse(certificateOf(pem)?.validFrom ?? '') || 0, expiryOf(pem)]
  return now > end - (end - start) / 3
}

export function isSignedBy(pem: string, caPem: string): boolean {
  const ca = certificateOf(caPem)
  return ca !== undefined && certificateOf(pem)?.verify(ca.publicKey) === true
}
