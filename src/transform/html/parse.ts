import { type HTMLElement, parse } from "node-html-parser";
import { defaultTreeAdapter, html as namespaces, parseFragment, serialize } from "parse5";
import { CARD_LIMITS } from "./card-limits.ts";
import { repairHtml } from "./repair.ts";
import { isVoid } from "./tags.ts";

/** `pre` is left out of the raw-text elements, and nesting is taken as it is written. */
const AS_WRITTEN = {
  blockTextElements: { script: true, style: true },
  preserveTagNesting: true,
  parseNoneClosedTags: true,
};

/** This matches a tag as Guru's editor writes it, or else any other `<`. */
const STRICT_TAG = /<(\/?)([a-z][a-z0-9]*)(?: [\w:-]+(?:="[^"<]*")?)* ?(\/?)>|</g;

function isWellFormed(html: string): boolean {
  const open: string[] = [];
  for (const [, closing, tag, selfClosing] of html.matchAll(STRICT_TAG)) {
    if (!tag) return false;
    if (isVoid(tag) ? closing : selfClosing) return false;
    if (closing && open.pop() !== tag) return false;
    if (!closing && !isVoid(tag) && open.push(tag) > CARD_LIMITS.nesting) return false;
  }
  return open.length === 0;
}

function asBrowserReads(html: string): string {
  const body = defaultTreeAdapter.createElement("div", namespaces.NS.HTML, []);
  return serialize(parseFragment(body, repairHtml(html), {}));
}

/**
 * Well-formed HTML, which is what Guru's editor writes, is read as written. Anything else is repaired as a browser
 * would.
 */
export function parseHtml(source: string): HTMLElement {
  const html = source.replace(/\r\n?/g, "\n");
  return parse(isWellFormed(html) ? html : asBrowserReads(html), AS_WRITTEN);
}
