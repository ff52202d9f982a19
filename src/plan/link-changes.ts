// A link between cards changes without anybody editing it: it leads to Guru until its target has a page in Notion.

import { align } from "../core/blocks/align.ts";
import { comparableUrl, ownKey, treeKey } from "../core/blocks/likeness.ts";
import { canonicalUrl, notionUrl } from "../core/blocks/links.ts";
import type { Block, Span } from "../core/blocks/model.ts";
import { mapSpans, spansOf, withChildren } from "../core/blocks/tree.ts";
import { parseGuruLink } from "../core/model/guru-urls.ts";

function leadsToNotion(url: string): boolean {
  return canonicalUrl(url).startsWith(notionUrl(""));
}

function leadsToCard(url: string | undefined): boolean {
  return url !== undefined && (leadsToNotion(url) || (url.startsWith("http") && parseGuruLink(url) !== undefined));
}

/** Returns the block with no address on its links to cards, so that mending them changes nothing in it. */
export function withoutCardLinks(block: Block): Block {
  const own = mapSpans(block, (spans) =>
    spans.map((span) => (leadsToCard(span.url) ? { ...span, url: undefined } : span)),
  );
  return withChildren(own, (block.children ?? []).map(withoutCardLinks));
}

/** Tells whether a link that leads somewhere else now does so only because a page or section has come or gone. */
function isMended(from: string | undefined, to: string | undefined): boolean {
  if (!from || !to) return false;
  return leadsToNotion(from) !== leadsToNotion(to) || from.split("#")[0] === to.split("#")[0];
}

/** A link change has the span as it was, and the address that it should have. */
export type LinkChange = [from: Span, to: string | undefined];

/**
 * Returns how the links to cards have changed, or undefined if anything else in the block has. If the card itself has
 * changed, a link that was added, removed or pointed at another card is an edit like any other.
 */
export function linkChanges(before: Block, after: Block, cardChanged: boolean): LinkChange[] | undefined {
  const [old, now] = [spansOf(before).flat(), spansOf(after).flat()];
  if (old.length !== now.length || ownKey(withoutCardLinks(before)) !== ownKey(withoutCardLinks(after)))
    return undefined;
  const changes = old.flatMap((span, index): LinkChange[] =>
    span.url === now[index]?.url ? [] : [[span, now[index]?.url]],
  );
  return !cardChanged || changes.every(([from, to]) => isMended(from.url, to)) ? changes : undefined;
}

/** Applies the changes to a block that was read from Notion, whatever a person has made of its text. */
export function withLinkChanges(block: Block, changes: readonly LinkChange[]): Block {
  const mend = (span: Span): Span => {
    if (span.inline) return span;
    const url = span.url && comparableUrl(span.url);
    const change = changes.find(([from]) =>
      from.url ? comparableUrl(from.url) === url && (from.mention || !span.mention) : !url && from.text === span.text,
    );
    if (change && span.mention) return { ...span, text: change[0].text, url: change[1] };
    // Notion hands links to its own pages back as paths, and does not take those.
    return { ...span, url: change ? change[1] : span.url?.startsWith("/") ? canonicalUrl(span.url) : span.url };
  };
  return mapSpans(block, (spans) => spans.map(mend));
}

/** Returns the blocks that were last written, with nothing of the expected ones but their links to cards. */
export function withLinksOf(written: readonly Block[], expected: readonly Block[]): Block[] {
  const whole = (block: Block): string => treeKey(withoutCardLinks(block));
  const own = (block: Block): string => ownKey(withoutCardLinks(block));
  return align(written, expected, [
    { left: whole, right: whole },
    { left: own, right: own },
  ]).flatMap(([old, block]) =>
    old && block ? withChildren(block, withLinksOf(old.children ?? [], block.children ?? [])) : (old ?? []),
  );
}
