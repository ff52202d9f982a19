// Notion imports a file by itself, a moment after it is asked to. Asking after each would cost what the import saves, so
// one listing of the newest uploads answers for many. At 3 requests a second that goes like this:
//
//   Second    Sent                                Then
//   0 to 9    27 imports
//   9         a listing, since 25 are due         24 are done, and their pages go on
//   10 to 12  6 more imports, which are the last
//   13        a listing, since no more have come  the other 9 are done

import type { FileUploadObjectResponse } from "@notionhq/client";
import { ItemFailure, ignoring } from "../../core/errors.ts";
import { sleep } from "../../core/net/sleep.ts";
import type { Notion } from "../client.ts";
import { findUpload, UPLOAD_PRIORITY } from "./upload.ts";

/** A listing is sent when this many imports are due for a look, or one has been for `LONGEST_DELAY_MS`. */
export const IMPORTS_PER_LISTING = 25;
const LONGEST_DELAY_MS = 10_000;
/** A small picture is known to take about this long. */
const FIRST_WAIT_MS = 1000;
const TICK_MS = 50;
const MOST_FAILED_LISTINGS = 3;

type Upload = FileUploadObjectResponse;

interface Waiting {
  since: number;
  dueAt: number;
  givenUpAt: number;
  resolve(upload: Upload | undefined): void;
  reject(error: unknown): void;
}

export class Imports {
  readonly #notion: Notion;
  readonly #signal: AbortSignal;
  readonly #waiting = new Map<string, Waiting>();
  #beginning = 0;
  #lastEventAt = 0;
  #lastLookAt = 0;
  #failedListings = 0;
  #isWatching = false;

  constructor(notion: Notion, signal: AbortSignal) {
    this.#notion = notion;
    this.#signal = signal;
  }

  /** Without listings an import takes two requests, as a direct upload does. */
  get canList(): boolean {
    return this.#failedListings < MOST_FAILED_LISTINGS;
  }

  /** Asks for an import, and returns its id. It is not repeated after a fault, since a direct upload can stand in. */
  async begin(external_url: string, filename: string): Promise<string> {
    this.#beginning++;
    try {
      const request = { mode: "external_url", external_url, filename } as const;
      return (await this.#notion.write((client) => client.fileUploads.create(request), UPLOAD_PRIORITY)).id;
    } finally {
      this.#beginning--;
      this.#lastEventAt = performance.now();
    }
  }

  /** Returns the upload once it is no longer pending, or undefined if that takes longer than `patienceMs`. */
  outcomeOf(id: string, patienceMs: number): Promise<Upload | undefined> {
    return new Promise((resolve, reject) => {
      const since = performance.now();
      this.#waiting.set(id, { since, dueAt: since + FIRST_WAIT_MS, givenUpAt: since + patienceMs, resolve, reject });
      if (!this.#isWatching) void this.#watch();
    });
  }

  /** Lists the newest uploads until it has seen those with these ids, or a page of the list has none of this run's. */
  async list(ids: ReadonlySet<string>): Promise<Map<string, Upload>> {
    const seen = new Map<string, Upload>();
    for (let start_cursor: string | undefined; ; ) {
      const page = await this.#notion.readOnce((client) => client.fileUploads.list({ start_cursor, page_size: 100 }));
      const ours = page.results.filter(({ id }) => !seen.has(id) && (ids.has(id) || this.#waiting.has(id)));
      for (const upload of ours) seen.set(upload.id, upload);
      if (ours.length === 0 || !page.next_cursor || [...ids].every((id) => seen.has(id))) return seen;
      start_cursor = page.next_cursor;
    }
  }

  /** Returns the imports to look at now, which are none until a listing is worth its request. */
  #due(): Set<string> {
    const now = performance.now();
    const due = [...this.#waiting].filter(([, { dueAt }]) => dueAt <= now);
    const haveStopped = this.#beginning === 0 && now - this.#lastEventAt >= FIRST_WAIT_MS;
    const isOverdue = due.some(([, { dueAt }]) => now - dueAt >= LONGEST_DELAY_MS);
    const isTime =
      now - this.#lastLookAt >= FIRST_WAIT_MS && (due.length >= IMPORTS_PER_LISTING || haveStopped || isOverdue);
    return new Set(isTime ? due.map(([id]) => id) : []);
  }

  #takeIn(id: string, upload: Upload | undefined): void {
    const [waiting, now] = [this.#waiting.get(id), performance.now()];
    if (!waiting) return;
    // The longer an import has taken, the less often it is asked after.
    waiting.dueAt = Math.min(waiting.givenUpAt, now + Math.min(LONGEST_DELAY_MS, (now - waiting.since) / 2));
    if (upload?.status === "pending" && now < waiting.givenUpAt) return;
    this.#waiting.delete(id);
    waiting.resolve(upload?.status === "pending" ? undefined : upload);
  }

  async #look(due: ReadonlySet<string>): Promise<void> {
    const seen = this.canList ? await this.list(due).catch(() => undefined) : undefined;
    this.#failedListings = seen?.size ? 0 : this.#failedListings + 1;
    if (!seen && this.canList) return;
    for (const [id, upload] of seen ?? []) this.#takeIn(id, upload);
    const askAfter = async (id: string): Promise<void> =>
      this.#takeIn(id, await findUpload(this.#notion, id).catch(ignoring(ItemFailure)));
    await Promise.all([...due].filter((id) => !seen?.has(id)).map(askAfter));
  }

  async #watch(): Promise<void> {
    this.#isWatching = true;
    try {
      while (this.#waiting.size > 0) {
        await sleep(TICK_MS, this.#signal);
        const due = this.#due();
        if (due.size === 0) continue;
        await this.#look(due);
        this.#lastLookAt = performance.now();
      }
    } catch (error) {
      for (const { reject } of this.#waiting.values()) reject(error);
      this.#waiting.clear();
    } finally {
      this.#isWatching = false;
    }
  }
}
