import { splitSpans } from "../../core/blocks/fit.ts";
import { acceptedUrl } from "../../core/blocks/links.ts";
import type { Span } from "../../core/blocks/model.ts";
import { parseGuruLink } from "../../core/model/guru-urls.ts";
import { type Item, nameOf } from "../../core/model/items.ts";
import { printable } from "../../core/text/text.ts";
import type { Comment, State } from "../../state/index.ts";
import { originalUrl } from "../plan/header.ts";
import { resolveLink } from "../plan/links.ts";

const ADDRESS = /(https?:\/\/[^\s<>"]*[\w/#=-])/;

export function authorOf({ author }: Comment): string {
  return author ? printable(nameOf(author)) : "Somebody in Guru";
}

/** Notion sets a comment's author and date itself, so the first line says who wrote it, and when. */
function byline(comment: Comment, resolved: boolean): Span {
  const date = comment.date && `${comment.date.slice(0, 16).replace("T", " ")} UTC`;
  return {
    text: `${[authorOf(comment), date, resolved && "resolved in Guru"].filter(Boolean).join(" · ")}\n`,
    color: "gray",
  };
}

export function commentSpans(state: State, item: Item, comment: Comment, resolved: boolean): Span[] {
  const text = printable(comment.text.replace(/\r\n?/g, "\n"));
  const linked = text
    .split(ADDRESS)
    .filter(Boolean)
    .map((part): Span => {
      const url = ADDRESS.test(part) ? acceptedUrl(part) : undefined;
      return url ? resolveLink(state, item, { text: part, url, guru: parseGuruLink(url) }, []) : { text: part };
    });
  const spans = [byline(comment, resolved), ...linked];
  return splitSpans(spans).length > 1 ? [byline(comment, resolved), { text }] : spans;
}

export function refusalSpans(item: Item, comment: Comment, resolved: boolean): Span[] {
  return [
    byline(comment, resolved),
    { text: "⚠️ Notion refused the text of this comment. " },
    { text: "See the original", url: originalUrl(item) },
  ];
}
