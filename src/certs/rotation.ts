// The steps of issuing and rotating. A CA changes in three: trust old and new, switch the leaf, drop the old last.
import { certificateOf, expiryOf, isDue, isSignedBy, type KeyPair, pairFault } from './inspect.js'
import { issueCa, issueLeaf } from './issue.js'

const CA_NAME = 'buildgate CA'
// A CA is due with a third of its life left, which must outlast a leaf.
const CA_DAYS = 5 * 365
const LEAF_DAYS = 365

/** All that a run needs in order to take over from one that was killed. */
export interface Certificates {
  leaf: KeyPair
  ca: KeyPair
  /** Trusted already, and not yet signing. */
  nextCa?: KeyPair
  /** No longer signing, and still trusted, while pods pick up the new leaf. */
  previousCa?: string
  /** When the current overlap began. For `nextCa`, that is once both registrations were seen to trust it. */
  since?: number
}

export interface Wishes {
  hosts: string[]
  /** Milliseconds. */
  overlap: number
  renew: boolean
  rotateCa: boolean
}

export interface RotationStep {
  certificates: Certificates
  summary: string
}

export const bundleOf = ({ previousCa = '', ca, nextCa }: Certificates): string =>
  previousCa + ca.cert + (nextCa?.cert ?? '')

export const isRotating = ({ nextCa, previousCa }: Certificates): boolean => Boolean(nextCa || previousCa)

const isUsable = (pair: KeyPair, now: number): boolean => !pairFault(pair) && expiryOf(pair.cert) > now

/** A step that need not wait for the registrations, because no one's trust changes or none is left to lose. */
export async function repairStep(
  current: Certificates | undefined,
  { hosts, renew }: Wishes,
  now: number,
): Promise<RotationStep | undefined> {
  if (!current || !isUsable(current.ca, now)) {
    const ca = current?.nextCa && isUsable(current.nextCa, now) ? current.nextCa : await issueCa(CA_NAME, now, CA_DAYS)
    return {
      certificates: { ca, leaf: await issueLeaf(ca, hosts, now, LEAF_DAYS) },
      summary: 'issued a CA and a certificate',
    }
  }
  const { leaf, ca, nextCa } = current
  if (nextCa && !isUsable(nextCa, now))
    return { certificates: { ...current, nextCa: undefined, since: undefined }, summary: 'dropped an unusable new CA' }
  const fits =
    isUsable(leaf, now) &&
    isSignedBy(leaf.cert, ca.cert) &&
    hosts.every((host) => certificateOf(leaf.cert)?.checkHost(host))
  if (fits && !renew && !isDue(leaf.cert, now)) return undefined
  return {
    certificates: { ...current, leaf: await issueLeaf(ca, hosts, now, LEAF_DAYS) },
    summary: 'renewed the certificate',
  }
}

/** The next step of a rotation. Only for when both registrations hold the current bundle. */
export async function rotationStep(
  current: Certificates,
  { hosts, overlap, rotateCa }: Wishes,
  now: number,
): Promise<RotationStep | undefined> {
  const { leaf, ca, nextCa, since } = current
  if (!isRotating(current)) {
    if (!rotateCa && !isDue(ca.cert, now)) return undefined
    return {
      certificates: { leaf, ca, nextCa: await issueCa(CA_NAME, now, CA_DAYS) },
      summary: 'issued a new CA, to be trusted beside the old',
    }
  }
  if (since === undefined) return { certificates: { ...current, since: now }, summary: 'both CAs are trusted' }
  if (now < since + overlap) return undefined
  if (!nextCa) return { certificates: { leaf, ca }, summary: 'dropped the old CA' }
  const switched = { leaf: await issueLeaf(nextCa, hosts, now, LEAF_DAYS), ca: nextCa, previousCa: ca.cert, since: now }
  return { certificates: switched, summary: 'switched the certificate to the new CA' }
}
