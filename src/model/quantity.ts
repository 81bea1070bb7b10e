import type { Quantity } from '../generated/api.js'

const QUANTITY = /^([+-]?)(\d*)(?:\.(\d*))?(?:([KMGTPE])i|([numkMGTPE])|[eE]([+-]?\d{1,18}))?$/
const POWERS_OF_TEN: Record<string, number> = { n: -9, u: -6, m: -3, k: 3, M: 6, G: 9, T: 12, P: 15, E: 18 }
const MOST_DIGITS = 100

/** Nearly every quantity is a whole number of one of these, given here in thousandths. */
const USUAL_UNITS: Record<string, bigint> = { m: 1n, '': 1000n, Mi: 1000n << 20n, Gi: 1000n << 30n }
const USUAL = /^(\d{1,9})(m|Mi|Gi|)$/

/** A quantity in thousandths, rounded away from zero as pods round it, or undefined if Kubernetes cannot read it. */
export function parseQuantity(quantity: Quantity): bigint | undefined {
  const text = String(quantity).trim()
  const [, count, unit = ''] = USUAL.exec(text) ?? []
  if (count) return BigInt(count) * (USUAL_UNITS[unit] ?? 1n)
  const match = text && QUANTITY.exec(text)
  if (!match) return undefined
  const [, sign, whole = '', allDecimals = '', binary, decimal, exponent] = match
  // Digits past the hundredth change no comparison that matters, and would make the arithmetic slow.
  const decimals = allDecimals.slice(0, MOST_DIGITS)
  const digits = BigInt(`0${whole.replace(/^0+/, '').slice(0, MOST_DIGITS)}${decimals}`)
  const scaled = binary ? digits * 1024n ** BigInt('KMGTPE'.indexOf(binary) + 1) : digits
  const power = (POWERS_OF_TEN[decimal ?? ''] ?? Number(exponent ?? 0)) + 3 - decimals.length
  const factor = 10n ** BigInt(Math.min(Math.abs(power), 3 * MOST_DIGITS))
  const thousandths = power >= 0 ? scaled * factor : (scaled + factor - 1n) / factor
  return sign === '-' ? -thousandths : thousandths
}
