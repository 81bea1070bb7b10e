/** The first index below `length` that is past the mark, or else `length`. All later ones must be past it too. */
export function firstPast(length: number, isPast: (index: number) => boolean): number {
  let [low, high] = [0, length]
  while (low < high) {
    const middle = (low + high) >> 1
    if (isPast(middle)) high = middle
    else low = middle + 1
  }
  return low
}
