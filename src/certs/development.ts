// A CA and a certificate for trying the webhook on one machine. The CA's key is never stored.
import { existsSync, mkdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { attempt, BuildgateError } from '../common/errors.js'
import { writeAtomically } from '../common/write-file.js'
import { certificateOf, isDue } from './inspect.js'

const CA_NAME = 'buildgate development CA'
const DAYS = 365

/** `foreign` is a pair that we did not make, and never touch. */
export function developmentState(folder: string, now: number): 'absent' | 'due' | 'current' | 'foreign' {
  const [cert, key] = [join(folder, 'tls.crt'), join(folder, 'tls.key')]
  if (existsSync(cert) !== existsSync(key)) {
    throw new BuildgateError(
      `${existsSync(key) ? cert : key} is missing: ${folder} must hold both tls.crt and tls.key, or neither`,
    )
  }
  if (!existsSync(cert)) return 'absent'
  const pem = attempt(`cannot read ${cert}`, () => readFileSync(cert, 'utf8'))
  if (!certificateOf(pem)?.issuer.startsWith(`CN=${CA_NAME} `)) return 'foreign'
  return isDue(pem, now) ? 'due' : 'current'
}

export async function writeDevelopmentPair(folder: string, now: number): Promise<void> {
  const caFile = join(folder, 'ca.crt')
  if (existsSync(caFile) && !certificateOf(readFileSync(caFile, 'utf8'))?.subject.startsWith(`CN=${CA_NAME} `)) {
    throw new BuildgateError(`${caFile} is someone else's CA: add its tls.crt and tls.key, or use another --cert-dir`)
  }
  attempt(`cannot make ${folder}`, () => mkdirSync(folder, { recursive: true }))
  const { issueCa, issueLeaf } = await import('./issue.js')
  const ca = await issueCa(CA_NAME, now, DAYS)
  const leaf = await issueLeaf(ca, ['localhost', '127.0.0.1', '::1'], now, DAYS)
  writeAtomically(caFile, ca.cert, 0o644)
  writeAtomically(join(folder, 'tls.key'), leaf.key, 0o600)
  writeAtomically(join(folder, 'tls.crt'), leaf.cert, 0o644)
}
