// A card that stands alone, as in the archive, has its files beside it and links to the other cards there.

import { type HTMLElement, type Node, parse } from "node-html-parser";
import { acceptedUrl } from "../../core/blocks/links.ts";
import type { Attachment, Format, GuruLink } from "../../core/blocks/model.ts";
import { CARD_LIMITS } from "../../core/model/card-size.ts";
import { splitAtAddresses, splitAtGuruAddresses } from "../../core/model/find-addresses.ts";
import { escapeHtml } from "../../core/text/escape.ts";
import { isBlank, percentDecode, shorten } from "../../core/text/text.ts";
import { tooLarge } from "./card-limits.ts";
import { isElement, tagOf } from "./context.ts";
import { cssOf, isStyled, widthOf } from "./css.ts";
import { EmbeddedFiles, SET_ASIDE } from "./data-urls.ts";
import { detectFormat } from "./format.ts";
import { guruAddress, guruLinkOf } from "./handlers/links.ts";
import { checkedState } from "./handlers/lists.ts";
import { cropOf, locateFile, locatePicture } from "./handlers/media.ts";
import { anchorKey, evenAnchors, markWarnings } from "./places.ts";
import { lostFiles } from "./unshown-files.ts";
import { type VisibleTree, visibleTree } from "./visible-tree.ts";

export type CardFile = Pick<Attachment, "address" | "origin" | "picture" | "label" | "crop">;

/** Where a file or a link's target is to be found. Undefined means that it is not at hand. */
export interface Addresses {
  picture(file: CardFile): string | undefined;
  file(file: CardFile): string | undefined;
  link(target: GuruLink): string | undefined;
}

const FILE_ADDRESS =
  /https?:\/\/(?:(?:content\.)?api\.getguru\.com\/files\/(?:view|gt|dn)|cdn\.filepicker\.io\/api\/file)\/[\w-]+/gi;

/** Returns the files in Guru that a text names, whatever its format is. */
export function filesNamedIn(text: string): CardFile[] {
  const addresses = text.replaceAll("\\/", "/").match(FILE_ADDRESS) ?? [];
  return addresses
    .flatMap((address) => locateFile(address, () => undefined) ?? [])
    .map((location) => ({ ...location, picture: false, label: "" }));
}

/** Returns where an address leads among the files and cards at hand, or undefined if it leads elsewhere. */
function localAddress(address: string, addresses: Addresses, cardId?: string): string | undefined {
  const [file] = filesNamedIn(address.trim().split("?")[0] ?? "");
  const pageId = /^https:\/\/app\.getguru\.com\/pages?\/([\w-]+)/i.exec(address.trim())?.[1];
  const target = pageId ? { refs: [`page:${pageId}`] } : guruLinkOf(address, cardId);
  if (file || !target) return file && addresses.file(file);
  return addresses.link("anchor" in target && target.anchor ? { ...target, anchor: anchorKey(target.anchor) } : target);
}

/** Returns where a link leads whose target is not at hand. One to a card may name it by its id alone. */
function addressOutside(href: string, cardId: string | undefined): string {
  const target = guruLinkOf(href, cardId);
  if (target) return guruAddress(href, target);
  return /^#./.test(href)
    ? `#${encodeURIComponent(anchorKey(percentDecode(href.slice(1))))}`
    : (acceptedUrl(href) ?? href);
}

/** Returns a plain text as HTML, in which its addresses are links. */
export function linkedText(text: string, addresses: Addresses): string {
  const parts = splitAtAddresses(text).map((part, index) =>
    index % 2 === 0
      ? escapeHtml(part)
      : `<a href="${escapeHtml(localAddress(part, addresses) ?? part)}">${escapeHtml(part)}</a>`,
  );
  return parts.join("");
}

/** This stands in for what a page without a network cannot show. */
function standIn(element: HTMLElement, words: string, address: string | undefined): string {
  const given = { href: address, id: element.id, "data-warning": element.getAttribute("data-warning") };
  const attributes = Object.entries(given).map(([name, value]) => (value ? ` ${name}="${escapeHtml(value)}"` : ""));
  return `<a class="absent"${attributes.join("")}>${escapeHtml(words)}</a>`;
}

function replace(node: Node, html: string, inside: readonly Node[] = []): void {
  const parent = node.parentNode;
  if (!parent) return;
  const nodes = [...parse(html).childNodes, ...inside];
  for (const each of nodes) each.parentNode = parent;
  parent.childNodes.splice(parent.childNodes.indexOf(node), 1, ...nodes);
}

/** Guru draws the boxes of a checklist with its own style sheet. */
function showCheckbox(item: HTMLElement): void {
  const checked = checkedState(item);
  if (checked === undefined || item.querySelector("input") || /^\s*[☐☑☒]/.test(item.text)) return;
  (item.querySelector("p") ?? item).insertAdjacentHTML("afterbegin", checked ? "☑ " : "☐ ");
}

/** Makes a tree fit for a page that takes no style sheet of a card's, and no MathML, and is narrower than Guru. */
function flattenLooks(root: HTMLElement): void {
  for (const element of root.querySelectorAll("*")) {
    if (isStyled(element)) element.setAttribute("style", [...cssOf(element)].map((pair) => pair.join(":")).join(";"));
    if (tagOf(element) === "math" && element.childNodes.length === 0)
      element.textContent = element.getAttribute("alttext") ?? "";
  }
  for (const image of root.querySelectorAll("img")) {
    const width = widthOf(cropOf(image) ? (image.parentNode ?? image) : image);
    if (width) image.setAttribute("width", String(Math.round(width)));
  }
  // The columns of a table keep their proportions and not their pixels.
  for (const { children: columns } of root.querySelectorAll("colgroup")) {
    const total = columns.reduce((sum, column) => sum + (widthOf(column) ?? Number.NaN), 0);
    if (total > 0)
      for (const column of columns)
        column.setAttribute("style", `width:${((100 * (widthOf(column) ?? 0)) / total).toFixed(1)}%`);
  }
}

