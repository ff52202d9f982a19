import type { Options } from "../core/config/options.ts";
import { ItemFailure } from "../core/errors.ts";
import type { Control } from "../core/net/concurrency.ts";
import { tolerantly, wholeList } from "../extract/api/beyond-cards.ts";
import { type GuruClient, isDenial } from "../extract/api/client.ts";
import type { Account } from "../extract/api/collections.ts";
import type { GuruJson, Missing, Sort } from "./format/records.ts";
import type { ArchiveWriter } from "./format/writer.ts";

/** After this many failures in a row for one part, such as the versions, Guru is taken to fail for all of it. */
const FAILURES_TRIED = 10;

type Part = Sort | "collections" | "archived" | "folders" | "access" | "views" | "unseen" | "files" | "looks";

/** What is asked for, in the words and with the ids that it is noted with if it does not come. */
export type Wanted = Omit<Missing, "reason" | "part"> & { part: Part };

/** Notes what the archive lacks, so that one answer that is refused or odd costs that answer alone. */
export class Gaps {
  readonly missing: Missing[] = [];
  readonly #failures = new Map<string, ItemFailure[]>();
  readonly #answered = new Set<string>();

  add(what: Wanted, why: ItemFailure | string): void {
    const reason = typeof why === "string" ? why : why.message;
    this.missing.push({ isDenied: isDenial(why) || undefined, ...what, reason });
  }

  /** Returns an answer, or notes its failure. */
  take<T>(what: Wanted, answer: T | ItemFailure): T | undefined {
    return answer instanceof ItemFailure ? void this.add(what, answer) : answer;
  }

  /** Sends one of many alike requests, unless those of its `group` keep failing. */
  async ask<T>(group: string, request: () => Promise<T | ItemFailure>): Promise<T | ItemFailure> {
    const failures = this.#failures.get(group) ?? [];
    const counted = this.#answered.has(group) ? failures.filter((failure) => !isDenial(failure)) : failures;
    const hopeless = counted[FAILURES_TRIED - 1];
    if (hopeless) return hopeless;
    const answer = await tolerantly(request());
    if (!(answer instanceof ItemFailure)) this.#answered.add(group);
    const inARow = answer instanceof ItemFailure ? [...(this.#failures.get(group) ?? []), answer] : [];
    this.#failures.set(group, inARow.slice(-FAILURES_TRIED));
    return answer;
  }
}

/** Copying Guru's replies into an archive takes this much. */
export interface ArchiveContext extends Control {
  options: Options;
  guru: GuruClient;
  account: Account;
  archive: ArchiveWriter;
  gaps: Gaps;
  /** The run began to read Guru at this time. */
  readAt: string;
}

/** Returns a list of Guru's, or notes that it is missing. `group` is for one of many alike. */
export async function copyList(
  { guru, gaps }: ArchiveContext,
  path: string,
  what: Wanted,
  group = path,
): Promise<GuruJson[] | undefined> {
  return gaps.take(what, await gaps.ask(group, () => wholeList(guru, path)));
}
