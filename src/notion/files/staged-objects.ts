import Bottleneck from "bottleneck";
import type { S3Settings } from "../../core/config/options.ts";
import { fetchThrough } from "../../core/net/proxy.ts";
import type { StagedFile } from "../../state/index.ts";
import type { FileContext } from "./context.ts";
import { Bucket, BucketFailure, newKey, publicUrl, STAGING_FOLDER } from "./s3.ts";
import type { LocalFile } from "./upload.ts";

const RETRY_MS = 30_000;
const PROBE_MS = 10_000;
async function forAll<T>(items: readonly T[], work: (item: T) => Promise<unknown>): Promise<void> {
  const limit = new Bottleneck({ maxConcurrent: 16 });
  await Promise.all(items.map((item) => limit.schedule(() => work(item))));
}

/** Puts files into the bucket for a moment, and sees to it that none stays there. A dry run only keeps the notes. */
export class StagedObjects {
  readonly #context: FileContext;
  readonly #bucket: Bucket | undefined;
  /** These could not be deleted so far. */
  readonly #stuck = new Set<StagedFile>();
  #retry: NodeJS.Timeout | undefined;
  #retrying: Promise<void> = Promise.resolve();

  constructor(context: FileContext) {
    const { s3, dryRun } = context.options;
    this.#context = context;
    this.#bucket = s3 && !dryRun ? new Bucket(s3, context.options) : undefined;
  }

  /** Throws unless the bucket lets objects be deleted, which has to be known before anything is made public. */
  async checkDeleting(s3: S3Settings): Promise<void> {
    await this.#bucket?.remove(newKey(s3, "check", STAGING_FOLDER));
  }

  /** Notes where a file is going to be stored. The caller has to `remove` it, even if storing it fails. */
  reserve(s3: S3Settings, hash: string, { name, size }: LocalFile): StagedFile {
    const key = newKey(s3, name, STAGING_FOLDER);
    const staged = { url: publicUrl(s3, key), key, bucket: s3.bucket, endpoint: s3.endpoint, hash, name, size };
    this.#context.state.staged.put(staged);
    return staged;
  }

  async put({ key }: StagedFile, file: LocalFile): Promise<void> {
    await this.#bucket?.putBriefly(key, file);
  }

  async #statusAt(url: string): Promise<number | undefined> {
    const request = { method: "HEAD", signal: AbortSignal.timeout(PROBE_MS) };
    return (await fetchThrough(this.#context.options.proxies)(url, request).catch(() => undefined))?.status;
  }

  /** Tells whether the object is gone afterwards, which it also is if somebody has deleted it by hand. */
  async #delete({ url, key, bucket, endpoint }: StagedFile): Promise<boolean> {
    const { s3, dryRun } = this.#context.options;
    if (dryRun) return true;
    // Without keys only the public address can be asked, and S3 answers 403 there for an object that it lacks.
    if (!this.#bucket || s3?.bucket !== bucket || s3.endpoint !== endpoint)
      return [403, 404].includes((await this.#statusAt(url)) ?? 0);
    return this.#bucket.remove(key).then(
      () => true,
      async (error: unknown) => {
        const status = await this.#statusAt(url);
        // A key that the server cannot hold gets 400 from both, and was never stored.
        return status === 404 || (status === 400 && error instanceof BucketFailure && error.status === 400);
      },
    );
  }

  /** Deletes an object, and tells whether it is gone. If it is not, that is tried again while the run lasts. */
  async remove(staged: StagedFile): Promise<boolean> {
    if (await this.#delete(staged)) {
      this.#context.state.staged.remove(staged.url);
      this.#stuck.delete(staged);
      return true;
    }
    this.#stuck.add(staged);
    this.#retry ??= setInterval(() => void this.removeStuck().catch(() => {}), RETRY_MS).unref();
    return false;
  }

  async removeAll(files: Iterable<StagedFile>): Promise<void> {
    await forAll([...files], (staged) => this.remove(staged));
  }

  /**
   * Deletes the staged files from before this time, for the case that their notes were lost with a state file. Younger
   * ones may be another run's. The keys need not be allowed to list the bucket, so a failure means nothing.
   */
  async removeUnnoted(time: number): Promise<void> {
    const keys = (await this.#bucket?.stagedBefore(time).catch(() => [])) ?? [];
    await forAll(keys, async (key) => this.#bucket?.remove(key).catch(() => {}));
  }

  removeStuck(): Promise<void> {
    this.#retrying = this.#retrying.catch(() => {}).then(() => this.removeAll(this.#stuck));
    return this.#retrying;
  }

  async close(): Promise<void> {
    await this.#retrying.catch(() => {});
    clearInterval(this.#retry);
    await this.#bucket?.close();
  }
}

/** Deletes what an earlier run has left in the bucket, and returns its notes of those files. */
export async function removeLeftovers(context: FileContext): Promise<StagedFile[]> {
  const [left, objects] = [context.state.staged.all(), new StagedObjects(context)];
  await objects.removeAll(left).finally(() => objects.close());
  return left;
}
