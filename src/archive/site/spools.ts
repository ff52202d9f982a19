import { appendFileSync, readFileSync } from "node:fs";

/** Lines wait on disk once this many characters of them are in memory. */
const MOST_PENDING = 2_000_000;

/** Collects lines under many names, in little memory. */
export class Spools {
  readonly #scratchPath: () => string;
  readonly #spools = new Map<string, { path?: string; pending: string[] }>();
  #pendingLength = 0;

  constructor(scratchPath: () => string) {
    this.#scratchPath = scratchPath;
  }

  add(name: string, line: string): void {
    this.#spools.get(name)?.pending.push(line) ?? this.#spools.set(name, { pending: [line] });
    this.#pendingLength += line.length;
    if (this.#pendingLength <= MOST_PENDING) return;
    for (const spool of this.#spools.values()) {
      if (spool.pending.length === 0) continue;
      spool.path ??= this.#scratchPath();
      appendFileSync(spool.path, `${spool.pending.splice(0).join("\n")}\n`, { mode: 0o600 });
    }
    this.#pendingLength = 0;
  }

  /** Lines come in any order. Sorted, a file that is made of them stays the same as long as they do. */
  lines(name: string): string[] {
    const { path, pending = [] } = this.#spools.get(name) ?? {};
    return (path ? readFileSync(path, "utf8").split("\n").slice(0, -1) : []).concat(pending).sort();
  }
}