/** Reads a card for its files, and shows it once those are at hand: in the archive, and in a preview. */
export class StandaloneCard {
  readonly files: CardFile[] = [];
  readonly embedded = new EmbeddedFiles();
  /** The card hides these texts from its readers. */
  readonly hidden: string[];
  readonly #root: HTMLElement;
  readonly #changes: ((addresses: Addresses) => void)[] = [];

  /** Throws for a card that is too large or too deep to be parsed. `marksWarnings` takes the time of a conversion. */
  constructor(source: string, format?: Format, marksWarnings = false) {
    const markup = this.embedded.setAside(source);
    if (markup.length > CARD_LIMITS.markup) throw tooLarge();
    const read = (): VisibleTree => visibleTree(markup, format ?? detectFormat(markup));
    const { root, hidden } = read();
    if (marksWarnings) markWarnings(root, read());
    this.#root = root;
    this.hidden = hidden.map(({ structuredText }) => structuredText).filter((text) => !isBlank(text));
    flattenLooks(root);
    evenAnchors(root);
    this.#visit(root, false);
    const others = [...[root, ...hidden].flatMap((each) => lostFiles(each, [], this.#embed)), ...filesNamedIn(markup)];
    const known = new Set(this.files.map(({ address }) => address));
    for (const file of others) if (known.size < known.add(file.address).size) this.files.push(file);
  }

  readonly #embed = (url: string): string | undefined => this.embedded.add(url);

  #picture(image: HTMLElement): void {
    const source = image.getAttribute("src") ?? "";
    const location = locatePicture(source, this.#embed);
    const label = image.getAttribute("data-ghq-card-content-image-filename") ?? "";
    const file = location && { ...location, picture: true, label, crop: cropOf(image) };
    if (file) this.files.push(file);
    this.#changes.push((addresses) => {
      const path = file && addresses.picture(file);
      if (path) return void image.setAttribute("src", path);
      const what = [
        file?.origin === "outside" ? `A picture at ${file.address}` : "A picture that is not here",
        image.getAttribute("alt"),
      ];
      replace(
        image,
        standIn(image, what.filter(Boolean).join(": "), file?.origin === "outside" ? file.address : undefined),
      );
    });
  }

  #link(link: HTMLElement): void {
    const [href = "", cardId] = [link.getAttribute("href"), link.getAttribute("data-ghq-guru-card-id")];
    const location = locateFile(href, this.#embed);
    const name = link.getAttribute("data-ghq-card-content-filename") ?? "";
    const file = location && { ...location, picture: false, label: /\.\w+$/.test(name) ? name : link.text.trim() };
    if (file) this.files.push(file);
    this.#changes.push((addresses) => {
      const local = file ? addresses.file(file) : localAddress(href, addresses, cardId);
      const address = local ?? addressOutside(href, cardId);
      link.setAttribute("href", address);
      if (!local && !/^(https?:|data:|javascript:|#|$)/i.test(address)) link.setAttribute("title", address);
      if (isBlank(link.text) && link.children.length === 0 && !/^(#|data:|$)/.test(href))
        link.textContent = escapeHtml(href);
    });
  }

  #player(player: HTMLElement): void {
    const sources = [player, ...player.querySelectorAll("source")].map(
      (each) => each.getAttribute("src") || each.getAttribute("data"),
    );
    const source = sources.find(Boolean) ?? "";
    const location = locateFile(source, this.#embed);
    const file = location && { ...location, picture: false, label: "" };
    if (file) this.files.push(file);
    this.#changes.push((addresses) => {
      const address = file ? addresses.file(file) : (localAddress(source, addresses) ?? acceptedUrl(source));
      const words = file ? "An embedded file" : `Embedded: ${shorten(source, 2000)}`;
      // An unclosed player holds the rest of the card, so what stands inside is kept.
      replace(player, standIn(player, words, address), player.childNodes);
    });
  }

  #text(node: Node, inLink: boolean): void {
    const hasAddress = !inLink && splitAtGuruAddresses(node.rawText).length > 1;
    if (!hasAddress && !node.rawText.includes(SET_ASIDE)) return;
    const text = this.embedded.restore(node.text);
    this.files.push(...(hasAddress ? filesNamedIn(text) : []));
    this.#changes.push((addresses) => replace(node, hasAddress ? linkedText(text, addresses) : escapeHtml(text)));
  }

  #visit(parent: HTMLElement, inLink: boolean): void {
    for (const node of parent.childNodes) {
      if (!isElement(node)) {
        this.#text(node, inLink);
        continue;
      }
      const tag = tagOf(node);
      this.#visit(node, inLink || tag === "a");
      if (tag === "img") this.#picture(node);
      else if (tag === "a") this.#link(node);
      else if (/^(iframe|video|audio|embed|object)$/.test(tag)) this.#player(node);
      else if (tag === "li") showCheckbox(node);
    }
  }

  /** Returns the card's HTML, which is not sanitised. This can be called once. */
  html(addresses: Addresses): string {
    for (const change of this.#changes) change(addresses);
    return this.#root.toString();
  }
}
