import { createHash } from "node:crypto";
import { dashedId } from "../../core/blocks/links.ts";
import type { Options } from "../../core/config/options.ts";
import { endsRun, ItemFailure, messageOf } from "../../core/errors.ts";
import { blockedPath } from "../../core/net/blocked-path.ts";
import { fetchThrough } from "../../core/net/proxy.ts";
import { Backoff, isUnexplained } from "../../core/net/retry.ts";
import type { State } from "../../state/index.ts";
import type { Fetch } from "../client.ts";

const TRIES = 5;
const UUIDS = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/g;

/** A storage is a place that files are read back from. */
interface Storage {
  name: string;
  fetch: Fetch;
  /** After one of these statuses it is no use asking again. */
  final: readonly number[];
}

interface Context {
  state: State;
  options: Options;
  signal: AbortSignal;
}

/** Tells which content a file in Notion or S3 has. A block that is read back names only an address. */
export class StoredFiles {
  readonly #context: Context;
  readonly #notion: Storage;
  readonly #bucket: Storage;
  readonly #hashes = new Map<string, Promise<string>>();

  constructor(context: Context, fetch: Fetch) {
    this.#context = context;
    this.#notion = { name: "Notion", fetch, final: context.options.dryRun ? [404] : [] };
    this.#bucket = { name: "S3", fetch: fetchThrough(context.options.proxies), final: [401, 403, 404] };
  }

  async #hashOnce(url: string, { name, fetch, final }: Storage): Promise<string> {
    const silence = new AbortController();
    const timer = setTimeout(
      () => silence.abort(new Error("no answer in time")),
      this.#context.options.timeoutSeconds * 1000,
    );
    try {
      const response = await fetch(url, { signal: silence.signal });
      if (!response.ok) {
        await response.body?.cancel();
        const status = `HTTP ${response.status}`;
        throw final.includes(response.status) ? new ItemFailure("file-unreadable", status) : new Error(status);
      }
      const hash = createHash("sha256");
      for await (const chunk of response.body ?? []) {
        this.#context.signal.throwIfAborted();
        timer.refresh();
        hash.update(chunk);
      }
      return hash.digest("hex");
    } catch (error) {
      throw blockedPath(error, `${name}'s file host ${new URL(url).host}`) ?? error;
    } finally {
      clearTimeout(timer);
    }
  }

  async #download(url: string, storage: Storage): Promise<string> {
    const { options, signal } = this.#context;
    const backoff = new Backoff(storage.name, options.patienceSeconds, signal);
    try {
      return await backoff.retry(() => this.#hashOnce(url, storage), { isPassing: isUnexplained, tries: TRIES });
    } catch (error) {
      if (endsRun(error)) throw error;
      throw new ItemFailure(
        "file-unreadable",
        `A file of the page could not be read back from ${storage.name} (${messageOf(error)}).`,
      );
    }
  }

  #downloadOnce(url: string, storage: Storage): Promise<string> {
    const key = url.replace(/\?.*/s, "");
    const hash = this.#hashes.get(key) ?? this.#download(url, storage);
    this.#hashes.set(key, hash);
    return hash;
  }

  /** Downloads the file, once in a run. Downloads do not count against Notion's rate limit. */
  measuredHash(url: string): Promise<string> {
    const { state, options } = this.#context;
    return this.#downloadOnce(url, this.#notion).catch((error: unknown) => {
      // The sandbox of a dry run has only the bytes that are still in the cache. Its addresses name their uploads.
      const id = options.dryRun && /\/([0-9a-f]{32})\//.exec(url)?.[1];
      const known = id && error instanceof ItemFailure && state.files.hashOfUpload(dashedId(id));
      return known || Promise.reject(error);
    });
  }

  /** Reads a file in S3 as Notion does: by its address, with no keys. */
  hashInBucket(url: string): Promise<string> {
    return this.#downloadOnce(url, this.#bucket);
  }

  /** Returns the hash of a file in Notion. It needs no download if the address holds the id of an upload of ours. */
  async hash(url: string): Promise<string> {
    const ids = new URL(url).pathname.match(UUIDS) ?? [];
    return ids.map((id) => this.#context.state.files.hashOfUpload(id)).find(Boolean) ?? this.measuredHash(url);
  }
}
