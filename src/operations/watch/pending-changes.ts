import { parseJson } from "../../core/text/text.ts";

/** Beyond this many cards, listing them all is cheaper than reading each. */
const MOST_CARDS = 200;
const DEEPEST_ENVELOPE = 16;

/** A batch has its events as JSON text inside JSON, in an envelope that is not documented. So they may be anywhere. */
function eventsIn(value: unknown, depth = 0): { eventType: unknown; properties?: unknown }[] {
  if (depth > DEEPEST_ENVELOPE) return [];
  if (typeof value === "string") return /^\s*["[{]/.test(value) ? eventsIn(parseJson(value), depth + 1) : [];
  if (typeof value !== "object" || value === null) return [];
  return "eventType" in value ? [value] : Object.values(value).flatMap((part) => eventsIn(part, depth + 1));
}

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

  /** Tells whether an event was found. A delivery without one may be about anything. */
  addDelivery(body: unknown): boolean {
    const events = eventsIn(body);
    for (const { eventType, properties } of events) this.#addEvent(String(eventType), properties);
    if (events.length === 0) {
      this.#lastAt = performance.now();
      this.everything();
    }
    return events.length > 0;
  }

  #addEvent(type: string, details: unknown): void {
    const cardId = typeof details === "object" && details !== null && "cardId" in details ? details.cardId : undefined;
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
