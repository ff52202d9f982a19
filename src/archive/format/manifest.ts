// The manifest lists each file of an archive with its SHA-256. A run that writes adds to a journal, and makes a new
// manifest of both at its end, so that the files of a killed run are still known and can still be checked.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { Stop } from "../../core/errors.ts";
import { parseJson } from "../../core/text/text.ts";
import { VERSION } from "../../core/version.ts";
import { ACCOUNT_PATH, sortedObject } from "./records.ts";

/** A released format never changes its meaning. docs/development/archive-format.md says what may be added to it. */
const ARCHIVE_FORMAT = 1;

export const MANIFEST = "manifest.json";
/** A run keeps its journal, its lock and its half-written files here, and removes the folder when it has finished. */
export const WORK = ".unfinished";
export const JOURNAL = `${WORK}/journal`;

const PRODUCT = "guru-to-notion archive";

/** A path leads down from the archive's folder, and nowhere else. */
const path = z.string().refine((text) => text.split("/").every((part) => !/^\.{0,2}$|[\\:\0]/.test(part)));

const manifestShape = z.object({
  /** Missing until a run has come to its end. */
  finishedAt: z.string().optional(),
  files: z.record(path, z.string()),
});

/** A line says that a file is about to get this hash, or with null, to go. */
const journalLine = z.tuple([path, z.string().nullable()]);

export interface Manifest {
  finishedAt: string | undefined;
  /** A run has changed the archive since, and has not come to its end. */
  isBeingUpdated: boolean;
  hashes: Map<string, string>;
  /** A killed run may not have replaced these files after all, so their hash from before is right too. */
  formerHashes: Map<string, string[]>;
}

export function manifestText(hashes: ReadonlyMap<string, string>, finishedAt?: string): string {
  const files = sortedObject(hashes);
  return `${JSON.stringify({ product: PRODUCT, format: ARCHIVE_FORMAT, version: VERSION, finishedAt, files }, null, 1)}\n`;
}

/** Tells whether a folder is an archive, or was one before it lost its manifest or had it damaged. */
export function isArchive(root: string): boolean {
  if (existsSync(join(root, ACCOUNT_PATH))) return true;
  return existsSync(join(root, MANIFEST)) && readFileSync(join(root, MANIFEST), "utf8").slice(0, 100).includes(PRODUCT);
}

function applyJournal(root: string, manifest: Manifest): void {
  const { hashes, formerHashes } = manifest;
  for (const line of readFileSync(join(root, JOURNAL), "utf8").split("\n")) {
    // A kill may have cut a line short.
    const { data: [file, hash] = [] } = journalLine.safeParse(parseJson(line));
    if (!file) continue;
    const former = hashes.get(file);
    if (former) formerHashes.set(file, [...(formerHashes.get(file) ?? []), former]);
    if (hash) hashes.set(file, hash);
    else hashes.delete(file);
  }
}

export function readManifest(root: string): Manifest {
  const file = join(root, MANIFEST);
  const json = existsSync(file) ? parseJson(readFileSync(file, "utf8")) : undefined;
  const { data: head } = z.object({ product: z.literal(PRODUCT), format: z.number() }).safeParse(json);
  if (head && head.format > ARCHIVE_FORMAT)
    throw new Stop(
      "archive",
      `The archive ${root} has format ${head.format}, and this version reads up to ${ARCHIVE_FORMAT}. Upgrade guru-to-notion.`,
    );
  const { data } = manifestShape.safeParse(json);
  if (!head || !data)
    throw new Stop(
      "archive",
      `The ${MANIFEST} of the archive ${root} is ${existsSync(file) ? "damaged" : "missing"}, so its files cannot be checked. ` +
        'Take that file from a copy of the archive, or run "archive --out" with a new folder.',
    );
  const manifest: Manifest = {
    finishedAt: data.finishedAt,
    isBeingUpdated: existsSync(join(root, JOURNAL)),
    hashes: new Map(Object.entries(data.files)),
    formerHashes: new Map(),
  };
  if (manifest.isBeingUpdated) applyJournal(root, manifest);
  return manifest;
}
