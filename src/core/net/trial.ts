// A trial decides whether a shortcut is worth its requests. Each failure costs a credit, and each success earns three,
// so the shortcut is kept as long as it works about one time in four.
//
//   Outcomes                        Credit
//   none yet                        10
//   10 failures                     0, and the trial is over
//   5 successes, then 20 failures   5
//   100 successes                   50, which is the most

const FIRST_CREDIT = 10;
const EARNED = 3;
const MOST_CREDIT = 50;

/** Tries a feature of Notion that may not work as it is documented, and gives it up where it rarely helps. */
export class Trial {
  #credit = FIRST_CREDIT;
  #hasWorked = false;
  #isOver = false;
  readonly #running = new Set<Promise<unknown>>();

  /** Tells whether the shortcut was given up. That lasts to the end of the run. */
  get isOver(): boolean {
    return this.#isOver;
  }

  get hasWorked(): boolean {
    return this.#hasWorked;
  }

  end(): void {
    this.#isOver = true;
  }

  /** Runs the shortcut, which says whether it worked. Returns false without running it if the trial is over. */
  async attempt(shortcut: () => Promise<boolean>): Promise<boolean> {
    // Until it has worked once, no more attempts are under way than may fail.
    while (!this.#isOver && !this.#hasWorked && this.#running.size >= this.#credit) await Promise.race(this.#running);
    if (this.#isOver) return false;
    const outcome = shortcut().then((worked) => this.#count(worked));
    const ended: Promise<unknown> = outcome.catch(() => {}).then(() => this.#running.delete(ended));
    this.#running.add(ended);
    return outcome;
  }

  #count(worked: boolean): boolean {
    this.#hasWorked ||= worked;
    this.#credit = Math.min(MOST_CREDIT, this.#credit + (worked ? EARNED : -1));
    if (this.#credit <= 0) this.end();
    return worked;
  }
}
