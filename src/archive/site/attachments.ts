import type { Crop } from "../../core/blocks/model.ts";
import { ItemFailure } from "../../core/errors.ts";
import type { GuruClient } from "../../extract/api/client.ts";
import { cropIntoCache } from "../../extract/crops.ts";
import { type Fetching, FileFetcher, FileQueue, isDownloaded } from "../../extract/fetch-file.ts";
import { fileName } from "../../notion/files/names.ts";
import { croppedKey } from "../../plan/media.ts";
import type { CachedFile } from "../../state/index.ts";
import { type ArchivedFile, FILES_PATH, sortedObject } from "../format/records.ts";
import type { ArchiveWriter } from "../format/writer.ts";
import { filePath } from "./names.ts";
import type { WantedFile } from "./page-parts.ts";

/** Brings files into the archive, each once: from an earlier run, from the migration's cache, or else from Guru. */
export class Attachments {
  readonly #context: Fetching;
  readonly #archive: ArchiveWriter;
  readonly #fetcher: FileFetcher;
  readonly #earlier: Map<string, ArchivedFile>;
  readonly #queue: FileQueue<ArchivedFile>;

  constructor(context: Fetching, guru: GuruClient, archive: ArchiveWriter) {
    this.#context = context;
    this.#archive = archive;
    this.#fetcher = new FileFetcher(context, guru);
    this.#earlier = archive.files();
    this.#queue = new FileQueue(context.signal);
  }

  /** Returns undefined if the cache does not hold what it says. */
  async #copy(address: string, file: CachedFile, name: string): Promise<ArchivedFile | undefined> {
    const path = filePath(address, name);
    const isThere = this.#archive.manifest.hashes.get(path) === file.hash && (await this.#archive.confirm(path));
    const isCopied = isThere || (await this.#archive.copy(this.#context.cache.pathOf(file.hash), path, file.hash));
    return isCopied ? { ...file, path } : undefined;
  }

  async #fetch(wanted: WantedFile): Promise<ArchivedFile | undefined> {
    const { address, embedded, listed, label, picture } = wanted;
    const copy = (file: CachedFile): Promise<ArchivedFile | undefined> =>
      this.#copy(address, file, fileName({ picture, label: listed?.filename ?? label }, file, label));
    if (embedded)
      return copy({ ...(await this.#context.cache.put([embedded.bytes])), contentType: embedded.contentType });
    const promised = { isPicture: picture, names: [label, listed?.filename], size: listed?.size };
    const cached = await this.#fetcher.recall(address, promised);
    return (cached && (await copy(cached))) ?? copy(await this.#fetcher.download(wanted, promised));
  }

  #once(address: string, make: () => Promise<ArchivedFile | undefined>): Promise<ArchivedFile | ItemFailure> {
    const known = this.#earlier.get(address);
    return this.#queue.once(
      address,
      async () => (await make()) ?? Promise.reject(new ItemFailure("file", "its copy differs from the download")),
      async () => (known && (await this.#archive.confirm(known.path)) ? known : undefined),
    );
  }

  /** Returns a file that an earlier run has brought, if it is still whole. */
  async earlier(address: string): Promise<ArchivedFile | undefined> {
    const known = this.#earlier.get(address);
    const file = known && (await this.#archive.confirm(known.path)) && (await this.#once(address, async () => known));
    return !file || file instanceof ItemFailure ? undefined : file;
  }

  /** Returns undefined for a file that is not the archive's to fetch. */
  async whole(wanted: WantedFile): Promise<ArchivedFile | ItemFailure | undefined> {
    const isOurs = wanted.embedded || this.#earlier.has(wanted.address) || isDownloaded(wanted, this.#context.options);
    return isOurs ? this.#once(wanted.address, () => this.#fetch(wanted)) : undefined;
  }

  cropped(whole: ArchivedFile, crop: Crop): Promise<ArchivedFile | ItemFailure> {
    const address = croppedKey(whole, crop);
    return this.#once(address, async () => {
      const file = await cropIntoCache(this.#context.cache, this.#archive.onDisk(whole.path), crop);
      return this.#copy(address, file, fileName({ picture: true, label: "cropped" }, file));
    });
  }

  async finish(): Promise<ArchivedFile[]> {
    const brought = new Map<string, ArchivedFile>();
    for (const [address, result] of this.#queue.results) {
      const file = await result;
      if (!(file instanceof ItemFailure)) brought.set(address, file);
    }
    // The files of a damaged record stay in the archive, and so in the list.
    const all = new Map([...(this.#archive.damaged.size > 0 ? this.#earlier : []), ...brought]);
    this.#archive.writeJson(FILES_PATH, sortedObject(all));
    return [...brought.values()];
  }
}
