import { randomUUID } from "node:crypto";
import {
  appendFileSync,
  chmodSync,
  constants,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { chmod, copyFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { sha256 } from "../../core/digest.ts";
import { Stop } from "../../core/errors.ts";
import { redact } from "../../core/text/text.ts";
import { lock } from "../../state/open.ts";
import { isArchive, JOURNAL, MANIFEST, manifestText, readManifest, WORK } from "./manifest.ts";
import { ArchiveReader, hashOfFile } from "./reader.ts";
import { type ArchiveRecord, recordPath, type Sort } from "./records.ts";

/** Collections and members have a field `token`, and a team has `teamCreationToken`. */
const SECRET_FIELD = /(token|secret|password|api_?key)s?$/i;

/** Two paths with the same folded form are one file on Windows and macOS. */
function foldPath(path: string): string {
  return path.toUpperCase().toLowerCase().normalize("NFC");
}

/** Makes the folder an archive if it is empty, and refuses one that holds something else. */
function prepare(root: string): () => void {
  mkdirSync(root, { recursive: true, mode: 0o700 });
  const isEmpty = readdirSync(root).every((name) => [WORK, ".DS_Store", "lost+found"].includes(name));
  if (!isEmpty && !isArchive(root))
    throw new Stop("archive", `${root} holds other files, and is no archive. Name a new or empty folder with --out.`);
  if (!isEmpty) readManifest(root);
  chmodSync(root, 0o700);
  mkdirSync(join(root, WORK), { recursive: true, mode: 0o700 });
  const unlock = lock(join(root, WORK, "run"), root);
  rmSync(join(root, WORK, "partial"), { recursive: true, force: true });
  mkdirSync(join(root, WORK, "partial"), { mode: 0o700 });
  if (isEmpty) writeFileSync(join(root, MANIFEST), manifestText(new Map()), { mode: 0o600 });
  // The line break ends a line that a kill has cut short.
  appendFileSync(join(root, JOURNAL), "\n", { mode: 0o600 });
  return unlock;
}

/** Changes an archive, a whole file at a time. It deletes only files that the manifest lists. */
export class ArchiveWriter extends ArchiveReader {
  readonly #unlock: () => void;
  readonly #secrets: readonly (string | undefined)[];
  readonly #byFoldedPath: Map<string, string>;
  /** This run has written or confirmed these files. At its end it removes the other pages and attachments. */
  readonly #current = new Set<string>();

  /** None of the `secrets` gets into a record, whichever field Guru has it in. */
  constructor(root: string, secrets: readonly (string | undefined)[]) {
    const unlock = prepare(root);
    super(root);
    this.#unlock = unlock;
    this.#secrets = secrets;
    const named = [...this.manifest.hashes.keys()].filter((path) => !path.startsWith("data/"));
    this.#byFoldedPath = new Map(named.map((path) => [foldPath(path), path]));
  }

  /** Returns a new path for a file that is gone when the run ends. */
  scratchPath(): string {
    return join(this.root, WORK, "partial", randomUUID());
  }

  #record(path: string, hash: string | null): void {
    appendFileSync(join(this.root, JOURNAL), `${JSON.stringify([path, hash])}\n`);
    if (hash) this.manifest.hashes.set(path, hash);
    else this.manifest.hashes.delete(path);
    this.damaged.delete(path);
  }

  #putInPlace(partial: string, path: string, hash: string): void {
    // A title that has changed only in case would else be deleted under its old name, right after it was written.
    const twin = this.#byFoldedPath.get(foldPath(path));
    if (twin && twin !== path) this.remove(twin);
    mkdirSync(dirname(join(this.root, path)), { recursive: true, mode: 0o700 });
    this.#record(path, hash);
    renameSync(partial, this.onDisk(path));
  }

  holds(path: string, hash: string): boolean {
    const file = this.onDisk(path);
    return this.manifest.hashes.get(path) === hash && existsSync(file) && sha256(readFileSync(file)) === hash;
  }

  /** Spares these files at the end of the run. */
  keep(...paths: string[]): void {
    for (const path of paths) this.#current.add(path);
  }

  /** Leaves a file untouched if it has this content already. */
  write(path: string, content: string | Uint8Array): void {
    const hash = sha256(content);
    this.keep(path);
    if (this.holds(path, hash)) return;
    const partial = this.scratchPath();
    writeFileSync(partial, content, { mode: 0o600 });
    this.#putInPlace(partial, path, hash);
  }

  /** Tells whether an attachment is there and whole, and then keeps it. */
  async confirm(path: string): Promise<boolean> {
    if (!this.#current.has(path) && (await this.isWhole(path))) this.#current.add(path);
    return this.#current.has(path);
  }

  /** Copies a file in. Returns false if the copy has another hash than it should. */
  async copy(source: string, path: string, hash: string): Promise<boolean> {
    const partial = this.scratchPath();
    // A hard link would take no room, but an edit of the archive's file would then reach the migration's cache.
    await copyFile(source, partial, constants.COPYFILE_FICLONE);
    await chmod(partial, 0o600);
    if ((await hashOfFile(partial)) !== hash) return false;
    this.#putInPlace(partial, path, hash);
    this.#current.add(path);
    return true;
  }

  writeJson(path: string, value: object): void {
    const text = JSON.stringify(value, (key, field) => (SECRET_FIELD.test(key) ? undefined : field), 1);
    this.write(path, `${redact(text, this.#secrets)}\n`);
  }

  put(sort: Sort, record: ArchiveRecord): void {
    this.writeJson(recordPath(sort, record.id), record);
  }

  /** Tells whether this run has put the record, changed or not. */
  hasPut(sort: Sort, id: string): boolean {
    return this.#current.has(recordPath(sort, id));
  }

  remove(path: string): void {
    if (!this.manifest.hashes.has(path)) return;
    const file = this.onDisk(path);
    rmSync(file, { force: true });
    this.#record(path, null);
    if (path.includes("/") && existsSync(dirname(file)) && readdirSync(dirname(file)).length === 0)
      rmdirSync(dirname(file));
  }

  /** Removes the pages and attachments that nothing shows any more, and writes the manifest. */
  finish(): void {
    const { hashes } = this.manifest;
    // What a damaged record has shown may be the only copy.
    for (const path of this.damaged.size > 0 ? [] : [...hashes.keys()])
      if (!path.startsWith("data/") && !this.#current.has(path)) this.remove(path);
    const partial = this.scratchPath();
    writeFileSync(partial, manifestText(hashes, new Date().toISOString()), { mode: 0o600, flush: true });
    renameSync(partial, join(this.root, MANIFEST));
    rmSync(join(this.root, JOURNAL));
    this.close();
    rmSync(join(this.root, WORK), { recursive: true, force: true });
  }

  close(): void {
    this.#unlock();
  }
}
