// `archive` runs before there is a state, and beside a run that has its lock. So it notes its folders in a file beside
// it.

import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import { z } from "zod";
import { besideState } from "../core/paths.ts";
import { parseJson } from "../core/text/text.ts";
import { isArchive } from "./format/manifest.ts";

export const DEFAULT_ARCHIVE = "guru-archive";

function notedFolders(state: string): string[] {
  const file = besideState(state, "archives.json");
  return z
    .array(z.string())
    .catch([])
    .parse(existsSync(file) ? parseJson(readFileSync(file, "utf8")) : []);
}

/** Returns the folders that `archive` has written beside this state, and that are still there. */
export function knownArchives(state: string): string[] {
  const folders = [...notedFolders(state), DEFAULT_ARCHIVE].map((folder) => resolve(dirname(state), folder));
  return [...new Set(folders)].filter(isArchive);
}

export function noteArchive(state: string, folder: string): void {
  const folders = new Set([relative(dirname(state), folder), ...notedFolders(state)]);
  mkdirSync(dirname(state), { recursive: true });
  writeFileSync(besideState(state, "archives.json"), `${JSON.stringify([...folders])}\n`, { mode: 0o600 });
}
