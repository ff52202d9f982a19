import { emojiOf } from "../../core/text/emoji.ts";
import { escapeHtml } from "../../core/text/escape.ts";
import { formatTime } from "../../core/text/text.ts";
import { text } from "../../extract/api/schemas.ts";
import { badge, fold, outsideLink } from "../../report/html.ts";
import { anchorOf, type Catalogue, type Catalogued, type CataloguedCollection, type PageSort } from "./catalogue.ts";
import { badgesOf } from "./frame.ts";
import { grantNames } from "./grants.ts";
import type { PageParts } from "./page-parts.ts";

/** In a larger archive the folders begin closed. */
const MOST_PAGES_OPEN = 300;

export function list(lines: readonly string[], className = "tree"): string {
  return lines.length > 0 ? `<ul class="${className}">${lines.map((line) => `<li>${line}</li>`).join("\n")}</ul>` : "";
}

/** Announcements come newest first, and all else by its title. */
function inOrder(pages: readonly Catalogued[]): Catalogued[] {
  return pages.toSorted(
    (a, b) => (b.sentAt ?? "").localeCompare(a.sentAt ?? "") || a.title.localeCompare(b.title, "en"),
  );
}

export class TableOfContents {
  readonly #catalogue: Catalogue;
  readonly #parts: PageParts;
  readonly #listed = new Set<Catalogued>();
  readonly #open: string;

  constructor(catalogue: Catalogue, parts: PageParts) {
    this.#catalogue = catalogue;
    this.#parts = parts;
    this.#open = catalogue.pages.length <= MOST_PAGES_OPEN ? " open" : "";
  }

  #line(page: Catalogued): string {
    this.#listed.add(page);
    const sent = page.sentAt ? ` <span class="note">${page.sentAt.slice(0, 10)}</span>` : "";
    return this.#parts.link(page) + sent + badgesOf(page);
  }

  #group(title: string, pages: readonly Catalogued[]): string[] {
    const lines = inOrder(pages).map((page) => this.#line(page));
    return lines.length > 0
      ? [fold(`${title} <span class="count">${lines.length}</span>`, list(lines), this.#open)]
      : [];
  }

  #notionLink(id: string): string {
    const url = this.#catalogue.notionUrls.get(id);
    return url ? ` <span class="note">${outsideLink(url, "In Notion")}</span>` : "";
  }

  async #description(source: unknown): Promise<string> {
    const html = typeof source === "string" && source ? await this.#parts.content(source) : "";
    // Colours of its own need the white page that they were chosen for.
    return html && `<div class="description${/<[^>]*color/.test(html) ? " guru" : ""}">${html}</div>`;
  }

  /** `shown` are the folders that have their place already, so that one in a circle ends it. */
  async #entries(collection: CataloguedCollection, ids: readonly string[], shown: Set<string>): Promise<string[]> {
    const lines: string[] = [];
    for (const id of ids) {
      const [card, folder] = [this.#catalogue.find("cards", id), collection.folderById.get(id)];
      if (card && !card.isArchived && !card.goneAt) lines.push(this.#line(card));
      if (!folder || shown.has(id)) continue;
      shown.add(id);
      const inner =
        (await this.#description(folder.description)) +
        list(await this.#entries(collection, collection.entries[id] ?? [], shown));
      // The anchor stands inside, since a browser opens the folders around the place that a link leads to.
      lines.push(
        fold(
          escapeHtml(folder.title ?? "Untitled") + this.#notionLink(id),
          `<div id="${anchorOf(id)}">${inner}</div>`,
          this.#open,
        ),
      );
    }
    return lines;
  }

  async #collection(collection: CataloguedCollection): Promise<string> {
    const { id, title, reply, restricted, readers, entries, folderById, cardIds, readAt } = collection;
    const filed = new Set(Object.values(entries).flat());
    const unfiled = [...folderById.keys(), ...cardIds].filter((each) => !filed.has(each));
    const tree = await this.#entries(collection, [...(entries[id] ?? []), ...unfiled, ...folderById.keys()], new Set());
    const rest = this.#catalogue.pages.filter((page) => page.collectionId === id && !this.#listed.has(page));
    const cards = rest.filter(({ sort }) => sort === "cards");
    const more = [
      ...this.#group(
        "Templates",
        rest.filter(({ sort }) => sort === "templates"),
      ),
      ...this.#group(
        "Drafts",
        rest.filter(({ sort }) => sort === "drafts"),
      ),
      ...this.#group(
        "Archived cards",
        cards.filter(({ isArchived, goneAt }) => isArchived && !goneAt),
      ),
      ...this.#group(
        "Cards that were deleted in Guru",
        cards.filter(({ goneAt }) => goneAt),
      ),
    ];
    const notes = [
      restricted &&
        (readers
          ? `In Guru only ${grantNames(readers) || "its owners"} could read it.`
          : "Guru did not say who could read it."),
      readAt !== this.#catalogue.account.readAt && `It was read on ${formatTime(readAt)}.`,
    ].filter(Boolean);
    const heading = escapeHtml([emojiOf(text.parse(reply.emoji)), title].filter(Boolean).join(" "));
    return `<section class="collection" id="${anchorOf(id)}"><h2>${heading}${restricted ? badge("Restricted") : ""}${this.#notionLink(id)}</h2>
${notes.length > 0 ? `<p class="note">${escapeHtml(notes.join(" "))}</p>` : ""}${await this.#description(reply.description)}${list([...tree, ...more])}</section>`;
  }

  #pagesUnder(parentId: string | undefined, pages: readonly Catalogued[]): string[] {
    const parentOf = (page: Catalogued): string | undefined => this.#catalogue.find("pages", page.parentId)?.id;
    return pages
      .filter((page) => parentOf(page) === parentId)
      .map((page) => this.#line(page) + list(this.#pagesUnder(page.id, pages)));
  }

  async html(): Promise<string> {
    const { collections, pages } = this.#catalogue;
    const sections: string[] = [];
    for (const collection of collections) sections.push(await this.#collection(collection));
    const section = (title: string, lines: readonly string[]): void => {
      if (lines.length > 0) sections.push(`<section class="collection"><h2>${title}</h2>${list(lines)}</section>`);
    };
    const rest = (wanted: PageSort): string[] =>
      inOrder(pages.filter((page) => page.sort === wanted && !this.#listed.has(page))).map((page) => this.#line(page));
    const guruPages = pages
      .filter(({ sort }) => sort === "pages")
      .sort((a, b) => (a.position ?? 0) - (b.position ?? 0));
    section("Pages", [...this.#pagesUnder(undefined, guruPages), ...rest("pages")]);
    section("Announcements", rest("announcements"));
    section("Other templates", rest("templates"));
    section("Other drafts", rest("drafts"));
    section("Other cards", rest("cards"));
    return sections.join("\n") + (await this.#parts.fileList());
  }
}
