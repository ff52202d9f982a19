import type { FileUploadObjectResponse } from "@notionhq/client";
import Bottleneck from "bottleneck";
import type { S3Settings } from "../../core/config/options.ts";
import { isDiskError, messageOf } from "../../core/errors.ts";
import { type Finding, warning } from "../../core/model/findings.ts";
import { Trial } from "../../core/net/trial.ts";
import type { StagedFile } from "../../state/index.ts";
import type { Notion } from "../client.ts";
import type { FileContext } from "./context.ts";
import { Imports } from "./imports.ts";
import { contentTypeOf } from "./names.ts";
import { StagedObjects } from "./staged-objects.ts";
import { isFresh, type LocalFile } from "./upload.ts";

/** An import gets as long as any request does, and a second more for each of this many bytes. */
const BYTES_A_SECOND = 2 ** 20;
const LONGEST_IMPORT_SECONDS = 30 * 60;

/** Returns why an import cannot be attached in the file's place, or undefined if it can. */
function flawOf(upload: FileUploadObjectResponse | undefined, { name, size }: StagedFile): string | undefined {
  if (!upload) return "Notion did not finish an import in time";
  const result = upload.file_import_result;
  if (upload.status !== "uploaded")
    return `Notion's import failed: ${result?.type === "error" ? result.error.message : upload.status}`;
  if (upload.content_length !== size) return `Notion imported ${upload.content_length} of a file's ${size} bytes`;
  // Notion keeps the type that the host sent, and that decides which block may show the file.
  const isOfItsType = upload.content_type?.split(";")[0] === contentTypeOf(name);
  return isOfItsType ? undefined : `Notion imported a file of type ${contentTypeOf(name)} as ${upload.content_type}`;
}

/**
 * Brings files into Notion by way of a bucket, in one request each where a direct upload takes two. Whatever fails here
 * is left to a direct upload.
 */
export class Staging {
  readonly #context: FileContext;
  readonly #s3: S3Settings;
  readonly #earlier: readonly StagedFile[];
  readonly #objects: StagedObjects;
  readonly #imports: Imports;
  readonly #trial = new Trial();
  /** A file waits here before it is made public, and not in the queue for Notion afterwards. */
  readonly #limit: Bottleneck;
  /** A file that comes a second time was not accepted as it was imported. */
  readonly #tried = new Set<string>();
  readonly #running = new Set<Promise<boolean>>();
  #ready: Promise<void> | undefined;
  readonly #startedAt = Date.now();
  #lastFault: string | undefined;

  /** `earlier` are the files that a killed run was staging. */
  constructor(context: FileContext, s3: S3Settings, notion: Notion, earlier: readonly StagedFile[]) {
    this.#context = context;
    this.#s3 = s3;
    this.#earlier = earlier;
    this.#objects = new StagedObjects(context);
    this.#imports = new Imports(notion, context.signal);
    this.#limit = new Bottleneck({ maxConcurrent: notion.workers });
  }

  get isGivenUp(): boolean {
    return this.#trial.isOver;
  }

  get isBusy(): boolean {
    return this.#running.size > 0;
  }

  #fail(error: unknown): false {
    this.#context.signal.throwIfAborted();
    if (isDiskError(error)) throw error;
    this.#lastFault = messageOf(error);
    return false;
  }

  #giveUp(error: unknown): void {
    this.#fail(error);
    this.#trial.end();
  }

  #keep({ hash, name, upload }: StagedFile): void {
    if (upload) this.#context.state.files.putUpload(hash, { ...upload, name, status: "uploaded" });
  }

  /** Checks the bucket, and takes over the imports that ended after their run was killed. */
  async #prepare(): Promise<void> {
    await this.#objects.checkDeleting(this.#s3).catch((error: unknown) => this.#giveUp(error));
    if (!this.isGivenUp) await this.#objects.removeUnnoted(this.#startedAt - LONGEST_IMPORT_SECONDS * 1000);
    const begun = new Map(
      this.#earlier.flatMap((file) => (file.upload && isFresh(file.upload) ? [[file.upload.id, file]] : [])),
    );
    const seen = begun.size > 0 ? await this.#imports.list(new Set(begun.keys())).catch(() => undefined) : undefined;
    for (const [id, file] of begun) {
      const known = this.#context.state.files.upload(file.hash);
      if (known?.status !== "attached" && !flawOf(seen?.get(id), file)) this.#keep(file);
    }
  }

  async #import(hash: string, file: LocalFile): Promise<boolean> {
    const { state, options, signal } = this.#context;
    let staged: StagedFile | undefined;
    try {
      const begun = await this.#limit.schedule(async () => {
        signal.throwIfAborted();
        if (this.#trial.isOver) return undefined;
        staged = this.#objects.reserve(this.#s3, hash, file);
        await this.#objects.put(staged, file);
        const noted = {
          ...staged,
          upload: { madeAt: Date.now(), id: await this.#imports.begin(staged.url, file.name) },
        };
        state.staged.put(noted);
        return noted;
      });
      if (!begun) return false;
      const seconds = Math.min(LONGEST_IMPORT_SECONDS, options.timeoutSeconds + file.size / BYTES_A_SECOND);
      const flaw = flawOf(await this.#imports.outcomeOf(begun.upload.id, seconds * 1000), begun);
      if (!this.#imports.canList) this.#giveUp("Notion does not list its uploads");
      if (flaw) return this.#fail(flaw);
      this.#keep(begun);
      return true;
    } catch (error) {
      return this.#fail(error);
    } finally {
      if (staged && !(await this.#objects.remove(staged))) this.#giveUp("the bucket failed to delete a file");
    }
  }

  /** Tells whether the file is in Notion now, and ready to be attached. */
  async stage(hash: string, file: LocalFile): Promise<boolean> {
    if (this.#tried.has(hash)) return false;
    this.#tried.add(hash);
    this.#ready ??= this.#prepare();
    await this.#ready;
    const known = this.#context.state.files.upload(hash);
    if (known?.status === "uploaded" && isFresh(known)) return true;
    const running = this.#trial.attempt(() => this.#import(hash, file));
    this.#running.add(running);
    return running.finally(() => this.#running.delete(running));
  }

  /** Tries once more to delete what is still in the bucket. Returns a warning if staging did not work. */
  async finish(): Promise<Finding[]> {
    if (this.#ready) await this.#objects.removeUnnoted(this.#startedAt);
    await this.#objects.removeStuck();
    if (!this.#lastFault || (this.#trial.hasWorked && !this.#trial.isOver)) return [];
    const message = `Files could not pass through the bucket, and were uploaded directly, which takes longer. The last fault was: ${this.#lastFault.replace(/\.$/, "")}.`;
    return [warning("staging-failed", message)];
  }

  /** Waits until the files that are under way have left the bucket, also when the run was interrupted. */
  async close(): Promise<void> {
    await Promise.allSettled([this.#ready, ...this.#running]);
    await this.#objects.close();
  }
}
