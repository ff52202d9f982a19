import Bottleneck from "bottleneck";
import type { Options } from "../../core/config/options.ts";
import { ItemFailure } from "../../core/errors.ts";
import type { Finding } from "../../core/model/findings.ts";
import { formatBytes } from "../../core/text/text.ts";
import type { CachedFile, StagedFile, Upload } from "../../state/index.ts";
import type { Notion } from "../client.ts";
import { RejectedError } from "../errors.ts";
import type { FileContext } from "./context.ts";
import { IMPORTS_PER_LISTING } from "./imports.ts";
import { extensionOf, isSurelyTaken, storageName } from "./names.ts";
import { Bucket, newKey, publicUrl } from "./s3.ts";
import { Staging } from "./staging.ts";
import { beginUpload, findUpload, isFresh, type LocalFile, sendUpload } from "./upload.ts";
import { zipFile } from "./zip.ts";

/** Files over this size are sent two at a time, which bounds the memory that their parts take. */
const LARGE_BYTES = 2 * 2 ** 20;

function isUsable(upload: Upload | undefined): boolean {
  if (upload?.status === "uploaded") return isFresh(upload);
  return upload?.status === "attached" || upload?.status === "external";
}

export const REQUESTS_PER_FILE = { oversize: 2, stage: 1 + 1 / IMPORTS_PER_LISTING, all: 0 } as const;

export function requestsPerFile({ s3 }: Pick<Options, "s3">): number {
  return REQUESTS_PER_FILE[s3?.store ?? "oversize"];
}

/** Puts each content, once, where Notion can show it: into Notion itself, or into the user's bucket. */
export class FileStore {
  readonly #context: FileContext;
  readonly #notion: Notion;
  readonly #uploadLimit: number;
  /** Files stay in this bucket. One that is only for staging keeps none. */
  readonly #bucket: Bucket | undefined;
  readonly #staging: Staging | undefined;
  readonly #inFlight = new Map<string, Promise<void>>();
  readonly #failedNow = new Set<string>();
  /** These were tried as they are in this run, and went into a ZIP. */
  readonly #zippedNow = new Set<string>();
  readonly #refusedExtensions = new Set<string>([""]);
  readonly #small: Bottleneck;
  readonly #large = new Bottleneck({ maxConcurrent: 2 });

  /** `staged` are the files that a killed run was staging. */
  constructor(context: FileContext, notion: Notion, uploadLimit: number, staged: readonly StagedFile[]) {
    const { s3 } = context.options;
    this.#context = context;
    this.#notion = notion;
    this.#uploadLimit = uploadLimit;
    this.#bucket = s3 && s3.store !== "stage" ? new Bucket(s3, context.options) : undefined;
    this.#staging = s3?.store === "stage" ? new Staging(context, s3, notion, staged) : undefined;
    this.#small = new Bottleneck({ maxConcurrent: notion.workers });
  }

  /**
   * Tells whether there is nothing to do for a file. That is false if it has yet to be stored, has expired, or failed
   * in an earlier run.
   */
  isSettled(hash: string): boolean {
    const upload = this.#context.state.files.upload(hash);
    if (upload?.status === "zipped") return this.isSettled(upload.zip.hash);
    return isUsable(upload) || this.#failedNow.has(hash);
  }

  get isStaging(): boolean {
    return this.#staging?.isGivenUp === false;
  }

  /** Tells whether pages are waiting for Notion to import their files, and will soon have requests to send. */
  get awaitsImports(): boolean {
    return this.#staging?.isBusy === true;
  }

