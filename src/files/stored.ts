import { createHash } from "node:crypto";
import { ItemFailure, messageOf } from "../errors.ts";
import { Patience } from "../net/patience.ts";
import type { Fetch } from "../notion/client.ts";
import type { Run } from "../run.ts";

const ATTEMPTS = 5;
const UUIDS = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/g;

/** Tells which content a file in Notion has. A block that is read back names only a short-lived address. */
export class StoredFiles {
  readonly #run: Run;
  readonly #fetch: Fetch;
  readonly #hashes = new Map<string, Promise<string>>();

  constructor(run: Run, fetch: Fetch) {
    this.#run = run;
    this.#fetch = fetch;
  }

  async #hashOnce(url: string): Promise<string> {
    const silence = new AbortController();
    const timer = setTimeout(
      () => silence.abort(new Error("no answer in time")),
      this.#run.options.timeoutSeconds * 1000,
    );
    try {
      const response = await this.#fetch(url, { signal: silence.signal });
      if (!response.ok) throw new Error(`HTTP ${response.status}`);
      const hash = createHash("sha256");
      for await (const chunk of response.body ?? []) {
        this.#run.signal.throwIfAborted();
        timer.refresh();
        hash.update(chunk);
      }
      return hash.digest("hex");
    } finally {
      clearTimeout(timer);
    }
  }

  async #download(url: string): Promise<string> {
    const { options, signal } = this.#run;
    const patience = new Patience("Notion's file storage", options.patienceSeconds, signal);
    for (let failures = 1; ; failures++) {
      try {
        return await this.#hashOnce(url);
      } catch (error) {
        if (failures === ATTEMPTS)
          throw new ItemFailure(
            "file-unreadable",
            `A file of the page could not be read back from Notion (${messageOf(error)}).`,
          );
        await patience.backOff(failures);
      }
    }
  }

  /** Downloads the file, once in a run. Downloads do not count against Notion's rate limit. */
  measuredHash(url: string): Promise<string> {
    const key = url.replace(/\?.*/s, "");
    const hash = this.#hashes.get(key) ?? this.#download(url);
    this.#hashes.set(key, hash);
    return hash;
  }

  /** Spares the download where the address holds the id of an upload of ours. */
  async hash(url: string): Promise<string> {
    const ids = new URL(url).pathname.match(UUIDS) ?? [];
    return ids.map((id) => this.#run.state.files.hashOfUpload(id)).find(Boolean) ?? this.measuredHash(url);
  }
}
