import { createHash } from "node:crypto";
import { dashedId } from "../../core/blocks/links.ts";
import { endsRun, ItemFailure, messageOf } from "../../core/errors.ts";
import { blockedPath } from "../../core/net/blocked-path.ts";
import { fetchThrough } from "../../core/net/proxy.ts";
import { Backoff, isUnexplained } from "../../core/net/retry.ts";
import type { Fetch } from "../client.ts";
import type { FileContext } from "./context.ts";

const TRIES = 5;
/** The hashes of this many files are remembered, which covers those that many pages show. */
const MOST_REMEMBERED = 2000;
const NOTIONS_HOSTS = /^prod-files-secure[\w.-]*\.amazonaws\.com$|(^|\.)(notion\.(so|com)|notionusercontent\.com)$/;
const UUIDS = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/g;

interface Storage {
  name: string;
  fetch: Fetch;
  /** After one of these statuses it is no use asking again. */
  final: readonly number[];
}

function withoutSignature(url: string): string {
  return url.replace(/[?#].*/s, "");
}

/** Tells which content a file in Notion or S3 has. A block that is read back names only an address. */
export class StoredFiles {
  readonly #context: FileContext;
  readonly #notion: Storage;
  readonly #bucket: Storage;
  readonly #hashes = new Map<string, Promise<string>>();

  constructor(context: FileContext, fetch: Fetch) {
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

  #remember(url: string, hash: Promise<string>): Promise<string> {
    // A map keeps its keys in the order of their arrival, so the first is the one that was used longest ago.
    this.#hashes.delete(withoutSignature(url));
    this.#hashes.set(withoutSignature(url), hash);
    const [oldest] = this.#hashes.keys();
    if (oldest && this.#hashes.size > MOST_REMEMBERED) this.#hashes.delete(oldest);
    return hash;
  }

  #downloadOnce(url: string, storage: Storage): Promise<string> {
    return this.#remember(url, this.#hashes.get(withoutSignature(url)) ?? this.#download(url, storage));
  }

  /** In Markdown a file on another host looks like one of Notion's own, but for its host and the end of its address. */
  #isInNotion(url: string): boolean {
    const { options } = this.#context;
    const { protocol, hostname, origin, hash } = new URL(url);
    const isOwnHost =
      (protocol === "https:" && NOTIONS_HOSTS.test(hostname)) || origin === new URL(options.notion.url).origin;
    return hash.startsWith("#notion_record=") && isOwnHost;
  }

  /**
   * Tells whether Notion stores this content at an address from a page's Markdown. That address may have been misread,
   * so it is tried once, and only a success is remembered.
   */
  async confirms(address: string, hash: string): Promise<boolean> {
    const url = address.replaceAll("&amp;", "&");
    if (!URL.canParse(url) || !this.#isInNotion(url)) return false;
    const measuring = this.#hashes.get(withoutSignature(url)) ?? this.#hashOnce(url, this.#notion);
    if ((await this.#orAsUploaded(url, measuring)) !== hash) return false;
    void this.#remember(url, Promise.resolve(hash));
    return true;
  }

  /** The sandbox of a dry run has only the bytes that are still in the cache. Its addresses name their uploads. */
  #orAsUploaded(url: string, measuring: Promise<string>): Promise<string> {
    const { state, options } = this.#context;
    return measuring.catch((error: unknown) => {
      const id = options.dryRun && /\/([0-9a-f]{32})\//.exec(url)?.[1];
      const known = id && error instanceof ItemFailure && state.files.hashOfUpload(dashedId(id));
      return known || Promise.reject(error);
    });
  }

  /** Downloads the file. Downloads do not count against Notion's rate limit. */
  measuredHash(url: string): Promise<string> {
    return this.#orAsUploaded(url, this.#downloadOnce(url, this.#notion));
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
