// People write `Hi <customer name>` or `the <script> tag` and mean it as text, which a parser would take for markup.

import type { Format } from "../../core/blocks/model.ts";
import { isBlockTag, isKnownTag, isVoid } from "./tags.ts";

/** This stands for the `<` of such a tag until the parser is done. Unicode has set it aside for such uses. */
export const LITERAL = "\ufdd0";

const TAG = /<(\/?)([a-z][^\s/<>]*)([^<>]*)>/gi;
/** A browser shows nothing of these, so one that is taken for markup by mistake hides all that follows. */
const SWALLOWING = /^(script|style|title|textarea|xmp|noembed|noframes|plaintext|template)$/;
const COMMENT = /<!--.*?(-->|$)/gs;
/** Markdown takes nothing in these for a tag: fences, code, escapes, addresses of links, and links in angle brackets. */
const NO_TAG_IN_MARKDOWN =
  /^[ >]*(`{3,}|~{3,})[^`\n]*\n.*?^[ >]*\1|(?<!`)(`+)(?!`)(?:(?!\n\n).){1,2000}?(?<!`)\2(?!`)|\\<|\](?:\(|: *)<[^<>\n]*>|<(?:[a-z][\w+.-]+:\/\/|mailto:|tel:|[\w.+-]+@)[^\s<>]*>/gims;

interface FoundTag {
  at: number;
  name: string;
  closing: boolean;
  /** It has no attribute with a value, and does not close itself. */
  isBare: boolean;
  /** The tag that it closes, or that closes it. */
  partner?: FoundTag;
}

function findTags(source: string): FoundTag[] {
  const open = new Map<string, FoundTag[]>();
  return [...source.matchAll(TAG)].map(({ 1: slash, 2: written = "", 3: rest = "", index: at }) => {
    const name = written.toLowerCase();
    const tag: FoundTag = { at, name, closing: slash === "/", isBare: !/=|\/$/.test(rest) };
    if (tag.closing) tag.partner = open.get(name)?.pop();
    else open.get(name)?.push(tag) ?? open.set(name, [tag]);
    if (tag.partner) tag.partner.partner = tag;
    return tag;
  });
}

function isLiteralInMarkdown(source: string, { at, name, closing, isBare, partner }: FoundTag): boolean {
  const start = closing && partner ? partner.at : at;
  const before =
    source
      .slice(Math.max(0, start - 500), start)
      .split("\n")
      .at(-1) ?? "";
  const isInProse = /\p{L}/u.test(before) && !before.trimStart().startsWith("<");
  if (SWALLOWING.test(name)) return isInProse || !partner;
  if (partner || !isBare || /^(br|hr|wbr)$/.test(name)) return false;
  if (!isKnownTag(name)) return true;
  // HTML lets these stand unclosed, and people often forget to close a block.
  const isAlone = /^<[^>]*>\s*(\n|<|$)/.test(source.slice(at, at + 100));
  const mayBeMarkup =
    closing ||
    /^(p|li|t[dhr]|d[dt]|div|center|option)$/.test(name) ||
    (isAlone && (isBlockTag(name) || isVoid(name)) && name !== "address" && name !== "link");
  return isInProse || !mayBeMarkup;
}

/** Returns the source with `LITERAL` in place of the `<` of each tag that is meant as text. */
export function markLiteralTags(source: string, format: Format): string {
  const blank = (text: string): string => " ".repeat(text.length);
  const visible = (format === "markdown" ? source.replace(NO_TAG_IN_MARKDOWN, blank) : source).replace(
    COMMENT,
    (whole, end: string) => (end ? blank(whole) : whole),
  );
  const isLiteral = (tag: FoundTag): boolean =>
    format === "markdown"
      ? isLiteralInMarkdown(source, tag)
      : tag.isBare && !tag.closing && !tag.partner && !isKnownTag(tag.name);
  let [marked, from] = ["", 0];
  for (const { at } of findTags(visible).filter(isLiteral))
    [marked, from] = [marked + source.slice(from, at) + LITERAL, at + 1];
  return marked + source.slice(from);
}
