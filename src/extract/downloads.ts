import pLimit from "p-limit";
import { flatten } from "../core/blocks/tree.ts";
import { endsRun, ItemFailure, messageOf } from "../core/errors.ts";
import { attachmentIdOf, isGuruAsset } from "../core/model/guru-urls.ts";
import { isPublicIp } from "../core/net/addresses.ts";
import { blockedPath } from "../core/net/blocked-path.ts";
import { allOrAbort, forEachConcurrently } from "../core/net/concurrency.ts";
import { get, type Reply } from "../core/net/get.ts";
import { Backoff, isUnexplained } from "../core/net/retry.ts";
import { percentDecode } from "../core/text/text.ts";
import { croppedKey } from "../pages/plan/media.ts";
import type { CachedFile, FileRecord, FileUse } from "../state/index.ts";
import { type GuruClient, isDenial, orFailure } from "./api/client.ts";
import type { ExtractContext } from "./context.ts";
import type { CroppedPicture } from "./crops.ts";
import { cropPicture, croppedPicturesOf } from "./crops.ts";
import type { Promised } from "./file-flaws.ts";
import { flawOf } from "./file-flaws.ts";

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

/** A released version kept a download of this kind, which may be none. */
function isSuspect({ size, contentType, sniffed }: CachedFile): boolean {
  return size === 0 || (contentType === "application/json" && !sniffed);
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
  /** A decoded picture can take hundreds of megabytes. */
  readonly #oneAtATime = pLimit(1);
  readonly #running = new Map<string, Promise<void>>();
  /** This run has tried these addresses. */
  readonly #tried = new Set<string>();
  /** These are to be fetched again, although they were before. */
  readonly #again = new Set<string>();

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

  #promised(itemId: string, { address, label }: FileUse): Promised {
    const { contents, items } = this.#context.state;
    const blocks = flatten(contents.latestBlocks(itemId));
    const [{ fileNames, fileSizes }, id = ""] = [items.require(itemId).details, attachmentIdOf(address)];
    const isPicture = blocks.some((block) => block.type === "attachment" && block.address === address && block.picture);
    return { isPicture, names: [label, fileNames?.[id]], size: fileSizes?.[id] };
  }

  async #checked(file: CachedFile, promised: Promised): Promise<CachedFile> {
    const flaw = await flawOf(this.#context.cache, file, promised);
    if (flaw) throw new ItemFailure("file", flaw);
    return file;
  }

  /** Guru has two addresses for a file. The second is tried if the first gives anything but the file itself. */
  async #fromGuru(id: string, promised: Promised): Promise<CachedFile> {
    const guru = this.#guru;
    if (!guru)
      throw new ItemFailure("file", "it is in Guru and not in the export; set GURU_USER and GURU_TOKEN to fetch it");
    const fetch = async (form: "view" | "gt"): Promise<CachedFile> =>
      this.#checked(await guru.file(form, id, (response) => this.#save(response)), promised);
    const viewed = await orFailure(fetch("view"));
    // Even an HTML file may come as a page that frames it.
    if (!(viewed instanceof ItemFailure) && viewed.sniffed !== "html" && viewed.contentType !== "text/html")
      return viewed;
    const raw = await orFailure(fetch("gt"));
    if (!(raw instanceof ItemFailure)) return raw;
    if (viewed instanceof ItemFailure) throw isDenial(raw) ? viewed : raw;
    return viewed;
  }

  async #tryElsewhere({ address, origin }: FileUse, promised: Promised): Promise<CachedFile> {
    const { options, signal } = this.#context;
    const response = await get(address, {
      headersFor: () => ({}),
      mayConnect: (_, ip) => this.#mayConnect(ip),
      mayTrustProxy: ({ href }) => isGuruAsset(href),
      proxies: options.proxies,
      timeoutMs: options.timeoutSeconds * 500,
      signal,
    }).catch((error: unknown) => {
      // One host's certificate, or the proxy's dislike of it, costs only the files on that host.
      const blocked = blockedPath(error, "its host");
      throw blocked ? new ItemFailure("file", blocked.message.replace(/\.$/, "")) : error;
    });
    const status = response.statusCode ?? 0;
    if (status !== 200) {
      response.destroy();
      throw status >= 500 || status === 429 ? new Error(`HTTP ${status}`) : new ItemFailure("file", `HTTP ${status}`);
    }
    const file = await this.#save(response, origin === "outside" ? LARGEST_PICTURE : undefined);
    await this.#checked(file, promised);
    return { ...file, name: file.name ?? percentDecode(new URL(address).pathname.split("/").at(-1) ?? "") };
  }

  #fromElsewhere(use: FileUse, promised: Promised): Promise<CachedFile> {
    const { options, signal } = this.#context;
    const backoff = new Backoff(new URL(use.address).host, options.patienceSeconds, signal);
    return backoff.retry(() => this.#tryElsewhere(use, promised), { isPassing: isUnexplained, tries: TRIES_ELSEWHERE });
  }

  async #download(itemId: string, use: FileUse): Promise<void> {
    const { state, cache, signal } = this.#context;
    const { address } = use;
    signal.throwIfAborted();
    const [id, promised] = [attachmentIdOf(address), this.#promised(itemId, use)];
    const ifWhole = async (file: FileRecord | undefined): Promise<CachedFile | undefined> =>
      file && "hash" in file && !(cache.has(file) ? await flawOf(cache, file, promised) : isSuspect(file))
        ? file
        : undefined;
    try {
      const recalled = this.#again.has(address) ? undefined : await ifWhole(cache.recall(address));
      const file = recalled ?? (await (id ? this.#fromGuru(id, promised) : this.#fromElsewhere(use, promised)));
      cache.remember(address, file);
      state.files.put(address, file);
    } catch (error) {
      signal.throwIfAborted();
      if (endsRun(error)) throw error;
      // A download that fails does not undo one that worked, as long as that is at hand or in Notion.
      const earlier = await ifWhole(state.files.get(address));
      if (!earlier || !this.#isSafe(earlier)) state.files.put(address, { error: messageOf(error) });
    }
    this.#tried.add(address);
  }

  /** The cache may be deleted once a file is safe in Notion. */
  #isSafe(file: CachedFile): boolean {
    const status = this.#context.state.files.finalUpload(file.hash)?.status;
    return this.#context.cache.has(file) || status === "attached" || status === "external";
  }

  /** Returns the pictures of an item whose cropped part is neither at hand nor in Notion. */
  #uncropped(itemId: string): CroppedPicture[] {
    const { state } = this.#context;
    return croppedPicturesOf(state, itemId).filter(({ address, crop }) => {
      const whole = state.files.get(address);
      if (!whole || "error" in whole) return false;
      const part = state.files.get(croppedKey(whole, crop));
      return (
        !part || "error" in part || !this.#isSafe(part) || (this.#again.has(address) && !this.#context.cache.has(part))
      );
    });
  }

  /** Tells whether this run has yet to fetch or crop a file of the item. */
  isDue(itemId: string): boolean {
    return this.#missing(itemId).length > 0 || this.#uncropped(itemId).length > 0;
  }

  #missing(itemId: string): FileUse[] {
    const { state, options, cache } = this.#context;
    const toCrop = new Set(this.#uncropped(itemId).map(({ address }) => address));
    return state.files.usesOf(itemId).filter((use) => {
      const { address, origin } = use;
      if (this.#tried.has(address) || !(origin === "guru" || (origin === "outside" && options.copyOutsidePictures)))
        return false;
      const file = state.files.get(address);
      return (
        !file ||
        "error" in file ||
        this.#again.has(address) ||
        !(toCrop.has(address) ? cache.has(file) : this.#isSafe(file)) ||
        (isSuspect(file) && (file.size === 0 || this.#promised(itemId, use).isPicture))
      );
    });
  }

  /** Resolves when each file of the item is in the cache, or has failed. */
  async #fetchFor(itemId: string): Promise<void> {
    const downloads = this.#missing(itemId).map((use) => {
      const running =
        this.#running.get(use.address) ??
        this.#limit(() => this.#download(itemId, use)).finally(() => this.#running.delete(use.address));
      this.#running.set(use.address, running);
      return running;
    });
    await allOrAbort(this.#context, downloads);
    const { state, cache } = this.#context;
    for (const picture of this.#uncropped(itemId)) await this.#oneAtATime(() => cropPicture(state, cache, picture));
  }

  /** Fetches the files of these items anew, whatever the cache has. */
  fetchAgain(itemIds: readonly string[]): Promise<void> {
    for (const id of itemIds) for (const { address } of this.#context.state.files.usesOf(id)) this.#again.add(address);
    return this.fetchAll(itemIds, { label: "Fetching the files of forced cards" });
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
