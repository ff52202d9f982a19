import { closeSync, existsSync, mkdirSync, mkdtempSync, openSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import Database from "better-sqlite3";
import { codeOf, Stop } from "../core/errors.ts";
import { APPLICATION_ID, MIGRATIONS } from "./schema.ts";

/** SQLite gives its journal files the mode of the database, so the database is made private before it opens. */
function createPrivately(path: string): void {
  if (existsSync(path)) return;
  mkdirSync(dirname(path), { recursive: true });
  closeSync(openSync(path, "a", 0o600));
}

/**
 * Takes a lock of the operating system's, through SQLite, and returns what releases it. It also ends with the process,
 * however that ends.
 */
export function lock(path: string, guarded = path): () => void {
  const file = `${existsSync(path) ? realpathSync(path) : path}.lock`;
  createPrivately(file);
  const holder = new Database(file, { timeout: 300 });
  try {
    holder.pragma("journal_mode = MEMORY");
    holder.exec("BEGIN EXCLUSIVE");
  } catch (error) {
    holder.close();
    if (codeOf(error) !== "SQLITE_BUSY") throw error;
    throw new Stop(
      "state-locked",
      `Another guru-to-notion process is using ${guarded}. Wait for it to end, or stop it.`,
    );
  }
  return () => holder.close();
}

/** Returns the format of a state, which is 0 for an empty file. Refuses a file that this version must not touch. */
function formatOf(database: Database.Database, newest: number): number {
  const format = Number(database.pragma("user_version", { simple: true }));
  const isEmpty = database.prepare("SELECT 1 FROM sqlite_schema").get() === undefined;
  if (!isEmpty && database.pragma("application_id", { simple: true }) !== APPLICATION_ID) {
    throw new Stop("state-foreign", `${database.name} is another program's database. Name another file with --state.`);
  }
  if (format > newest) {
    throw new Stop(
      "state-too-new",
      `${database.name} has format ${format}, and this version reads up to ${newest}. Upgrade guru-to-notion.`,
    );
  }
  return format;
}

/** Brings a state to the newest format. Only the process that has the state's lock may do this. */
export function migrateSchema(database: Database.Database, migrations: readonly string[] = MIGRATIONS): void {
  const format = formatOf(database, migrations.length);
  const steps = migrations.slice(format).map((migration, index) =>
    database.transaction(() => {
      database.exec(migration);
      database.pragma(`application_id = ${APPLICATION_ID}`);
      database.pragma(`user_version = ${format + index + 1}`);
    }),
  );
  const takeSteps = (): void => steps.forEach((step) => void step());
  // A new file has nothing to lose, and so waits for the disk only once.
  if (format === 0) database.transaction(takeSteps)();
  else takeSteps();
}

/**
 * Opens a state for the process that has its lock. A `durable` one is checked for damage first, and each of its
 * commits survives a power cut, as a recorded intent has to.
 */
export function openForWriting(path: string, { durable }: { durable: boolean }): Database.Database {
  if (path !== ":memory:") createPrivately(path);
  const database = new Database(path);
  try {
    const verdict = durable ? database.pragma("quick_check(1)", { simple: true }) : "ok";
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

/** Returns a copy of the state in the newest format. No other process sees it, and it is gone when it is closed. */
function upgradedCopy(path: string): Database.Database {
  const folder = mkdtempSync(join(tmpdir(), "guru-to-notion-"));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  try {
    const copy = join(folder, "copy.db");
    copyDatabase(path, copy);
    const database = new Database(copy);
    migrateSchema(database);
    return database;
  } finally {
    // The copy has the text of the cards, so it loses its name at once. Windows allows that only once it is closed.
    if (process.platform === "win32") process.once("exit", remove);
    else remove();
  }
}

/**
 * Opens a state without its lock, and never changes it. An older version may be running on it, in `sync --watch`,
 * so a state in an older format is read from a copy. One that does not exist is empty.
 */
export function openForReading(path: string): Database.Database {
  if (!existsSync(path)) return openForWriting(":memory:", { durable: false });
  // This is not opened read-only, since SQLite would then leave its journal files behind.
  const original = new Database(path, { fileMustExist: true });
  let isNewest = false;
  try {
    isNewest = formatOf(original, MIGRATIONS.length) === MIGRATIONS.length;
  } finally {
    if (!isNewest) original.close();
  }
  const database = isNewest ? original : upgradedCopy(path);
  database.pragma("query_only = ON");
  return database;
}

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
