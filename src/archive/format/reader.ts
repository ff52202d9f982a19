import { createHash } from "node:crypto";
import { createReadStream, existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import type { z } from "zod";
import { sha256 } from "../../core/digest.ts";
import { parseJson } from "../../core/text/text.ts";
import { type Manifest, readManifest } from "./manifest.ts";
import type { AccountRecord, ArchivedFile, ArchiveRecord, CollectionRecord, Sort } from "./records.ts";
import {
  ACCOUNT_PATH,
  accountRecordShape,
  archivedFilesShape,
  collectionRecordShape,
  FILES_PATH,
  recordPath,
  recordShape,
} from "./records.ts";

/** Setting a stream up takes longer than reading a file of this size. */
const SMALL_BYTES = 2 ** 20;

export async function hashOfFile(path: string): Promise<string | undefined> {
  // This wait lets Ctrl-C in.
  await setImmediate();
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) return undefined;
  if (stats.size <= SMALL_BYTES) return sha256(readFileSync(path));
  const hasher = createHash("sha256");
  for await (const chunk of createReadStream(path)) hasher.update(chunk);
  return hasher.digest("hex");
}

/** Reads an archive, and hands out nothing that differs from its manifest. */
export class ArchiveReader {
  readonly root: string;
  readonly manifest: Manifest;
  /** These records were asked for, and are lost or differ from the manifest. */
  readonly damaged = new Set<string>();

  constructor(root: string) {
    this.root = root;
    this.manifest = readManifest(root);
  }

  /** Returns where a file is on disk. A copy that went through a Mac may spell its accents in the other way. */
  onDisk(path: string): string {
    const spellings = [path, path.normalize("NFD")].map((each) => join(this.root, each));
    return (spellings[0] !== spellings[1] && spellings.find(existsSync)) || join(this.root, path);
  }

  #isRight(path: string, hash: string | undefined): boolean {
    const { hashes, formerHashes } = this.manifest;
    return hash !== undefined && (hashes.get(path) === hash || !!formerHashes.get(path)?.includes(hash));
  }

  async isWhole(path: string): Promise<boolean> {
    return this.manifest.hashes.has(path) && this.#isRight(path, await hashOfFile(this.onDisk(path)));
  }

  /** Returns the JSON in a file, or undefined if the archive has no such file or it is damaged. */
  json<T>(path: string, shape: z.ZodType<T>): T | undefined {
    if (!this.manifest.hashes.has(path)) return undefined;
    const file = this.onDisk(path);
    const bytes = existsSync(file) ? readFileSync(file) : undefined;
    const isWhole = bytes && this.#isRight(path, sha256(bytes));
    const value = isWhole ? shape.safeParse(parseJson(bytes.toString())).data : undefined;
    if (value === undefined) this.damaged.add(path);
    return value;
  }

  account(): AccountRecord | undefined {
    return this.json(ACCOUNT_PATH, accountRecordShape);
  }

  collection(id: string): CollectionRecord | undefined {
    return this.json(recordPath("collections", id), collectionRecordShape);
  }

  files(): Map<string, ArchivedFile> {
    return new Map(Object.entries(this.json(FILES_PATH, archivedFilesShape) ?? {}));
  }

  has(sort: Sort | "collections", id: string): boolean {
    return this.manifest.hashes.has(recordPath(sort, id));
  }

  get(sort: Sort, id: string): ArchiveRecord | undefined {
    return this.json(recordPath(sort, id), recordShape);
  }

  /** Yields the records of one sort, each read when it is its turn. */
  *all(sort: Sort): Generator<ArchiveRecord> {
    for (const path of [...this.manifest.hashes.keys()].filter((each) => each.startsWith(`data/${sort}/`)).sort()) {
      const record = this.json(path, recordShape);
      if (record) yield record;
    }
  }
}
