// Plain scalars as kubectl resolves them, which is by neither YAML 1.1 nor 1.2.

const spellings = (words: string, value: unknown): [string, unknown][] => words.split(' ').map((word) => [word, value])

const WORDS = new Map([
  ...spellings('y Y yes Yes YES true True TRUE on On ON', true),
  ...spellings('n N no No NO false False FALSE off Off OFF', false),
  ...spellings(' ~ null Null NULL', null),
  ...spellings('.inf .Inf .INF +.inf +.Inf +.INF -.inf -.Inf -.INF .nan .NaN .NAN', Number.NaN),
])

const WITH_BASE = /^([-+]?)(0[xX][0-9a-fA-F]+|0[oO]?[0-7]+|0[bB][01]+)$/
const DECIMAL = /^[-+]?(\.\d+|\d+(\.\d*)?)([eE][-+]?\d+)?$/

function numberOf(text: string): number | undefined {
  const digits = text.startsWith('.') ? text : text.replaceAll('_', '')
  const [, sign, based] = WITH_BASE.exec(digits) ?? []
  if (based) {
    const magnitude = Number(based.replace(/^0(?=\d)/, '0o'))
    if (magnitude < 2 ** 64) return sign === '-' ? -magnitude : magnitude
  }
  const number = DECIMAL.test(digits) ? Number(digits) : Number.NaN
  return Number.isFinite(number) ? number : undefined
}

/** NaN stands for the infinities and not-a-number, which JSON cannot hold. */
export function resolvePlain(text: string): unknown {
  const word = text.length <= 5 ? WORDS.get(text) : undefined
  if (word !== undefined) return word
  const first = text.charAt(0)
  const mayBeNumber = (first >= '0' && first <= '9') || first === '-' || first === '+' || first === '.'
  return (mayBeNumber ? numberOf(text) : undefined) ?? text
}
