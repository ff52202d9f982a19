/** Beyond this many cards, listing them all is cheaper than reading each. */
const MOST_CARDS = 200;
const DEEPEST_ENVELOPE = 4;

/** Either everything has to be read again, or the cards with these ids. */
export type Due = "all" | string[];

/**
 * Collects what has to be read again. A webhook is trusted for no more than that, and a burst of them makes one round.
 */
export class Hints {
  #all = false;
  readonly #cardIds = new Set<string>();
  #wake: () => void = () => {};
  #lastAt = Number.NEGATIVE_INFINITY;

  everything(): void {
    this.#all = true;
    this.#wake();
  }

  /** The envelope of a batch is not documented, so events are looked for at any depth. */
  addEvent(value: unknown, depth = 0): void {
    if (typeof value !== "object" || value === null || depth > DEEPEST_ENVELOPE) return;
    if (!("eventType" in value)) {
      for (const part of Object.values(value)) this.addEvent(part, depth + 1);
      return;
    }
    const details = "properties" in value ? value.properties : undefined;
    const cardId = typeof details === "object" && details !== null && "cardId" in details ? details.cardId : undefined;
    const type = String(value.eventType);
    if (/viewed|copied|favorited|^draft/.test(type)) return;
    if (typeof cardId === "string" && /^[\w-]{1,64}$/.test(cardId) && this.#cardIds.size < MOST_CARDS)
      this.#cardIds.add(cardId);
    else if (/^(card|board|folder|collection|tag)/.test(type)) this.#all = true;
    else return;
    this.#lastAt = performance.now();
    this.#wake();
  }

  get quietForMs(): number {
    return performance.now() - this.#lastAt;
  }

  /** Resolves when something is due, or when the signal ends the wait. */
  async waitForAny(signal: AbortSignal): Promise<void> {
    if (this.#all || this.#cardIds.size > 0 || signal.aborted) return;
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
      signal.addEventListener("abort", this.#wake);
    });
    signal.removeEventListener("abort", this.#wake);
  }

  take(): Due {
    const due = this.#all ? "all" : [...this.#cardIds];
    this.#all = false;
    this.#cardIds.clear();
    return due;
  }
}
