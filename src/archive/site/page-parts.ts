import { basename, dirname } from "node:path/posix";
import type { GuruLink } from "../../core/blocks/model.ts";
import { ItemFailure, messageOf } from "../../core/errors.ts";
import { attachmentUrl, isUuid } from "../../core/model/guru-urls.ts";
import { escapeHtml } from "../../core/text/escape.ts";
import { formatBytes, isBlank } from "../../core/text/text.ts";
import type { ApiCard } from "../../extract/api/schemas.ts";
import { extensionOf } from "../../notion/files/names.ts";
import { guruView, hiddenView } from "../../report/guru-view.ts";
import { type Addresses, type CardFile, filesNamedIn, linkedText, StandaloneCard } from "../../transform/html/index.ts";
import type { ArchivedFile } from "../format/records.ts";
import type { Catalogue, Catalogued } from "./catalogue.ts";
import { hrefOf } from "./names.ts";
import { type Piece, readableLines } from "./readable-json.ts";

/** A file that a page names, with what Guru's list of attachments or the card itself has of it. */
export interface WantedFile extends CardFile {
  listed?: { filename?: string | undefined; size?: number | undefined } | undefined;
  embedded?: { bytes: Uint8Array; contentType: string } | undefined;
}

export interface PlacedFile {
  whole: ArchivedFile;
  cropped?: ArchivedFile | undefined;
}

export interface PageServices {
  /** Returns undefined for a file that stays on another host, and "missing" for one that should be here. */
  placeFile(file: WantedFile): Promise<PlacedFile | "missing" | undefined>;
  /** Notes that a text cannot be shown as it looked. */
  notShown(reason: string): void;
  linked(target: GuruLink, href: string | undefined): void;
}

/** A browser would run the scripts of such a file, and from a folder it ignores a link's wish for a download. */
function mayRun({ path, sniffed = "" }: ArchivedFile): boolean {
  return (
    /^(html|svg|xml)$/.test(sniffed) || /\.(.?html?|xht|mht(ml)?|svgz?|xml|xslt?|rss|atom|rdf|hta|ehtml)$/i.test(path)
  );
}

function keyOf({ address, crop }: CardFile): string {
  return `${address} ${crop ?? ""}`;
}

/** Makes the parts of one page that come from Guru, and brings the files that they name. All of it is sanitised. */
export class PageParts {
  readonly #catalogue: Catalogue;
  readonly #services: PageServices;
  /** This leads from the page to the archive's folder. */
  readonly #up: string;
  readonly #files = new Map<string, { wanted: WantedFile; placed: Awaited<ReturnType<PageServices["placeFile"]>> }>();
  readonly #listed = new Map<string, WantedFile>();
  readonly #own = new Set<string>();

  constructor(catalogue: Catalogue, services: PageServices, up: "" | "../") {
    this.#catalogue = catalogue;
    this.#services = services;
    this.#up = up;
  }

