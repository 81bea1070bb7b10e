import { join } from 'node:path'
import { createSecureContext } from 'node:tls'
import { certificateOf, type KeyPair, pairFault } from '../certs/inspect.js'
import { attempt, BuildgateError } from '../common/errors.js'
import type { Read } from './reloading.js'

/** Whole, because `setSecureContext` resets whatever it is not given. */
export interface TlsMaterial extends KeyPair {
  ca: string | undefined
  minVersion: 'TLSv1.2'
}

export function loadTls(folder: string, clientCa: string | undefined, read: Read): TlsMaterial {
  const text = (file: string): string => attempt(`cannot read ${file}`, () => read(file).toString())
  const pair = { cert: text(join(folder, 'tls.crt')), key: text(join(folder, 'tls.key')) }
  const fault = pairFault(pair)
  if (fault) throw new BuildgateError(`cannot use the certificate in ${folder}: ${fault}`)
  const ca = clientCa === undefined ? undefined : text(clientCa)
  if (ca !== undefined && !certificateOf(ca)) throw new BuildgateError(`${clientCa} holds no certificate`)
  const material: TlsMaterial = { ...pair, ca, minVersion: 'TLSv1.2' }
  attempt(`cannot use the certificate in ${folder}`, () => createSecureContext(material))
  return material
}
