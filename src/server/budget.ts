interface Claim {
  size: number
  grant: () => void
}

/** An amount that is shared out in the order of asking. */
export class BodyBudget {
  #free: number
  readonly #waiting = new Set<Claim>()

  constructor(amount: number) {
    this.#free = amount
  }

  /** Calls `grant` once `size` is free, which may be at once. Returns the function that gives it back, or gives up. */
  claim(size: number, grant: () => void): () => void {
    const claim = { size, grant }
    this.#waiting.add(claim)
    this.#shareOut()
    return () => {
      if (!this.#waiting.delete(claim)) this.#free += size
      this.#shareOut()
    }
  }

  #shareOut(): void {
    for (const claim of this.#waiting) {
      if (claim.size > this.#free) return
      this.#waiting.delete(claim)
      this.#free -= claim.size
      claim.grant()
    }
  }
}
