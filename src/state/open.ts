import { closeSync, existsSync, mkdirSync, openSync, realpathSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import Database from "better-sqlite3";
import { codeOf, messageOf, Stop } from "../core/errors.ts";
import type { StopKind } from "../core/kinds.ts";
import { APPLICATION_ID, MIGRATIONS } from "./schema.ts";

/** Says what a failure of the disk or of SQLite means for the user. Any other error is returned as it is. */
export function explainStorageError(error: unknown, path: string): unknown {
  const code = codeOf(error);
  const stop = (kind: StopKind, message: string): Stop => new Stop(kind, message, { cause: error });
  if (/^(ENOSPC|EDQUOT|EFBIG|SQLITE_FULL)/.test(code)) {
    return stop(
      "disk-full",
      `The disk that holds ${path} is full. Free some space and run the command again: it resumes.`,
    );
  }
  if (/^SQLITE_(CORRUPT|NOTADB|ERROR)/.test(code)) {
    return stop(
      "state-damaged",
      `${path} is damaged or is not a state file (${messageOf(error)}). Restore it from a backup, or move it away ` +
        'and run "migrate --adopt", which takes over the pages that are in Notion already.',
    );
  }
  if (/^(SQLITE_(IOERR|CANTOPEN|READONLY|PERM)|EIO|EROFS|EACCES|EISDIR|ENOTDIR|EEXIST|EPERM)/.test(code)) {
    return stop(
      "state-unwritable",
      `Cannot write ${path} or the files beside it (${messageOf(error)}). Check the permissions, and whether the ` +
        "disk is full, then run the command again.",
    );
  }
  return error;
}

/** SQLite gives its journal files the mode of the database, so the database is made private before it opens. */
function createPrivately(path: string): void {
  if (existsSync(path)) return;
  mkdirSync(dirname(path), { recursive: true });
  closeSync(openSync(path, "a", 0o600));
}

/** An operating-system lock, held through SQLite. It ends with the process, however that ends. */
export function lock(path: string): () => void {
  const file = `${existsSync(path) ? realpathSync(path) : path}.lock`;
  createPrivately(file);
  const holder = new Database(file, { timeout: 300 });
  try {
    holder.pragma("journal_mode = MEMORY");
    holder.exec("BEGIN EXCLUSIVE");
  } catch (error) {
    holder.close();
    if (codeOf(error) !== "SQLITE_BUSY") throw error;
    throw new Stop("state-locked", `Another guru-to-notion process is using ${path}. Wait for it to end, or stop it.`);
  }
  return () => holder.close();
}

export function migrateSchema(database: Database.Database, migrations: readonly string[] = MIGRATIONS): void {
  const version = Number(database.pragma("user_version", { simple: true }));
  const isEmpty = database.prepare("SELECT 1 FROM sqlite_schema").get() === undefined;
  if (!isEmpty && database.pragma("application_id", { simple: true }) !== APPLICATION_ID) {
    throw new Stop("state-foreign", `${database.name} is another program's database. Name another file with --state.`);
  }
  if (version > migrations.length) {
    throw new Stop(
      "state-too-new",
      `${database.name} has format ${version}, and this version reads up to ${migrations.length}. Upgrade guru-to-notion.`,
    );
  }
  migrations.slice(version).forEach((migration, index) => {
    database.transaction(() => {
      database.exec(migration);
      database.pragma(`application_id = ${APPLICATION_ID}`);
      database.pragma(`user_version = ${version + index + 1}`);
    })();
  });
}

/** `durable` makes every commit survive a power cut, which a recorded intent has to. */
export function openDatabase(
  path: string,
  { durable, check }: { durable: boolean; check: boolean },
): Database.Database {
  if (path !== ":memory:") createPrivately(path);
  const database = new Database(path);
  try {
    const verdict = check ? database.pragma("quick_check(1)", { simple: true }) : "ok";
    if (verdict !== "ok") throw new Database.SqliteError(String(verdict).replace(/\s+/g, " "), "SQLITE_CORRUPT");
    migrateSchema(database);
    database.pragma("journal_mode = WAL");
    database.pragma(`synchronous = ${durable ? "FULL" : "OFF"}`);
    database.pragma("foreign_keys = ON");
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}

/** Replaces `target` by a copy of the state, or by nothing if there is no state yet. */
export function copyDatabase(path: string, target: string): void {
  for (const suffix of ["", "-wal", "-shm"]) rmSync(target + suffix, { force: true });
  if (!existsSync(path)) return;
  createPrivately(target);
  const database = new Database(path, { fileMustExist: true });
  try {
    database.prepare("VACUUM INTO ?").run(target);
  } finally {
    database.close();
  }
}
