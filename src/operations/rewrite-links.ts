import { chmodSync, readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { notionUrl } from "../core/blocks/links.ts";
import { codeOf, messageOf, Stop } from "../core/errors.ts";
import type { Kind } from "../core/kinds.ts";
import { type FoundAddress, findAddresses, withEscapesOf } from "../core/model/find-addresses.ts";
import { parseGuruLink } from "../core/model/guru-urls.ts";
import { titlesOf } from "../core/model/items.ts";
import type { Outcome } from "../core/model/result.ts";
import { type Splice, SplicedFile } from "../core/text/splice.ts";
import { reachablePage } from "../plan/condition.ts";
import { survivorOf } from "../plan/decided.ts";
import type { State } from "../state/index.ts";

export interface RewrittenFile {
  path: string;
  written: boolean;
  /** These addresses have a page in Notion. */
  links: { line: number; from: string; to: string }[];
  /** These have none, and stay as they are. */
  unknown: { line: number; address: string }[];
}

export interface Rewriting extends Outcome {
  files: RewrittenFile[];
}

function idAt(state: State, url: string): string | undefined {
  const ids = parseGuruLink(url)?.refs.flatMap((ref) => state.items.byRef(ref) ?? []) ?? [];
  return ids.find((each) => state.items.get(each)) ?? ids[0];
}

function titlesAt(state: State, url: string): string[] {
  const item = state.items.get(idAt(state, url) ?? "");
  return item ? titlesOf(item) : [];
}

/** Returns the Notion address for a Guru one, or why there is none. */
function lookUp(state: State, { url, isEndInDoubt }: FoundAddress): { to: string } | { reason: string } {
  const [guru, named] = [parseGuruLink(url), idAt(state, url)];
  const id = named && survivorOf(state, named);
  if (!guru) return { reason: "it is no card, folder or collection" };
  const pageId = id && reachablePage(state, id);
  if (pageId && isEndInDoubt)
    return {
      reason: `words of the sentence may follow it with no space. Replace it by hand with ${notionUrl(pageId)}`,
    };
  if (id && pageId)
    return { to: notionUrl(pageId, (guru.anchor && state.pages.anchor(id, guru.anchor)?.blockId) || undefined) };
  if (id && (state.pages.liveId(id) || state.pages.isDeleted(id))) return { reason: "people have deleted its page" };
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

function lineEndsIn(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}

function rewriteFile(state: State, path: string, write: boolean, outcome: Rewriting): void {
  const file = new SplicedFile(readFileSync(path));
  const [first] = file.pieces();
  if (isBinary(first?.text ?? "")) throw new Error("it is no text file; export its text, as CSV or HTML");
  const result: RewrittenFile = { path, written: false, links: [], unknown: [] };
  const splices: Splice[] = [];
  let line = 1;
  for (const { text, offsets } of file.pieces()) {
    let counted = 0;
    for (const address of findAddresses(text, (url) => titlesAt(state, url))) {
      const { start, end, url } = address;
      line += lineEndsIn(text.slice(counted, start));
      counted = start;
      const found = lookUp(state, address);
      if ("to" in found) {
        result.links.push({ line, from: url, to: found.to });
        const replacement = withEscapesOf(text.slice(start, end), found.to);
        splices.push({ start: offsets[start] ?? 0, end: offsets[end] ?? 0, text: replacement });
      } else {
        result.unknown.push({ line, address: url });
        outcome.warnings.push({
          kind: "guru-link" satisfies Kind,
          message: `${path}, line ${line}: ${url} stays, since ${found.reason}.`,
        });
      }
    }
    line += lineEndsIn(text.slice(counted));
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
