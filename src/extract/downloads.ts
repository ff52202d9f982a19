import pLimit from "p-limit";
import { endsRun, ItemFailure, messageOf } from "../core/errors.ts";
import { attachmentIdOf, percentDecode } from "../core/model/guru-urls.ts";
import { isPublicIp } from "../core/net/addresses.ts";
import { allOrAbort, forEachConcurrently } from "../core/net/concurrency.ts";
import { get, type Reply } from "../core/net/get.ts";
import { Backoff, isUnexplained } from "../core/net/retry.ts";
import { extensionOf } from "../notion/files/names.ts";
import type { CachedFile, FileUse } from "../state/index.ts";
import { type GuruClient, GuruHttpError } from "./api/client.ts";
import type { ExtractContext } from "./context.ts";

const AT_ONCE = 8;
const TRIES_ELSEWHERE = 3;
const LARGEST_PICTURE = 200 * 2 ** 20;

function dispositionName(response: Reply): string | undefined {
  const header = response.headers["content-disposition"] ?? "";
  const encoded = /filename\*=\s*utf-8'[^']*'([^;]+)/i.exec(header)?.[1];
  const plain = /filename=\s*(?:"([^"]*)"|([^;]+))/i.exec(header);
  return encoded
    ? percentDecode(encoded.trim())
    : plain
      ? Buffer.from(plain[1] ?? plain[2] ?? "", "latin1").toString()
      : undefined;
}

/** Guru may answer with a page that frames the file, or asks for a login, in place of the file. */
function isWebPage(file: CachedFile): boolean {
  return file.sniffed === "html" || (file.contentType === "text/html" && !file.sniffed);
}

async function* atMost(response: Reply, limit: number): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of response) {
    size += chunk.length;
    if (size > limit) throw new ItemFailure("file", "it is larger than a picture can be");
    yield chunk;
  }
}

/** Brings the files that cards name into the cache, each once. A failure is recorded, and tried again next run. */
export class Downloads {
  readonly #context: ExtractContext;
  readonly #guru: GuruClient | undefined;
  readonly #mayConnect: (ip: string) => boolean;
  readonly #limit = pLimit(AT_ONCE);
  readonly #running = new Map<string, Promise<void>>();
  readonly #failed = new Set<string>();

  constructor(context: ExtractContext, guru: GuruClient | undefined, mayConnect: (ip: string) => boolean = isPublicIp) {
    this.#context = context;
    this.#guru = guru;
    this.#mayConnect = mayConnect;
  }

  async #save(response: Reply, limit?: number): Promise<CachedFile> {
    const file = await this.#context.cache
      .put(limit ? atMost(response, limit) : response)
      .finally(() => response.destroy());
    return {
      ...file,
      name: dispositionName(response),
      contentType: response.headers["content-type"]?.split(";")[0]?.trim(),
    };
  }

  async #fromGuru(id: string, label: string): Promise<CachedFile> {
    const guru = this.#guru;
    if (!guru)
      throw new ItemFailure("file", "it is in Guru and not in the export; set GURU_USER and GURU_TOKEN to fetch it");
    const viewed = await guru.file("view", id, (response) => this.#save(response));
    if (!isWebPage(viewed)) return viewed;
    const isHtmlFile = (file: CachedFile): boolean =>
      [label, file.name].some((name) => /^x?html?$/.test(extensionOf(name ?? "")));
    const raw = await guru
      .file("gt", id, (response) => this.#save(response))
      .catch((error: unknown) => {
        if (error instanceof GuruHttpError && isHtmlFile(viewed)) return viewed;
        throw error;
      });
    if (isWebPage(raw) && !isHtmlFile(raw)) throw new ItemFailure("file", "Guru sends a web page in its place");
    return raw;
  }

  async #tryElsewhere({ address, origin }: FileUse): Promise<CachedFile> {
    const { options, signal } = this.#context;
    const settings = { headersFor: () => ({}), timeoutMs: options.timeoutSeconds * 500, signal };
    const response = await get(address, { ...settings, mayConnect: (_, ip) => this.#mayConnect(ip) });
    const status = response.statusCode ?? 0;
    if (status !== 200) {
      response.destroy();
      throw status >= 500 || status === 429 ? new Error(`HTTP ${status}`) : new ItemFailure("file", `HTTP ${status}`);
    }
    const file = await this.#save(response, origin === "outside" ? LARGEST_PICTURE : undefined);
    if (isWebPage(file)) throw new ItemFailure("file", "its host sends a web page in its place");
    return { ...file, name: file.name ?? percentDecode(new URL(address).pathname.split("/").at(-1) ?? "") };
  }

  #fromElsewhere(use: FileUse): Promise<CachedFile> {
    const { options, signal } = this.#context;
    const backoff = new Backoff(new URL(use.address).host, options.patienceSeconds, signal);
    return backoff.retry(() => this.#tryElsewhere(use), { isPassing: isUnexplained, tries: TRIES_ELSEWHERE });
  }

  async #download(use: FileUse): Promise<void> {
    const { state, cache, signal } = this.#context;
    signal.throwIfAborted();
    try {
      const id = attachmentIdOf(use.address);
      const file = cache.recall(use.address) ?? (await (id ? this.#fromGuru(id, use.label) : this.#fromElsewhere(use)));
      cache.remember(use.address, file);
      state.files.put(use.address, file);
    } catch (error) {
      signal.throwIfAborted();
      if (endsRun(error)) throw error;
      this.#failed.add(use.address);
      state.files.put(use.address, { error: messageOf(error) });
    }
  }

  /** Returns the files of an item that this run has yet to fetch. */
  missing(itemId: string): FileUse[] {
    const { state, cache, options } = this.#context;
    return state.files.usesOf(itemId).filter(({ address, origin }) => {
      if (this.#failed.has(address) || !(origin === "guru" || (origin === "outside" && options.copyOutsidePictures)))
        return false;
      const file = state.files.get(address);
      if (!file || "error" in file) return true;
      // The cache may be deleted once a file is safe in Notion.
      const status = state.files.upload(file.hash)?.status;
      return !cache.has(file) && status !== "attached" && status !== "external";
    });
  }

  /** Resolves when each file of the item is in the cache, or has failed. */
  async #fetchFor(itemId: string): Promise<void> {
    const downloads = this.missing(itemId).map((use) => {
      const running =
        this.#running.get(use.address) ??
        this.#limit(() => this.#download(use)).finally(() => this.#running.delete(use.address));
      this.#running.set(use.address, running);
      return running;
    });
    await allOrAbort(this.#context, downloads);
  }

  fetchAll(
    itemIds: readonly string[],
    { label, onFetched }: { label?: string; onFetched?: (itemId: string) => void },
  ): Promise<void> {
    return forEachConcurrently(this.#context, { label, workers: AT_ONCE }, itemIds, async (id) => {
      await this.#fetchFor(id);
      onFetched?.(id);
    });
  }
}
