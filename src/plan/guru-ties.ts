// This says what becomes of each link on a page that was handed over.
//
//   The link leads to                               It becomes
//   the page's own original                         Original in Guru (card 3f2a…)
//   a card that has a page                          a link to that page
//   a card whose collection is still to come        nothing else, until that has come
//   any other card, or anything else in Guru        Refund policy (Guru card iR5nWx7T)

import { bareId, canonicalUrl, mentionedPage, notionUrl } from "../core/blocks/links.ts";
import type { Block, GuruLink, Span } from "../core/blocks/model.ts";
import { flatten, mapSpans, spansOf } from "../core/blocks/tree.ts";
import { leadsIntoGuru, parseGuruLink } from "../core/model/guru-urls.ts";
import type { Item } from "../core/model/items.ts";
import { shorten } from "../core/text/text.ts";
import type { State } from "../state/index.ts";
import { cutMarker, nameOfRef, originalUrl, usualUrl } from "./header.ts";
import { isOpen, ledgerOf, unseenCards } from "./ledger.ts";
import { formerPageRef, linkedItemId, resolveLink } from "./links.ts";

/** Decides about the links of one page. */
export class GuruTies {
  readonly #state: State;
  readonly #item: Item;
  #targets: Map<string | undefined, GuruLink | undefined> | undefined;

  constructor(state: State, itemId: string) {
    this.#state = state;
    this.#item = state.items.require(itemId);
  }

  /** The card's own link knows its target better than the address does, which may be stale. */
  #targetAt(url: string): GuruLink | undefined {
    const spans = (): Span[] =>
      flatten(this.#state.contents.blocks(this.#item.id)).flatMap((block) => spansOf(block).flat());
    this.#targets ??= new Map(spans().map((span) => [span.url, span.guru]));
    return this.#targets.get(url) ?? parseGuruLink(url);
  }

  #mayStillCome(target: GuruLink): boolean {
    const { items, settings } = this.#state;
    if (settings.get("guruIsClosed")) return false;
    const open = ledgerOf(this.#state).filter(isOpen);
    const isAmongOpen = (collectionId: string | undefined): boolean => open.some(({ id }) => id === collectionId);
    const targetId = linkedItemId(this.#state, this.#item, target);
    const known = targetId ? items.get(targetId) : undefined;
    if (known && this.#state.pages.isDeleted(known.id)) return false;
    if (known && known.leftOut !== "moved")
      return (!known.leftOut || known.leftOut === "filter") && isAmongOpen(known.collectionId);
    if (targetId && isAmongOpen(items.unreadHomeOf(targetId) ?? targetId)) return true;
    if (targetId) return false;
    // Guru lists all cards, but only the folders of the collections that were read.
    const census = settings.get("census");
    const hasSeenAll = census && "cards" in census.team && unseenCards(census, open) === 0;
    return !hasSeenAll || (open.length > 0 && target.refs.some((ref) => ref.startsWith("folder:")));
  }

  /** Returns the item whose page this address led to, if that page is in the trash for good. */
  #formerOwner(url: string): Item | undefined {
    const [, pageId] = canonicalUrl(url).split("#")[0]?.split(notionUrl("")) ?? [];
    const itemId = pageId && this.#state.items.byRef(formerPageRef(pageId));
    const item = itemId && this.#state.items.get(itemId);
    return item && bareId(this.#state.pages.liveId(item.id) ?? "") !== pageId ? item : undefined;
  }

  #outOfTrash(url: string): string {
    const item = this.#formerOwner(url);
    return item ? usualUrl(item) : url;
  }

  /** Returns where a link should lead now, or undefined if it has to become text. */
  address(given: string): string | undefined {
    const url = this.#outOfTrash(given);
    if (!leadsIntoGuru(url)) return url;
    const guru = this.#targetAt(url);
    if (!guru) return undefined;
    const resolved = resolveLink(this.#state, this.#item, { text: "", url, guru }, []).url;
    return resolved !== url || this.#mayStillCome(guru) ? resolved : undefined;
  }

  /** A page's link to its own original, as in a note, has nowhere to lead in Notion. */
  #isOwnOriginal(url: string): boolean {
    return url === originalUrl(this.#item) || url === usualUrl(this.#item);
  }

  /** Tells whether this is an address of the page's own card, under whichever title. */
  leadsToOwnCard(url: string): boolean {
    const guru = leadsIntoGuru(url) ? parseGuruLink(url) : undefined;
    return !!guru && linkedItemId(this.#state, this.#item, guru) === this.#item.id;
  }

  /** Returns what a property with this address should hold. */
  value(url: string): string | null {
    return this.leadsToOwnCard(url) ? null : (this.address(url) ?? null);
  }

  /** Returns the words that say where a link led, unless its label is its address. */
  #trace(url: string, label: string): string {
    if (label.includes("getguru.com")) return "";
    const [ref] = this.#targetAt(url)?.refs ?? [];
    return ` (Guru ${ref ? nameOfRef(ref) : shorten(url.replace(/^https?:\/\/[^/]+/, "") || "app", 200)})`;
  }

  cutSpans(spans: readonly Span[]): Span[] {
    return spans.map((given, index) => {
      // Notion may show no title for a page in its trash, and the mention is about to become words.
      const former = mentionedPage(given) && this.#formerOwner(given.url ?? "");
      const span = former
        ? { ...given, text: former.title, mention: this.#state.pages.liveId(former.id) !== undefined }
        : given;
      const { url, ...plain } = span;
      if (!url || span.inline) return span;
      const marker = leadsIntoGuru(url) && cutMarker(span);
      if (marker) return { ...plain, text: marker };
      const address = this.#isOwnOriginal(url) ? undefined : this.address(url);
      if (address) return address === url ? span : { ...plain, url: address };
      if (spans[index + 1]?.url === url) return plain;
      return { ...plain, text: span.text + this.#trace(this.#outOfTrash(url), span.text) };
    });
  }

  /** Returns the block with the links in its own text cut or mended. */
  cut(block: Block): Block {
    return mapSpans(block, (spans) => this.cutSpans(spans));
  }
}
