import { chmodSync, readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { notionUrl } from "../../core/blocks/links.ts";
import { codeOf, messageOf, Stop } from "../../core/errors.ts";
import type { Kind } from "../../core/kinds.ts";
import { parseGuruLink } from "../../core/model/guru-urls.ts";
import type { Outcome } from "../../core/model/result.ts";
import type { Splice } from "../../core/text/splice.ts";
import { SplicedFile } from "../../core/text/splice.ts";
import type { State } from "../../state/index.ts";
import { findAddresses } from "./find-addresses.ts";

export interface RewrittenFile {
  path: string;
  /** The file was changed. */
  written: boolean;
  /** These addresses have a page in Notion. */
  links: { line: number; from: string; to: string }[];
  /** These have none, and stay as they are. */
  unknown: { line: number; address: string }[];
}

export interface Rewriting extends Outcome {
  files: RewrittenFile[];
}

/** Returns the Notion address for a Guru one, or why there is none. */
function lookUp(state: State, url: string): { to: string } | { reason: string } {
  const guru = parseGuruLink(url);
  if (!guru) return { reason: "it is no card, folder or collection" };
  const ids = guru.refs.flatMap((ref) => state.items.byRef(ref) ?? []);
  const id = ids.find((each) => state.items.get(each)) ?? ids[0];
  const pageId = id && state.pages.liveId(id);
  if (id && pageId)
    return { to: notionUrl(pageId, (guru.anchor && state.pages.anchor(id, guru.anchor)?.blockId) || undefined) };
  const leftOut = id && state.items.get(id)?.leftOut;
  return {
    reason: leftOut ? `it is left out (${leftOut})` : id ? "it has no page yet" : "this migration does not know it",
  };
}

/** In a ZIP, a PDF or the like, an address of another length would break the file. */
function isBinary(text: string): boolean {
  const start = text.slice(0, 8192);
  // A text may have a stray NUL, and a binary file is full of them and their like.
  const controls = [...start].filter((character) => character < "\t").length;
  return start.startsWith("%PDF-") || start.startsWith("PK\x03\x04") || controls > Math.max(3, start.length / 100);
}

/** The new content gets the file's name only when it is whole, so a failure leaves the file as it was. */
function replaceFile(path: string, bytes: Buffer): void {
  const target = realpathSync(path);
  const partial = `${target}.${process.pid}.partial`;
  try {
    writeFileSync(partial, bytes, { mode: 0o600, flag: "wx" });
    chmodSync(partial, statSync(target).mode);
    renameSync(partial, target);
  } finally {
    rmSync(partial, { force: true });
  }
}

function rewriteFile(state: State, path: string, write: boolean, outcome: Rewriting): void {
  const file = new SplicedFile(readFileSync(path));
  if (isBinary(file.text)) throw new Error("it is no text file; export its text, as CSV or HTML");
  const result: RewrittenFile = { path, written: false, links: [], unknown: [] };
  const splices: Splice[] = [];
  let [line, counted] = [1, 0];
  for (const { start, end, url, respell } of findAddresses(file.text)) {
    line += file.text.slice(counted, start).match(/\r\n?|\n/g)?.length ?? 0;
    counted = start;
    const found = lookUp(state, url);
    if ("to" in found) {
      result.links.push({ line, from: url, to: found.to });
      splices.push({ start, end, text: respell(found.to) });
    } else {
      result.unknown.push({ line, address: url });
      outcome.warnings.push({
        kind: "guru-link" satisfies Kind,
        message: `${path}, line ${line}: ${url} stays, since ${found.reason}.`,
      });
    }
  }
  if (write && splices.length > 0) replaceFile(path, file.spliced(splices));
  outcome.files.push({ ...result, written: write && splices.length > 0 });
}

/** Finds the Guru addresses in text files, and with `write` replaces those that have a page. All other bytes stay. */
export function rewriteLinks(state: State, paths: readonly string[], write: boolean): Rewriting {
  const missing = paths.find((path) => !statSync(path, { throwIfNoEntry: false })?.isFile());
  if (missing)
    throw new Stop(
      "usage",
      `${missing} is no file, so nothing was changed. Name the files to rewrite, such as macros/*.csv.`,
    );
  const outcome: Rewriting = { problems: [], warnings: [], notionRequests: 0, files: [] };
  for (const path of new Set(paths)) {
    try {
      rewriteFile(state, path, write, outcome);
    } catch (error) {
      if (codeOf(error).startsWith("SQLITE_")) throw error;
      outcome.problems.push({
        kind: "not-rewritten" satisfies Kind,
        message: `${path} was left as it is: ${messageOf(error)}.`,
      });
    }
  }
  return outcome;
}
