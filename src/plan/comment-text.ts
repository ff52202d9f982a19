import { splitSpans } from "../core/blocks/fit.ts";
import { acceptedUrl } from "../core/blocks/links.ts";
import type { Span } from "../core/blocks/model.ts";
import { plainText } from "../core/blocks/tree.ts";
import { splitAtAddresses } from "../core/model/find-addresses.ts";
import { leadsIntoGuru, parseGuruLink } from "../core/model/guru-urls.ts";
import { type Item, nameOf } from "../core/model/items.ts";
import { formatTime, printable } from "../core/text/text.ts";
import type { Comment, Post, State } from "../state/index.ts";
import type { GuruTies } from "./guru-ties.ts";
import { originalUrl } from "./header.ts";
import { resolveLink } from "./links.ts";

export function authorOf({ author }: Comment): string {
  return author ? printable(nameOf(author)) : "Somebody in Guru";
}

/** Notion sets a comment's author and date itself, so the first line says who wrote it, and when. */
function byline(comment: Comment, resolved: boolean): Span {
  const date = comment.date && formatTime(comment.date);
  return {
    text: `${[authorOf(comment), date, resolved && "resolved in Guru"].filter(Boolean).join(" · ")}\n`,
    color: "gray",
  };
}

function withLinks(text: string): Span[] {
  return splitAtAddresses(text)
    .map((part, index): Span => {
      const url = index % 2 === 1 ? acceptedUrl(part) : undefined;
      return url ? { text: part, url } : { text: part };
    })
    .filter((span) => span.text !== "");
}

export function addressesIn(text: string): string[] {
  return withLinks(text).flatMap(({ url }) => url ?? []);
}

/** A comment with more links than Notion takes keeps them as text. */
function fitting(first: Span, linked: Span[]): Span[] {
  return splitSpans([first, ...linked]).length > 1 ? [first, { text: plainText(linked) }] : [first, ...linked];
}

export function commentSpans(state: State, item: Item, comment: Comment, resolved: boolean): Span[] {
  const linked = withLinks(printable(comment.text.replace(/\r\n?/g, "\n"))).map((span) =>
    span.url ? resolveLink(state, item, { ...span, guru: parseGuruLink(span.url) }, []) : span,
  );
  return fitting(byline(comment, resolved), linked);
}

/** Returns a comment as it was posted, with its ties to Guru cut, or undefined if it has none. */
export function handedOverSpans(ties: GuruTies, { text, refused }: Post): Span[] | undefined {
  const [, first = "", rest = ""] = /^([^\n]*\n?)(.*)$/s.exec(text) ?? [];
  if (!refused && !addressesIn(rest).some(leadsIntoGuru)) return undefined;
  return fitting({ text: first, color: "gray" }, ties.cutSpans(withLinks(rest)));
}

export function refusalSpans(item: Item, comment: Comment, resolved: boolean): Span[] {
  return [
    byline(comment, resolved),
    { text: "⚠️ Notion refused the text of this comment. " },
    { text: "See the original", url: originalUrl(item) },
  ];
}
