import Bottleneck from "bottleneck";
import type { Options } from "../core/config/options.ts";
import { endsRun, ItemFailure, messageOf, orFailure } from "../core/errors.ts";
import { attachmentIdOf, isGuruAsset } from "../core/model/guru-urls.ts";
import { isPublicIp } from "../core/net/addresses.ts";
import { blockedPath } from "../core/net/blocked-path.ts";
import { type GetOptions, get, type Reply } from "../core/net/get.ts";
import { Backoff, isUnexplained } from "../core/net/retry.ts";
import { percentDecode } from "../core/text/text.ts";
import type { Run } from "../run.ts";
import type { CachedFile, FileUse } from "../state/index.ts";
import { type GuruClient, isDenial } from "./api/client.ts";
import { flawOf, isUsable, lacksItsEnd, type Promised } from "./file-flaws.ts";

const TRIES_ELSEWHERE = 3;
export const FILES_AT_ONCE = 8;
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

async function* atMost(response: Reply, limit: number): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of response) {
    size += chunk.length;
    if (size > limit) throw new ItemFailure("file", "it is larger than a picture can be");
    yield chunk;
  }
}

export type Fetching = Pick<Run, "options" | "cache" | "signal">;

/** Downloads one file into the cache, from Guru or from another host, and checks that it is that file. */
export class FileFetcher {
  readonly #context: Fetching;
  readonly #guru: GuruClient | undefined;
  readonly #mayConnect: GetOptions["mayConnect"];

  constructor(context: Fetching, guru: GuruClient | undefined, mayConnect: (ip: string) => boolean = isPublicIp) {
    this.#context = context;
    this.#guru = guru;
    this.#mayConnect = (_, ip) => mayConnect(ip);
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

  /** A file without its end is whole if it comes a second time with the same bytes. It is then damaged at its source. */
  async #checked(fetch: () => Promise<CachedFile>, promised: Promised, earlier?: CachedFile): Promise<CachedFile> {
    const { cache } = this.#context;
    const file = await fetch();
    const flaw = await flawOf(cache, file, promised);
    if (flaw) throw new ItemFailure("file", flaw);
    if (!(await lacksItsEnd(cache, file))) return file;
    if (file.hash === earlier?.hash) return { ...file, isDamaged: true };
    if (earlier) throw new ItemFailure("file", "the download is cut short");
    return this.#checked(fetch, promised, file);
  }

  /** Guru has two addresses for a file. The second is tried if the first gives anything but the file itself. */
  async #fromGuru(id: string, promised: Promised): Promise<CachedFile> {
    const guru = this.#guru;
    if (!guru)
      throw new ItemFailure("file", "it is in Guru and not in the export; set GURU_USER and GURU_TOKEN to fetch it");
    const fetch = (form: "view" | "gt"): Promise<CachedFile> =>
      this.#checked(() => guru.file(form, id, (response) => this.#save(response)), promised);
    const viewed = await orFailure(fetch("view"));
    // Even an HTML file may come as a page that frames it.
    const isDoubtful = (file: CachedFile): boolean =>
      file.sniffed === "html" || file.contentType === "text/html" || !!file.isDamaged;
    if (!(viewed instanceof ItemFailure) && !isDoubtful(viewed)) return viewed;
    const raw = await orFailure(fetch("gt"));
    if (!(raw instanceof ItemFailure)) return raw;
    if (!(viewed instanceof ItemFailure)) return viewed;
    const failure = isDenial(raw) ? viewed : raw;
    if (failure.kind === "file") guru.noteSurprise(`A file does not come: ${failure.message}`, `/files/view/${id}`);
    throw failure;
  }

  async #tryElsewhere({ address, origin }: FileUse): Promise<CachedFile> {
    const { options, signal } = this.#context;
    const response = await get(address, {
      headersFor: () => ({}),
      mayConnect: this.#mayConnect,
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
    return this.#save(response, origin === "outside" ? LARGEST_PICTURE : undefined);
  }

  async #fromElsewhere(use: FileUse, promised: Promised): Promise<CachedFile> {
    const { options, signal } = this.#context;
    const backoff = new Backoff(new URL(use.address).host, options.patienceSeconds, signal);
    const policy = { isPassing: isUnexplained, tries: TRIES_ELSEWHERE };
    const file = await this.#checked(() => backoff.retry(() => this.#tryElsewhere(use), policy), promised);
    return { ...file, name: file.name ?? percentDecode(new URL(use.address).pathname.split("/").at(-1) ?? "") };
  }

  /** Returns what an earlier run, of any command, has downloaded from this address, if that is the file. */
  async recall(address: string, promised: Promised): Promise<CachedFile | undefined> {
    const { cache } = this.#context;
    const file = cache.recall(address);
    return file && (await isUsable(cache, file, promised)) ? file : undefined;
  }

  async download(use: FileUse, promised: Promised): Promise<CachedFile> {
    const id = attachmentIdOf(use.address);
    const file = await (id ? this.#fromGuru(id, promised) : this.#fromElsewhere(use, promised));
    this.#context.cache.remember(use.address, file);
    return file;
  }
}

export function isDownloaded({ origin }: Pick<FileUse, "origin">, { copyOutsidePictures }: Options): boolean {
  return origin === "guru" || (origin === "outside" && copyOutsidePictures);
}

/** Brings each file once in a run, a few at a time. A failure costs that file alone. */
export class FileQueue<T> {
  readonly results = new Map<string, Promise<T | ItemFailure>>();
  readonly #signal: AbortSignal;
  readonly #limit = new Bottleneck({ maxConcurrent: FILES_AT_ONCE });
  #lastFind: Promise<T | undefined> = Promise.resolve(undefined);

  constructor(signal: AbortSignal) {
    this.#signal = signal;
  }

  async #attempt(bring: () => Promise<T>): Promise<T | ItemFailure> {
    try {
      this.#signal.throwIfAborted();
      return await bring();
    } catch (error) {
      this.#signal.throwIfAborted();
      if (endsRun(error)) throw error;
      return new ItemFailure("file", messageOf(error).split("\n")[0] ?? "");
    }
  }

  /** A file that `find` has at hand takes no turn, since Bottleneck spends milliseconds on each. */
  once(address: string, bring: () => Promise<T>, find?: () => Promise<T | undefined>): Promise<T | ItemFailure> {
    const begun = this.results.get(address);
    if (begun) return begun;
    this.#lastFind = this.#lastFind.then(() => find?.()).catch(() => undefined);
    const result = this.#lastFind.then((found) => found ?? this.#limit.schedule(() => this.#attempt(bring)));
    this.results.set(address, result);
    return result;
  }
}
