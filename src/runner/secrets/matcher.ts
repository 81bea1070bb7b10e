// Finds many byte strings in one pass. It looks up four bytes at fixed intervals, and compares only where they belong to a pattern.

export interface Pattern {
  bytes: Buffer
  /** Whether it is base64, which tools break into lines. */
  mayWrap: boolean
}

const SAMPLE = 4
export const SHORTEST_PATTERN = SAMPLE
const LONGEST_STRIDE = 24
/** base64 is broken after 60, 64 or 76 characters. A word is taken for such a line from this length. */
const WRAPPED_LINE = 60
const OPENING = 256
const MOST_NEAR_MATCHES = 16
const [LF, CR] = [10, 13]

const IS_BASE64 = Uint8Array.from({ length: 256 }, (_, byte) => Number(/[\w+/-]/.test(String.fromCharCode(byte))))

/** Whether the byte at `at` belongs to a line break that follows a full line of base64. */
function isWrap(data: Buffer, at: number): boolean {
  if (data[at] !== LF && data[at] !== CR) return false
  const end = data[at] === LF && data[at - 1] === CR ? at - 1 : at
  for (let back = 1; back <= WRAPPED_LINE; back++) if (!IS_BASE64[data[end - back] ?? 0]) return false
  return true
}

/** Compares from `at` and `offset` on, in the direction `step`. Gives the index past the match, or says why there is none. */
function walk(data: Buffer, at: number, { bytes, mayWrap }: Pattern, offset: number, step: 1 | -1) {
  let index = at
  for (let own = offset; own >= 0 && own < bytes.length; index += step) {
    if (index < 0 || index >= data.length) return 'cut off'
    if (data[index] === bytes[own]) own += step
    else if (!mayWrap || !isWrap(data, index)) return 'differs'
  }
  return index
}

/** A line break can spoil one sample, so a pattern that may wrap has to cover two. */
function strideFor({ bytes, mayWrap }: Pattern): number {
  const starts = bytes.length - SAMPLE + 1
  return mayWrap ? Math.max(starts >> 1, Math.min(starts, SAMPLE)) : starts
}

/** Where the pattern is most varied. A run of zeros or spaces would be met all over an image. */
function bestWindow(bytes: Buffer, size: number): number {
  let [best, most] = [0, 0]
  const step = Math.max(SAMPLE, bytes.length >> 10)
  for (let start = 0; start + size <= bytes.length; start += step) {
    const variety = new Set(bytes.subarray(start, start + size)).size
    if (variety > most) [best, most] = [start, variety]
    if (variety >= size * 0.7) break
  }
  return best
}

const slotOf = (sample: number, shift: number): number => Math.imul(sample, 0x9e3779b1) >>> shift

function append<T>(lists: Map<number, T[]>, key: number, item: T): void {
  const list = lists.get(key)
  if (list) list.push(item)
  else lists.set(key, [item])
}

export class Matcher<P extends Pattern> {
  /** A reader of a stream keeps this many bytes of what came before, so that no match is cut in two. */
  readonly overlap: number
  readonly #stride: number
  readonly #shift: number
  /** Says quickly that a sample is in no pattern. */
  readonly #filter: Uint8Array
  readonly #bySample = new Map<number, { pattern: P; offset: number }[]>()
  readonly #byFirstByte = new Map<number, { pattern: P; opening: Pattern }[]>()

  constructor(patterns: P[]) {
    const stride = patterns.reduce((least, pattern) => Math.min(least, strideFor(pattern)), LONGEST_STRIDE)
    const longest = patterns.reduce((most, { bytes }) => Math.max(most, bytes.length), 0)
    this.overlap = Math.ceil(longest * 1.1) + 2 * WRAPPED_LINE
    this.#stride = stride
    for (const pattern of patterns) {
      const { bytes, mayWrap } = pattern
      const starts = Math.min(mayWrap ? 2 * stride : stride, bytes.length - SAMPLE + 1)
      const first = bestWindow(bytes, starts + SAMPLE - 1)
      for (let offset = first; offset < first + starts; offset++)
        append(this.#bySample, bytes.readInt32LE(offset), { pattern, offset })
      append(this.#byFirstByte, bytes[0] ?? 0, { pattern, opening: { bytes: bytes.subarray(0, OPENING), mayWrap } })
    }
    const bits = Math.min(Math.max(Math.ceil(Math.log2(this.#bySample.size + 1)) + 8, 16), 24)
    this.#shift = 32 - bits
    this.#filter = new Uint8Array(2 ** bits)
    for (const sample of this.#bySample.keys()) this.#filter[slotOf(sample, this.#shift)] = 1
  }

  /** A match may be reported more than once. */
  find(data: Buffer, onMatch: (pattern: P, start: number, end: number) => void): void {
    const [stride, shift, filter] = [this.#stride, this.#shift, this.#filter]
    const view = new DataView(data.buffer, data.byteOffset, data.length)
    for (let at = 0, last = data.length - SAMPLE; at <= last; at += stride) {
      const sample = view.getInt32(at, true)
      if (filter[slotOf(sample, shift)] === 0) continue
      for (const { pattern, offset } of this.#bySample.get(sample) ?? []) {
        const before = walk(data, at, pattern, offset, -1)
        if (typeof before !== 'number') continue
        const end = walk(data, at, pattern, offset, 1)
        if (typeof end === 'number') onMatch(pattern, before + 1, end)
      }
    }
  }

  /**
   * Where the first match starts that more data could complete, or else the data's length. A pattern that opens with a long
   * run, as of zeros, nearly matches all along that run. The answer is then an earlier place, which only delays the output.
   */
  unfinishedFrom(data: Buffer): number {
    let nearMatches = 0
    for (let at = Math.max(data.length - this.overlap, 0); at < data.length; at++) {
      for (const { pattern, opening } of this.#byFirstByte.get(data[at] ?? 0) ?? []) {
        if (walk(data, at, opening, 0, 1) === 'differs') continue
        const end = walk(data, at, pattern, 0, 1)
        if (end === 'cut off' || (end === 'differs' && ++nearMatches > MOST_NEAR_MATCHES)) return at
      }
    }
    return data.length
  }
}
