import { existsSync, rmSync } from "node:fs";
import { Stop } from "../core/errors.ts";
import { besideState } from "../core/paths.ts";
import { Comments } from "./comments.ts";
import { Contents } from "./contents.ts";
import { Databases } from "./databases.ts";
import { Decisions } from "./decisions.ts";
import { Erasure } from "./erasure.ts";
import { explainStorageError } from "./errors.ts";
import { Files } from "./files.ts";
import { Findings } from "./findings.ts";
import { Items } from "./items.ts";
import { Ledger } from "./ledger.ts";
import { copyDatabase, lock, openForReading, openForWriting } from "./open.ts";
import { PageFacts } from "./page-facts.ts";
import { Pages } from "./pages.ts";
import { Rows } from "./rows.ts";
import { Settings } from "./settings.ts";
import { Sql } from "./sql.ts";
import { Staged } from "./staged.ts";

export type { Comment, Post, Thread } from "./comments.ts";
export type { Database, Field, LinkedView } from "./databases.ts";
export type { ItemDecision } from "./decisions.ts";
export { explainStorageError } from "./errors.ts";
export type { CachedFile, FileRecord, FileUse, Upload } from "./files.ts";
export { ALL_SOURCES, type FindingSource, PAGE_SOURCES, type StoredFinding } from "./findings.ts";
export type { Group, LedgerEntry } from "./ledger.ts";
export type { NotedBlock, Opening, WantedVerification } from "./page-facts.ts";
export type { LivePage, PageRecord, Placed, Refusal } from "./pages.ts";
export type { CardRow, FieldValue } from "./rows.ts";
export type { Census, KnownAuthor, PassedOver, Remembered } from "./settings.ts";
export type { StagedFile } from "./staged.ts";

function storesOf(sql: Sql) {
  return {
    items: new Items(sql),
    decisions: new Decisions(sql),
    contents: new Contents(sql),
    comments: new Comments(sql),
    rows: new Rows(sql),
    databases: new Databases(sql),
    files: new Files(sql),
    staged: new Staged(sql),
    pages: new Pages(sql),
    facts: new PageFacts(sql),
    ledger: new Ledger(sql),
    findings: new Findings(sql),
    erasure: new Erasure(sql),
    settings: new Settings(sql),
  };
}

export interface State extends ReturnType<typeof storesOf> {
  transaction<T>(work: () => T): T;
  close(): void;
}

/**
 * - `write` is for one process at a time, and brings an older state to the newest format.
 * - `read` changes nothing, so it is safe beside a running migration.
 * - `dry-run` works on a fresh copy, which is beside the real file unless `copy` names another.
 */
export type Access = "write" | "read" | "dry-run";

/** Deletes a state file, with its journal and its lock. */
export function removeState(path: string): void {
  for (const suffix of ["", "-wal", "-shm", ".lock"]) rmSync(path + suffix, { force: true });
}

export function requireStateFile(path: string): void {
  if (existsSync(path)) return;
  throw new Stop(
    "no-state",
    `There is no migration in ${path} yet. Run "guru-to-notion migrate" first, or name the file with --state.`,
  );
}

export function openState(path: string, access: Access, copy = besideState(path, "dry-run.db")): State {
  const file = access === "dry-run" ? copy : path;
  let unlock = (): void => {};
  try {
    if (access !== "read") unlock = lock(file);
    if (access === "dry-run") copyDatabase(path, file);
    const database = access === "read" ? openForReading(file) : openForWriting(file, { durable: access === "write" });
    const sql = new Sql(database);
    const close = (): void => {
      database.close();
      unlock();
    };
    return { ...storesOf(sql), transaction: (work) => sql.transaction(work), close };
  } catch (error) {
    unlock();
    throw explainStorageError(error, path);
  }
}
