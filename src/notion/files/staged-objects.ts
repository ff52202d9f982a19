import pLimit from "p-limit";
import type { Options, S3Settings } from "../../core/config/options.ts";
import { fetchThrough } from "../../core/net/proxy.ts";
import type { StagedFile, State } from "../../state/index.ts";
import { Bucket, newKey, publicUrl, STAGING_FOLDER } from "./s3.ts";
import type { LocalFile } from "./upload.ts";

const RETRY_MS = 30_000;
const PROBE_MS = 10_000;
const AT_ONCE = 16;

interface Context {
  state: State;
  options: Options;
}

/** Puts files into the bucket for a moment, and sees to it that none stays there. A dry run only keeps the notes. */
export class StagedObjects {
  readonly #context: Context;
  readonly #bucket: Bucket | undefined;
  /** These could not be deleted so far. */
  readonly #stuck = new Set<StagedFile>();
  #retry: NodeJS.Timeout | undefined;
  #retrying: Promise<void> = Promise.resolve();

  constructor(context: Context) {
    const { s3, proxies, dryRun } = context.options;
    this.#context = context;
    this.#bucket = s3 && !dryRun ? new Bucket(s3, proxies) : undefined;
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

  async #delete({ key, bucket, endpoint }: StagedFile): Promise<boolean> {
    const { s3, dryRun } = this.#context.options;
    if (!this.#bucket || s3?.bucket !== bucket || s3.endpoint !== endpoint) return dryRun;
    return this.#bucket.remove(key).then(
      () => true,
      () => false,
    );
  }

  /** Somebody may have deleted the object by hand. A bucket that may not be listed answers 403 for what it lacks. */
  async #isGone({ url }: StagedFile): Promise<boolean> {
    const asking = fetchThrough(this.#context.options.proxies)(url, {
      method: "HEAD",
      signal: AbortSignal.timeout(PROBE_MS),
    });
    return asking.then(
      ({ status }) => status === 403 || status === 404,
      () => false,
    );
  }

  /** Deletes an object, and tells whether it is gone. If it is not, that is tried again while the run lasts. */
  async remove(staged: StagedFile): Promise<boolean> {
    if ((await this.#delete(staged)) || (await this.#isGone(staged))) {
      this.#context.state.staged.remove(staged.url);
      this.#stuck.delete(staged);
      return true;
    }
    this.#stuck.add(staged);
    this.#retry ??= setInterval(() => void this.removeStuck().catch(() => {}), RETRY_MS).unref();
    return false;
  }

  async removeAll(files: Iterable<StagedFile>): Promise<void> {
    await pLimit(AT_ONCE).map([...files], (staged) => this.remove(staged));
  }

  /**
   * Deletes the staged files from before this time, for the case that their notes were lost with a state file. Younger
   * ones may be another run's. The keys need not be allowed to list the bucket, so a failure means nothing.
   */
  async removeUnnoted(time: number): Promise<void> {
    const keys = (await this.#bucket?.stagedBefore(time).catch(() => [])) ?? [];
    await pLimit(AT_ONCE).map(keys, (key) => this.#bucket?.remove(key).catch(() => {}));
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
export async function removeLeftovers(context: Context): Promise<StagedFile[]> {
  const [left, objects] = [context.state.staged.all(), new StagedObjects(context)];
  await objects.removeAll(left).finally(() => objects.close());
  return left;
}
