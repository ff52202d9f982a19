import { flatten } from "../core/blocks/tree.ts";
import { ItemFailure } from "../core/errors.ts";
import { attachmentIdOf } from "../core/model/guru-urls.ts";
import { allOrAbort, forEachConcurrently } from "../core/net/concurrency.ts";
import { croppedKey } from "../plan/media.ts";
import type { CachedFile, FileRecord, FileUse } from "../state/index.ts";
import type { GuruClient } from "./api/client.ts";
import type { ExtractContext } from "./context.ts";
import { type CroppedPicture, cropIntoCache, croppedPicturesOf } from "./crops.ts";
import { FILES_AT_ONCE, FileFetcher, FileQueue, isDownloaded } from "./fetch-file.ts";
import { isUsable, type Promised } from "./file-flaws.ts";
import type { ArchivedFiles } from "./from-archive/archived-files.ts";

/** A released version kept a download of this kind, which may be none. */
function isSuspect({ size, contentType, sniffed }: CachedFile): boolean {
  return size === 0 || (contentType === "application/json" && !sniffed);
}

/** Brings the files that cards name into the cache, each once. A failure is recorded, and tried again next run. */
export class Downloads {
  readonly #context: ExtractContext;
  readonly #fetcher: FileFetcher;
  readonly #archived: ArchivedFiles | undefined;
  readonly #queue: FileQueue<CachedFile>;
  /** The addresses whose download has ended in this run, well or badly. */
  readonly #tried = new Set<string>();
  /** These are to be fetched again, although they were before. */
  readonly #again = new Set<string>();

  constructor(
    context: ExtractContext,
    guru: GuruClient | undefined,
    mayConnect?: (ip: string) => boolean,
    archived?: ArchivedFiles,
  ) {
    this.#context = context;
    this.#fetcher = new FileFetcher(context, guru, mayConnect);
    this.#archived = archived;
    this.#queue = new FileQueue(context.signal);
  }

  #promised(itemId: string, { address, label }: FileUse): Promised {
    const { contents, items } = this.#context.state;
    const blocks = flatten(contents.blocks(itemId));
    const [{ fileNames, fileSizes }, id = ""] = [items.require(itemId).details, attachmentIdOf(address)];
    const isPicture = blocks.some((block) => block.type === "attachment" && block.address === address && block.picture);
    return { isPicture, names: [label, fileNames?.[id]], size: fileSizes?.[id] };
  }

  async #download(itemId: string, use: FileUse): Promise<void> {
    const { state, cache } = this.#context;
    const { address } = use;
    const promised = this.#promised(itemId, use);
    const file = await this.#queue.once(address, async () => {
      const recalled = this.#again.has(address) ? undefined : await this.#fetcher.recall(address, promised);
      return recalled ?? (await this.#archived?.restore(use)) ?? this.#fetcher.download(use, promised);
    });
    // A download that fails, or is damaged, does not undo one that worked, as long as that is at hand or in Notion.
    const isSound = async (earlier: FileRecord | undefined): Promise<boolean> =>
      !!earlier &&
      "hash" in earlier &&
      this.#isSafe(earlier) &&
      (cache.has(earlier) ? await isUsable(cache, earlier, promised) : !isSuspect(earlier));
    const isInDoubt = file instanceof ItemFailure || file.isDamaged;
    if (!isInDoubt || !(await isSound(state.files.get(address))))
      state.files.put(address, file instanceof ItemFailure ? { error: file.message } : file);
    this.#tried.add(address);
  }

  async #crop({ address, crop }: CroppedPicture): Promise<void> {
    const { state, cache } = this.#context;
    const whole = state.files.get(address);
    if (!whole || "error" in whole) return;
    const key = croppedKey(whole, crop);
    const part = cache.has(whole)
      ? await this.#queue.once(key, () => cropIntoCache(cache, cache.pathOf(whole.hash), crop))
      : new ItemFailure(
          "file",
          "the whole picture is no longer in the cache, and has to be read from its source again",
        );
    state.files.put(key, part instanceof ItemFailure ? { error: part.message } : { ...part, name: whole.name });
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
      const { address } = use;
      if (this.#tried.has(address) || !isDownloaded(use, options)) return false;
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

  /** Fetches the files of these items anew, whatever the cache has. */
  fetchAgain(itemIds: readonly string[]): Promise<void> {
    for (const id of itemIds) for (const { address } of this.#context.state.files.usesOf(id)) this.#again.add(address);
    return this.fetchAll(itemIds, { label: "Fetching the files of forced cards" });
  }

  fetchAll(
    itemIds: readonly string[],
    { label, onFetched }: { label?: string; onFetched?: (itemId: string) => void },
  ): Promise<void> {
    return forEachConcurrently(this.#context, { label, workers: FILES_AT_ONCE }, itemIds, async (id) => {
      await allOrAbort(
        this.#context,
        this.#missing(id).map((use) => this.#download(id, use)),
      );
      for (const picture of this.#uncropped(id)) await this.#crop(picture);
      onFetched?.(id);
    });
  }
}
