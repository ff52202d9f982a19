// This writes the files that `report/browser/archive.ts` reads.

import { groupBy } from "../../core/group.ts";
import { refsOf } from "../../core/model/guru-urls.ts";
import { capitalised, head } from "../../core/text/text.ts";
import { NOUNS } from "../../extract/api/beyond-cards.ts";
import { text } from "../../extract/api/schemas.ts";
import {
  type Entry,
  entriesOf,
  mayBeMistyped,
  partByEnd,
  partByStart,
  type Searchable,
  type SearchContents,
} from "../../report/browser/word-index.ts";
import { anchorOf, type Catalogue, type Catalogued } from "./catalogue.ts";
import { hrefOf } from "./names.ts";
import { Spools } from "./spools.ts";

const PAGES_A_PART = 20;
const MOST_PARTS = 509;
const TEXTS_A_FILE = 20;
/** A word that stands later in a page is found, and has no excerpt. */
const LONGEST_TEXT = 200_000;

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"' };

/**
 * Returns the text of HTML that this package has written or sanitised. Formatting does not divide a word. What stands in
 * for a picture or a player is left out, since Guru's readers never saw its address.
 */
export function textOf(html: string): string {
  return html
    .replace(/<a class="absent[^>]*>[^<]*/g, " ")
    .replace(/<\/?(?:b|i|u|s|em|strong|span|mark|del|ins|strike|small|font|big|tt)\b[^>]*>/g, "")
    .replace(/(?:<[^>]*>|\s)+/g, " ")
    .replace(/ (?=[.,;:!?)]( |$))/g, "")
    .replace(/&(amp|lt|gt|quot);/g, (_, name: string) => ENTITIES[name] ?? "")
    .trim();
}

function kindOf({ goneAt, sort, isArchived }: Catalogued): string | false {
  return goneAt ? "Deleted in Guru" : sort !== "cards" ? capitalised(NOUNS[sort]) : isArchived && "Archived";
}

/** Sorts the words and texts of all pages into the search's files, without holding them in memory. */
export class SearchFiles {
  readonly #catalogue: Catalogue;
  readonly #parts: number;
  readonly #spools: Spools;

  constructor(catalogue: Catalogue, scratchPath: () => string) {
    this.#catalogue = catalogue;
    this.#parts = Math.min(MOST_PARTS, 1 + Math.floor(catalogue.pages.length / PAGES_A_PART));
    this.#spools = new Spools(scratchPath);
  }

  #add(number: number, fields: Searchable): void {
    for (const [word, place] of entriesOf(number, fields))
      this.#spools.add(`words-${partByStart(word, this.#parts)}`, `${word} ${place}`);
    const line = `"${number}":${JSON.stringify(head(fields.text, LONGEST_TEXT))}`;
    this.#spools.add(`texts-${Math.floor(number / TEXTS_A_FILE)}`, line);
  }

  add({ id, number, title, collectionId }: Catalogued, body: string): void {
    const above = [this.#catalogue.collection(collectionId), ...new Set(this.#catalogue.folderChains(id).flat())];
    this.#add(number, { title, place: above.map((each) => each?.title).join(" "), text: body });
  }

  /** Collections and folders are found too, and lead to their place on the index. */
  #addContainers(pages: SearchContents["pages"]): void {
    const add = (kind: "collection" | "folder", id: string, title: string, slug: unknown, place: string): void => {
      this.#add(pages.length, { title, place: "", text: "" });
      const where = [capitalised(kind), place].filter(Boolean).join(" · ");
      pages.push([title, `index.html#${anchorOf(id)}`, where, refsOf(kind, id, text.parse(slug))]);
    };
    for (const { id: collectionId, title, reply, folderById } of this.#catalogue.collections) {
      add("collection", collectionId, title, reply.slug, "");
      for (const { id, title = "Untitled", slug } of folderById.values())
        add("folder", id, title, slug, this.#catalogue.placeOf({ id, collectionId }));
    }
  }

  writeAll(writeFile: (path: string, script: string) => void): void {
    const [catalogue, spools, parts] = [this.#catalogue, this.#spools, this.#parts];
    const write = (name: string, json: string): void =>
      writeFile(`search/${name}.js`, `receiveSearchData("${name}", ${json});\n`);
    const pages: SearchContents["pages"] = catalogue.pages.map((page) => [
      page.title,
      hrefOf(page.path),
      [kindOf(page), catalogue.placeOf(page)].filter(Boolean).join(" · "),
      page.refs,
    ]);
    this.#addContainers(pages);
    for (let part = 0; part < parts; part++) {
      const byWord = groupBy(spools.lines(`words-${part}`), (line) => line.slice(0, line.indexOf(" ")));
      const entries = [...byWord].map(
        ([word, lines]): Entry => [word, lines.map((line) => line.slice(word.length + 1)).join(" ")],
      );
      for (const [word] of entries)
        if (mayBeMistyped(word)) spools.add(`endings-${partByEnd(word, parts)}`, `"${word}"`);
      write(`words-${part}`, JSON.stringify(entries));
    }
    for (let part = 0; part < parts; part++) write(`endings-${part}`, `[${spools.lines(`endings-${part}`).join()}]`);
    for (let file = 0; file * TEXTS_A_FILE < pages.length; file++)
      write(`texts-${file}`, `{${spools.lines(`texts-${file}`).join()}}`);
    write("contents", JSON.stringify({ parts, textsAFile: TEXTS_A_FILE, pages } satisfies SearchContents));
  }
}
