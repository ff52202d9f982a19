import type { Block, Span } from "../../core/blocks/model.ts";
import { paragraph } from "../../core/blocks/tree.ts";
import { guruUrl, parseGuruLink, shortIdOf } from "../../core/model/guru-urls.ts";
import { type Item, nameOf } from "../../core/model/items.ts";
import { printable } from "../../core/text/text.ts";

const MARK = "Original in Guru";

export type Verification = "Verified" | "Needs Review" | "Not Tracked";

export function verificationOf({ details }: Item): Verification {
  if (details.verification === "TRUSTED") return "Verified";
  return details.verification === "NEEDS_VERIFICATION" || details.verification === "STALE"
    ? "Needs Review"
    : "Not Tracked";
}

/** Returns the address that people know the item by. */
export function usualUrl({ kind, id, details }: Item): string {
  return guruUrl(kind, details.slug && details.slug.length < 500 ? details.slug : id);
}

/** Returns an address with the item's ids and without its title, so that a rename does not change it. */
export function originalUrl({ kind, id, details }: Item): string {
  const shortId = shortIdOf(details.slug);
  const url = guruUrl(kind, shortId ?? id);
  return kind === "card" && shortId && shortId !== id ? `${url}?activeCard=${encodeURIComponent(id)}` : url;
}

/**
 * Returns the marker: the link by which a page is known to be an item's, should the state be lost or a write unclear.
 */
export function markerOf(item: Item): Span {
  return { text: MARK, url: originalUrl(item), color: "gray" };
}

/** Returns what a page's marker names, such as `card:<id>`. */
export function markedRefs(blocks: readonly Block[]): string[] | undefined {
  const spans = blocks.flatMap((block) => (block.type === "paragraph" ? block.text : []));
  const url = spans.find((span) => span.text === MARK)?.url;
  return url ? parseGuruLink(url)?.refs : undefined;
}

/** Returns the grey line at the top of a page. */
export function headerOf(item: Item): Block {
  const { owner, tags = [], verification, lastVerified, archived, private: isPrivate } = item.details;
  const state = verificationOf(item);
  const facts = [
    isPrivate && "Private in Guru",
    archived && "Archived in Guru",
    owner && `Owner: ${nameOf(owner)}${owner.name && owner.email ? ` (${owner.email})` : ""}`,
    verification && (state === "Verified" && lastVerified ? `Verified ${lastVerified.slice(0, 10)}` : state),
    tags.length > 0 && `Tags: ${tags.join(", ")}`,
  ].filter(Boolean);
  const text: Span[] = facts.length > 0 ? [{ text: printable(`${facts.join(" · ")} · `), color: "gray" }] : [];
  return paragraph([...text, markerOf(item)]);
}
