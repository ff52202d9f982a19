import { type HTMLElement, parse } from "node-html-parser";
import { defaultTreeAdapter, html as namespaces, parseFragment, serialize } from "parse5";
import { CARD_LIMITS } from "../../core/model/card-size.ts";
import { limitParts } from "./card-limits.ts";
import { repairHtml, type Unshown } from "./repair.ts";
import { isVoid } from "./tags.ts";

/** No element is read as raw text, and nesting is taken as it is written. */
const AS_WRITTEN = {
  blockTextElements: {},
  preserveTagNesting: true,
  parseNoneClosedTags: true,
};

/** This matches a tag as Guru's editor writes it, or else any other `<`. */
const STRICT_TAG = /<(\/?)([a-z][a-z0-9]*)(?: [\w:-]+(?:="[^"<]*")?)* ?(\/?)>|</g;

const NEEDS_REPAIR = new Set(["script", "style", "title", "svg"]);

function isWellFormed(html: string): boolean {
  const open: string[] = [];
  STRICT_TAG.lastIndex = 0;
  for (let found = STRICT_TAG.exec(html); found; found = STRICT_TAG.exec(html)) {
    const { 1: closing, 2: tag, 3: selfClosing } = found;
    if (!tag || NEEDS_REPAIR.has(tag)) return false;
    if (isVoid(tag) ? closing : selfClosing) return false;
    if (closing && open.pop() !== tag) return false;
    if (!closing && !isVoid(tag) && open.push(tag) > CARD_LIMITS.nesting) return false;
  }
  return open.length === 0;
}

export interface Parsed {
  root: HTMLElement;
  unshown: Unshown[];
}

/**
 * Well-formed HTML, which is what Guru's editor writes, is read as written. Anything else is repaired as a browser
 * would.
 */
export function parseHtml(source: string): Parsed {
  // An address into Guru becomes a link.
  limitParts(source, /<(?!\/)| (style|src)=|(?<!")https?:\S{0,40}getguru/gi);
  limitParts(source, /<\//g);
  const written = source.replace(/\r\n?/g, "\n");
  if (isWellFormed(written)) return { root: parse(written, AS_WRITTEN), unshown: [] };
  const { html, unshown } = repairHtml(written);
  const body = defaultTreeAdapter.createElement("div", namespaces.NS.HTML, []);
  return { root: parse(serialize(parseFragment(body, html, {})), AS_WRITTEN), unshown };
}
