// Makes CAs and serving certificates. Imported only when one is needed: selfsigned is large.
import { randomBytes } from 'node:crypto'
import { isIP } from 'node:net'
import { generate } from 'selfsigned'
import { DAY, type KeyPair } from './inspect.js'

type Extensions = NonNullable<NonNullable<Parameters<typeof generate>[1]>['extensions']>

async function issue(
  commonName: string,
  now: number,
  days: number,
  extensions: Extensions,
  ca?: KeyPair,
): Promise<KeyPair> {
  const issued = await generate([{ name: 'commonName', value: commonName }], {
    keyType: 'ec',
    // selfsigned takes SHA-1 for any other spelling, and Go refuses that.
    algorithm: 'sha256',
    // An hour's grace for clocks that lag.
    notBeforeDate: new Date(now - DAY / 24),
    notAfterDate: new Date(now + days * DAY),
    extensions,
    ca,
  })
  return { cert: `${issued.cert.trim()}\n`, key: `${issued.private.trim()}\n` }
}

/** The name gets a random end: these certificates carry no key identifiers, so verifiers tell two CAs apart by name. */
export const issueCa = (name: string, now: number, days: number): Promise<KeyPair> =>
  issue(`${name} ${randomBytes(4).toString('hex')}`, now, days, [
    { name: 'basicConstraints', cA: true, pathLenConstraint: 0, critical: true },
    { name: 'keyUsage', keyCertSign: true, digitalSignature: true, critical: true },
  ])

export const issueLeaf = (ca: KeyPair, hosts: string[], now: number, days: number): Promise<KeyPair> =>
  issue(
    'buildgate',
    now,
    days,
    [
      { name: 'basicConstraints', cA: false, critical: true },
      { name: 'keyUsage', digitalSignature: true, critical: true },
      { name: 'extKeyUsage', serverAuth: true },
      {
        name: 'subjectAltName',
        altNames: hosts.map((host) => (isIP(host) ? { type: 7, ip: host } : { type: 2, value: host })),
      },
    ],
    ca,
  )
