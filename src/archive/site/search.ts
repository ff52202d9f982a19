// This writes the files that `../browser/search.ts` reads.

import { appendFileSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { capitalised } from "../../core/text/text.ts";
import { NOUNS } from "../../extract/api/beyond-cards.ts";
import { shardOf, wordsOf } from "../../report/browser/words.ts";
import { packageFile } from "../../report/html.ts";
import type { Catalogue, Catalogued } from "./catalogue.ts";
import { hrefOf } from "./names.ts";

const PAGES_A_SHARD = 20;
const MOST_SHARDS = 509;
/** The words wait on disk once this many characters of them are in memory. */
const MOST_PENDING = 2_000_000;
/** A word that a page has more often than this does not raise its rank any further. */
const MOST_REPEATS = 3;

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"' };

/** Returns the text of HTML that this package has written or sanitised. Formatting does not divide a word. */
export function textOf(html: string): string {
  return html
    .replace(/<\/?(?:b|i|u|s|em|strong|span|mark|del|ins|strike|small)\b[^>]*>/g, "")
    .replace(/(?:<[^>]*>)+/g, " ")
    .replace(/&(amp|lt|gt|quot);/g, (_, name: string) => ENTITIES[name] ?? "");
}

function dataScript(name: string, json: string): string {
  return `receiveSearchData(${JSON.stringify(name)}, ${json});\n`;
}

function library(): string {
  const entry = createRequire(import.meta.url).resolve("minisearch");
  const read = (path: string): string => readFileSync(join(dirname(entry), path), "utf8");
  return `/*! MiniSearch\n${read("../../LICENSE.txt")}*/\n${read("../umd/index.js").replace(/^\/\/# sourceMappingURL.*/m, "")}`;
}

/** Returns the script of the index. A page in a folder cannot import a module, so the two are joined. */
export function searchScript(): string {
  const source = ["words", "search"].map((name) => packageFile(`dist/report/browser/${name}.js`)).join("");
  return source.replace(/^import .*$/gm, "");
}

/** Sorts the words of all pages into the search's files, without holding them in memory. */
export class SearchFiles {
  readonly #catalogue: Catalogue;
  readonly #shards: { spool: string; pending: string[] }[];
  #pendingLength = 0;

  constructor(catalogue: Catalogue, scratchPath: () => string) {
    this.#catalogue = catalogue;
    const length = Math.min(MOST_SHARDS, 1 + Math.floor(catalogue.pages.length / PAGES_A_SHARD));
    this.#shards = Array.from({ length }, () => ({ spool: scratchPath(), pending: [] }));
  }

  #flush(): void {
    for (const { spool, pending } of this.#shards) appendFileSync(spool, pending.splice(0).join(""), { mode: 0o600 });
    this.#pendingLength = 0;
  }

  add({ number, title }: Catalogued, body: string): void {
    const fields = new Map<number, [title: string[], text: string[]]>();
    for (const [field, text] of [
      [0, title],
      [1, body],
    ] as const) {
      const counts = new Map<string, number>();
      for (const word of wordsOf(text)) {
        const count = counts.get(word) ?? 0;
        if (count >= MOST_REPEATS) continue;
        counts.set(word, count + 1);
        const shard = shardOf(word, this.#shards.length);
        if (!fields.has(shard)) fields.set(shard, [[], []]);
        fields.get(shard)?.[field].push(word);
      }
    }
    for (const [shard, lists] of fields) {
      const line = `${JSON.stringify([number, ...lists.map((words) => words.join(" "))])}\n`;
      this.#shards[shard]?.pending.push(line);
      this.#pendingLength += line.length;
    }
    if (this.#pendingLength > MOST_PENDING) this.#flush();
  }

  writeAll(write: (path: string, script: string) => void): void {
    const catalogue = this.#catalogue;
    this.#flush();
    for (const [shard, { spool }] of this.#shards.entries()) {
      // Pages are finished in any order. Sorted, a file stays the same as long as its words do.
      const entries = readFileSync(spool, "utf8").split("\n").filter(Boolean).sort();
      write(`search/${shard}.js`, dataScript(String(shard), `[${entries.join(",")}]`));
    }
    const pages = catalogue.pages.map((page) => {
      const kind = page.goneAt
        ? "Deleted in Guru"
        : page.sort !== "cards"
          ? capitalised(NOUNS[page.sort])
          : page.isArchived && "Archived";
      return [page.title, hrefOf(page.path), [kind, catalogue.placeOf(page)].filter(Boolean).join(" · ")];
    });
    write("search/contents.js", dataScript("contents", JSON.stringify({ shards: this.#shards.length, pages })));
    write("search/minisearch.js", library());
  }
}
