// Replaces secrets with "***" in a stream, wherever its chunks happen to end.

import type { Matcher, Pattern } from './matcher.js'

const MASK = Buffer.from('***')
/** Output is passed on in whole lines, unless one grows beyond this. */
const LONGEST_HELD = 64 * 1024

type Range = [start: number, end: number]

/** In order, with those that touch joined. */
function rangesIn(matcher: Matcher<Pattern>, data: Buffer): Range[] {
  const found: Range[] = []
  matcher.find(data, (_, start, end) => found.push([start, end]))
  const joined: Range[] = []
  for (const range of found.sort(([a], [b]) => a - b)) {
    const last = joined.at(-1)
    if (last && range[0] <= last[1]) last[1] = Math.max(last[1], range[1])
    else joined.push(range)
  }
  return joined
}

function masked(data: Buffer, ranges: Range[]): Buffer {
  const kept = ranges.flatMap(([start], index) => [data.subarray(ranges[index - 1]?.[1] ?? 0, start), MASK])
  return Buffer.concat([...kept, data.subarray(ranges.at(-1)?.[1] ?? 0)])
}

export function maskText(matcher: Matcher<Pattern>, text: string): string {
  const data = Buffer.from(text)
  return masked(data, rangesIn(matcher, data)).toString()
}

export class StreamMask {
  readonly #matcher: Matcher<Pattern>
  #held: Buffer = Buffer.alloc(0)

  constructor(matcher: Matcher<Pattern>) {
    this.#matcher = matcher
  }

  /** Gives what can be shown now. */
  push(chunk: Buffer): Buffer {
    const data = Buffer.concat([this.#held, chunk])
    const ranges = rangesIn(this.#matcher, data)
    const lineStart = (index: number): number => {
      const before = data.subarray(0, index)
      const start = Math.max(before.lastIndexOf('\n'), before.lastIndexOf('\r')) + 1
      return index - start > LONGEST_HELD ? index : start
    }
    let cut = lineStart(this.#matcher.unfinishedFrom(data))
    for (const [start, end] of ranges.toReversed()) if (start < cut && cut < end) cut = lineStart(start)
    this.#held = data.subarray(cut)
    return masked(
      data.subarray(0, cut),
      ranges.filter(([start]) => start < cut),
    )
  }

  end(): Buffer {
    return masked(this.#held, rangesIn(this.#matcher, this.#held))
  }
}