  #issue(href: string | undefined): string | undefined {
    if (href) this.#own.add(this.#up + href);
    return href && this.#up + href;
  }

  #placed(file: CardFile): PlacedFile | undefined {
    const placed = this.#files.get(keyOf(file))?.placed;
    return placed === "missing" ? undefined : placed;
  }

  readonly #addresses: Addresses = {
    picture: (file) => {
      const shown = this.#placed(file)?.[file.crop ? "cropped" : "whole"];
      return this.#issue(shown && hrefOf(shown.path));
    },
    file: (file) => {
      const { whole } = this.#placed(file) ?? {};
      return !whole || mayRun(whole) ? "#_files" : this.#issue(hrefOf(whole.path));
    },
    link: (target) => {
      const href = this.#catalogue.hrefOfTarget(target);
      this.#services.linked(target, href);
      return this.#issue(href);
    },
  };

  async #place(files: readonly WantedFile[]): Promise<void> {
    const fresh = new Map(files.toReversed().map((file) => [keyOf(file), file]));
    const entries = [...fresh].reverse().filter(([key]) => !this.#files.has(key));
    const placing = entries.map(async ([key, file]) => {
      const entry = { wanted: { ...file, listed: this.#listed.get(file.address)?.listed }, placed: undefined };
      this.#files.set(key, entry);
      this.#files.set(key, { ...entry, placed: await this.#services.placeFile(entry.wanted) });
    });
    // No download is left running when one of them ends the run.
    await Promise.allSettled(placing);
    await Promise.all(placing);
  }

  /** Takes note of the files that Guru lists with a card, which its content may not name. */
  listAttachments({ attachments = [] }: Pick<ApiCard, "attachments">): void {
    for (const { id, link = "", ...listed } of attachments) {
      const [file] = filesNamedIn(`${link} ${id ? attachmentUrl(id) : ""}`);
      if (file) this.#listed.set(file.address, { ...file, listed });
    }
  }

  /** Returns a card's HTML or Markdown as it looked in Guru, followed by what it has hidden. */
  async content(source: string): Promise<string> {
    try {
      const card = new StandaloneCard(source);
      await this.#place(card.files.map((file) => ({ ...file, embedded: card.embedded.files.get(file.address) })));
      return guruView(card.html(this.#addresses), this.#own) + hiddenView(card.hidden);
    } catch (error) {
      if (!(error instanceof ItemFailure || error instanceof RangeError)) throw error;
      this.#services.notShown(messageOf(error).replace(/\.$/, ""));
      await this.#place(filesNamedIn(source));
      return `<p class="plain">${escapeHtml(source.replace(/<[^<>]*>/g, " ").replace(/ +/g, " "))}</p>`;
    }
  }

  /** Returns a plain text, such as a comment, with its addresses as links. */
  async text(text: string): Promise<string> {
    await this.#place(filesNamedIn(text));
    return guruView(linkedText(text, this.#addresses), this.#own);
  }

  /** Returns the picture at an address, such as that of a Page's head. */
  async picture(address: unknown): Promise<string> {
    return typeof address === "string" && address ? this.content(`<p><img src="${escapeHtml(address)}"></p>`) : "";
  }

  link({ path, title }: Pick<Catalogued, "path" | "title">): string {
    return `<a href="${this.#up}${hrefOf(path)}">${escapeHtml(title)}</a>`;
  }

  async #piece(piece: Piece): Promise<string> {
    if ("words" in piece) return this.text(piece.words);
    const { reference } = piece;
    if (!isUuid(reference)) return ` ${await this.text(reference)} `;
    const target = this.#catalogue.find("cards", reference) ?? this.#catalogue.find("pages", reference);
    return target ? ` ${this.link(target)} ` : "";
  }

  /** Returns the words, addresses and cards of a document in a format that is not known. */
  async json(source: string): Promise<string> {
    await this.#place(filesNamedIn(source));
    let html = "";
    for (const line of readableLines(source)) {
      let inner = "";
      for (const piece of line) inner += await this.#piece(piece);
      if (!isBlank(inner)) html += `<p class="plain">${inner.trim()}</p>`;
    }
    return html;
  }

  #fileLine(wanted: WantedFile, placed: PlacedFile | "missing"): string {
    if (placed === "missing") return `<span class="problem">Missing:</span> ${escapeHtml(nameOfWanted(wanted))}`;
    const { path, size } = placed.whole;
    const note = `${formatBytes(size)}${wanted.crop ? ", before it was cropped" : ""}`;
    const title = basename(path);
    if (!mayRun(placed.whole)) return `${this.link({ path, title })} <span class="note">${note}</span>`;
    const folder = this.link({ path: `${dirname(path)}/`, title: "its folder" });
    return `${escapeHtml(title)} <span class="note">${note}. It may run scripts when it is opened, so it is only in ${folder}.</span>`;
  }

  fileNames(): string[] {
    return [...this.#files.values()].flatMap(({ placed }) =>
      typeof placed === "object" ? basename(placed.whole.path) : [],
    );
  }

  /** Returns the list of all the files that the parts so far have named, and of those that Guru lists. */
  async fileList(): Promise<string> {
    const named = new Set([...this.#files.values()].map(({ wanted }) => wanted.address));
    await this.#place([...this.#listed.values()].filter(({ address }) => !named.has(address)));
    const byAddress = new Map([...this.#files.values()].map((entry) => [entry.wanted.address, entry]));
    const lines = [...byAddress.values()].flatMap(({ wanted, placed }) =>
      placed ? `<li>${this.#fileLine(wanted, placed)}</li>` : [],
    );
    return lines.length > 0 ? `<h2 id="_files">Files</h2><ul>${lines.join("")}</ul>` : "";
  }
}

/** Returns what a file is called before it has been seen. */
export function nameOfWanted({ listed, label, address }: WantedFile): string {
  return listed?.filename ?? (extensionOf(label) ? label : (address.split("/").at(-1) ?? address));
}
