import type { Block, Span } from "../core/blocks/model.ts";
import { mapSpans, paragraph, plainText } from "../core/blocks/tree.ts";
import { guruUrl, parseGuruLink, shortIdOf } from "../core/model/guru-urls.ts";
import { describePerson, EDITION, type Item, nameOf } from "../core/model/items.ts";
import { printable } from "../core/text/text.ts";

const MARK = "Original in Guru";

/** A folder that Guru lacks has no original to link to, so its id stands in words. */
const MADE_MARK = /Added in the move from Guru \((made-\w+)\)/;

export type Verification = "Verified" | "Needs Review" | "Not Tracked";

export function verificationOf({ details }: Pick<Item, "details">): Verification {
  if (details.verification === "TRUSTED" || details.verification === "VERIFIED") return "Verified";
  return details.verification === "NEEDS_VERIFICATION" || details.verification === "STALE"
    ? "Needs Review"
    : "Not Tracked";
}

export function usualUrl({ kind, id, details }: Pick<Item, "kind" | "id" | "details">): string {
  return guruUrl(kind, details.slug && details.slug.length < 500 ? details.slug : id);
}

/** Returns an address with the item's ids and without its title, so that a rename does not change it. */
export function originalUrl({ kind, id, details }: Item): string {
  const shortId = shortIdOf(details.slug);
  const url = guruUrl(kind, shortId ?? id);
  return kind === "card" && shortId && shortId !== id ? `${url}?activeCard=${encodeURIComponent(id)}` : url;
}

/** The marker: the link by which a page is known to be an item's, should the state be lost or a write unclear. */
export function markerOf(item: Item): Span {
  return { text: MARK, url: originalUrl(item), color: "gray" };
}

/** Returns the words that name a card, folder or collection where a link to it was, such as `card iR5nWx7T`. */
export function nameOfRef(ref: string): string {
  return ref.replace(":", " ");
}

/** The text that takes the place of a marker's link when the page is cut from Guru, or undefined for another span. */
export function cutMarker({ text, url }: Span): string | undefined {
  const [ref] = (text === MARK && url && parseGuruLink(url)?.refs) || [];
  return ref && `${MARK} (${nameOfRef(ref)})`;
}

const CUT_MARK = new RegExp(`${MARK} \\((card|folder|collection) (.+?)\\)`);

function markerUrlIn(blocks: readonly Block[]): string | undefined {
  const spans = blocks.flatMap((block) => (block.type === "paragraph" ? block.text : []));
  return spans.find((span) => span.text === MARK)?.url;
}

function markIn(blocks: readonly Block[], mark: RegExp): RegExpExecArray | null {
  return mark.exec(blocks.map((block) => (block.type === "paragraph" ? plainText(block.text) : "")).join("\n"));
}

/** Returns what a page's marker names, such as `card:<id>`. */
export function markedRefs(blocks: readonly Block[]): string[] | undefined {
  const url = markerUrlIn(blocks);
  if (url) return parseGuruLink(url)?.refs;
  const [, made] = markIn(blocks, MADE_MARK) ?? [];
  if (made) return [`folder:${made}`];
  const [, kind, id] = markIn(blocks, CUT_MARK) ?? [];
  return kind && id ? [`${kind}:${id}`] : undefined;
}

/**
 * A marker is `cut` if it is plain text, as `cutover --finish` leaves it. Rows have none, and people may delete one. A
 * row is `stray` if it has lost its address in Guru and names another collection than its card's.
 */
export type Marker = "link" | "cut" | "none" | "stray";

export function markerOn(blocks: readonly Block[]): Marker {
  if (markerUrlIn(blocks)) return "link";
  return markIn(blocks, CUT_MARK) ? "cut" : "none";
}

/** Returns the grey line at the top of a page. */
export function headerOf(item: Item): Block {
  if (item.details.made) return paragraph([{ text: `Added in the move from Guru (${item.id})`, color: "gray" }]);
  const { owner, tags = [], verification, lastVerified, archived, private: isPrivate } = item.details;
  const { form, verifiers = [], created, modified, asTemplate } = item.details;
  const state = verificationOf(item);
  const facts = [
    isPrivate && "Private in Guru",
    archived && "Archived in Guru",
    asTemplate && "Template in Guru",
    asTemplate?.description,
    asTemplate?.cardTitle && `Title of its cards: ${asTemplate.cardTitle}`,
    owner && `Owner: ${describePerson(owner)}`,
    verification && (state === "Verified" && lastVerified ? `Verified ${lastVerified.slice(0, 10)}` : state),
    ...(form === EDITION
      ? [
          verifiers.length > 0 &&
            `Verifier: ${verifiers.map((each) => (each.email && each.email === owner?.email ? nameOf(each) : describePerson(each))).join(", ")}`,
          created && `Created ${created.slice(0, 10)}`,
          modified && `Last modified ${modified.slice(0, 10)}`,
        ]
      : []),
    tags.length > 0 && `Tags: ${tags.join(", ")}`,
  ].filter(Boolean);
  const text: Span[] = facts.length > 0 ? [{ text: printable(`${facts.join(" · ")} · `), color: "gray" }] : [];
  return paragraph([...text, markerOf(item)]);
}

/**
 * Returns a grey line without its dates and verifier, whose change is not worth a conflict. Any other block stays as it
 * is.
 */
export function withoutDates(block: Block): Block {
  if (!markedRefs([block])) return block;
  const strip = (text: string): string => text.replace(/(?:Verifier: .*?|(?:Created|Last modified) [\d-]{10}) · /g, "");
  return mapSpans(block, (spans) => spans.map((span) => ({ ...span, text: strip(span.text) })));
}