  /** Tells whether an earlier run put the file into a ZIP for a reason that may have passed. */
  deservesAnotherTry(file: CachedFile, name: string): boolean {
    const upload = this.#context.state.files.upload(file.hash);
    if (upload?.status !== "zipped" || this.#zippedNow.has(file.hash) || this.#failedNow.has(file.hash)) return false;
    // A released version did not note the reason, and zipped a file after any refusal.
    return (upload.mayPass ?? isSurelyTaken(name)) && this.#context.cache.has(file);
  }

  /** Stores a file unless that is settled. Afterwards the state says where the file is, or why it is nowhere. */
  async store(file: CachedFile, name: string): Promise<void> {
    if (this.isSettled(file.hash) && !this.deservesAnotherTry(file, name)) return;
    const running =
      this.#inFlight.get(file.hash) ?? this.#store(file, name).finally(() => this.#inFlight.delete(file.hash));
    this.#inFlight.set(file.hash, running);
    return running;
  }

  async #store(file: CachedFile, name: string): Promise<void> {
    const { state, cache } = this.#context;
    const known = state.files.upload(file.hash);
    try {
      if (known?.status === "zipped" && cache.has(known.zip) && !this.deservesAnotherTry(file, name))
        return await this.store(known.zip, `${name}.zip`);
      if (!cache.has(file)) throw new ItemFailure("file", `it is no longer in ${cache.folder}; run "extract" again`);
      const local = { path: cache.pathOf(file.hash), name: storageName(name), size: file.size };
      const mayImport = file.size <= this.#uploadLimit && !this.#refusedExtensions.has(extensionOf(local.name));
      if (mayImport && (await this.#staging?.stage(file.hash, local))) return;
      const outcome = await (file.size > LARGE_BYTES ? this.#large : this.#small).schedule(() =>
        this.#send(file.hash, local),
      );
      if (outcome === "stored") return;
      const zip = await zipFile(cache, file, name);
      state.files.putUpload(file.hash, { status: "zipped", zip, mayPass: outcome === "refused" });
      this.#zippedNow.add(file.hash);
      await this.store(zip, `${name}.zip`);
    } catch (error) {
      if (!(error instanceof ItemFailure)) throw error;
      // The ZIP that a page shows already is better than a note.
      const isShown = known?.status === "zipped" && isUsable(state.files.upload(known.zip.hash));
      state.files.putUpload(file.hash, isShown ? known : { status: "failed", error: error.message });
      this.#failedNow.add(file.hash);
    }
  }

  /** Sends a file to Notion or to the bucket. Only `unsupported` says that Notion never takes a file of its type. */
  async #send(hash: string, file: LocalFile): Promise<"stored" | "unsupported" | "refused"> {
    this.#context.signal.throwIfAborted();
    const tooLarge = file.size > this.#uploadLimit;
    if (this.#bucket && (tooLarge || this.#context.options.s3?.store === "all")) return this.#toBucket(hash, file);
    if (tooLarge) {
      const sizes = `it has ${formatBytes(file.size)}, and this Notion workspace takes ${formatBytes(this.#uploadLimit)}`;
      const inBucket = this.#staging
        ? '"s3.store" to "oversize", which leaves it public in the bucket'
        : '"s3" in the config';
      throw new ItemFailure("file", `${sizes}; upgrade the plan, or set ${inBucket}`);
    }
    const extension = extensionOf(file.name);
    if (this.#refusedExtensions.has(extension)) return "unsupported";
    try {
      await this.#toNotion(hash, file);
      return "stored";
    } catch (error) {
      if (!(error instanceof RejectedError) || error.byFirewall) throw error;
      const ofSize = /exceeds|too large/i.test(error.message);
      if (ofSize && this.#bucket) return this.#toBucket(hash, file);
      if (ofSize || extension === "zip" || /expired/i.test(error.message)) throw error;
      if (!/not supported/.test(error.message) || isSurelyTaken(file.name)) return "refused";
      if (/extension|filename/i.test(error.message)) this.#refusedExtensions.add(extension);
      return "unsupported";
    }
  }

  async #toNotion(hash: string, file: LocalFile): Promise<void> {
    const { files } = this.#context.state;
    const known = files.upload(hash);
    if (known?.status === "pending" && isFresh(known)) {
      const sent = (await findUpload(this.#notion, known.id))?.status === "uploaded";
      if (sent) return files.putUpload(hash, { ...known, status: "uploaded" });
    }
    const upload = await beginUpload(this.#notion, file);
    const record = { id: upload.id, name: file.name, madeAt: Date.now() };
    files.putUpload(hash, { ...record, status: "pending" });
    await sendUpload(this.#notion, upload, file);
    files.putUpload(hash, { ...record, status: "uploaded" });
  }

  async #toBucket(hash: string, file: LocalFile): Promise<"stored"> {
    const { s3, dryRun } = this.#context.options;
    if (!s3 || !this.#bucket) throw new Error("No bucket is configured.");
    const key = dryRun ? newKey(s3, file.name) : await this.#bucket.put(file);
    this.#context.state.files.putUpload(hash, { status: "external", url: publicUrl(s3, key), name: file.name });
    return "stored";
  }

  uploadId(hash: string): string {
    const upload = this.#context.state.files.upload(hash);
    if (upload && "id" in upload) return upload.id;
    throw new ItemFailure("file", "A file of this page was not uploaded. The next run tries again.");
  }

  /** An upload that a block shows never expires. */
  markAttached(hash: string): void {
    const upload = this.#context.state.files.upload(hash);
    if (upload?.status === "uploaded") this.#context.state.files.putUpload(hash, { ...upload, status: "attached" });
  }

  /** The caller says so when its files are stored. This returns what the user should know of how that went. */
  async finish(): Promise<Finding[]> {
    return (await this.#staging?.finish()) ?? [];
  }

  async close(): Promise<void> {
    await this.#staging?.close();
    await this.#bucket?.close();
  }
}
