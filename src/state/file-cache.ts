import { createHash, randomUUID } from "node:crypto";
import {
  createWriteStream,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { fileTypeFromFile } from "file-type";
import { sha256 } from "../core/digest.ts";
import { parseJson } from "../core/text/text.ts";
import type { CachedFile } from "./index.ts";

/** Recognises SVG and HTML, since `file-type` knows binary formats only. */
function sniffText(start: string): string | undefined {
  const markup = start.replace(/^\ufeff?\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*/s, "");
  if (/^<(!doctype svg|svg[\s>])/i.test(markup)) return "svg";
  return /^<(!doctype html|html[\s>])/i.test(markup) ? "html" : undefined;
}

/** The cache keeps files on disk, each named by the SHA-256 of its bytes. Dry runs and real runs share it. */
export class FileCache {
  readonly folder: string;
  readonly #partial: string;

  /**
   * A writer gives a `user` name that no other process has at the time, so it can delete what a killed one left half
   * written. A reader gives none.
   */
  constructor(folder: string, user?: string) {
    this.folder = folder;
    this.#partial = `partial-${user}`;
    if (user) rmSync(join(folder, this.#partial), { recursive: true, force: true });
  }

  #folder(name: string): string {
    const path = join(this.folder, name);
    mkdirSync(path, { recursive: true, mode: 0o700 });
    return path;
  }

  pathOf(hash: string): string {
    return join(this.folder, hash.slice(0, 2), hash);
  }

  has({ hash, size }: CachedFile): boolean {
    return statSync(this.pathOf(hash), { throwIfNoEntry: false })?.size === size;
  }

  /** A file gets its name only when it is whole, so a killed run leaves no half of one to be trusted. */
  async put(bytes: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<CachedFile> {
    const partial = join(this.#folder(this.#partial), randomUUID());
    const hasher = createHash("sha256");
    let size = 0;
    let start = "";
    async function* measured(): AsyncGenerator<Uint8Array> {
      for await (const chunk of bytes) {
        if (size < 1024) start += Buffer.from(chunk.subarray(0, 1024)).toString();
        size += chunk.length;
        hasher.update(chunk);
        yield chunk;
      }
    }
    try {
      await pipeline(measured, createWriteStream(partial, { mode: 0o600 }));
      const hash = hasher.digest("hex");
      const sniffed = sniffText(start) ?? (await fileTypeFromFile(partial).catch(() => undefined))?.ext;
      renameSync(partial, join(this.#folder(hash.slice(0, 2)), hash));
      return { hash, size, sniffed };
    } finally {
      rmSync(partial, { force: true });
    }
  }

  /** Notes which content an address gave, so that the run after a dry run need not download it again. */
  remember(address: string, file: CachedFile): void {
    writeFileSync(join(this.#folder("addresses"), sha256(address)), JSON.stringify(file), { mode: 0o600 });
  }

  /** Deletes a content, and the notes on the addresses that gave it. */
  remove(hash: string, addresses: readonly string[]): void {
    rmSync(this.pathOf(hash), { force: true });
    for (const address of addresses) rmSync(join(this.folder, "addresses", sha256(address)), { force: true });
  }

  recall(address: string): CachedFile | undefined {
    const path = join(this.folder, "addresses", sha256(address));
    // A killed run may have left the note half written. Then the file is fetched again.
    const file = existsSync(path) ? (parseJson(readFileSync(path, "utf8")) as CachedFile | undefined) : undefined;
    return file && this.has(file) ? file : undefined;
  }
}
