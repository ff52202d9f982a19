import { HTMLElement, type Node, parse, TextNode } from "node-html-parser";
import { parseFragment, serialize } from "parse5";
import { CARD_LIMITS, tooDeep } from "./limits.ts";

const RAW_TEXT = { script: true, style: true };
const AS_WRITTEN = { blockTextElements: RAW_TEXT, preserveTagNesting: true, parseNoneClosedTags: true };
const FORGIVING = { blockTextElements: RAW_TEXT, parseNoneClosedTags: true, closeAllByClosing: true };

const VOID = new Set("area base br col embed hr img input link meta param source track wbr".split(" "));
const CLOSED_BY_NEXT = new Set("p li dd dt td th tr tbody thead tfoot option a".split(" "));
const TABLE_PARTS = new Set("caption tbody thead tfoot tr td th".split(" "));

/** A tag as Guru's editor writes it, or any other `<`. */
const STRICT_TAG = /<(\/?)([a-z][a-z0-9]*)(?: [\w:-]+(?:="[^"<]*")?)* ?(\/?)>|</g;
/** A tag as anybody might write it. */
const ANY_TAG = /<(\/?)([a-z][^\s/<>]*)((?:[\s/](?:=\s*"[^"]*"(?=[\s/>\w])|=\s*'[^']*'(?=[\s/>\w])|[^<>])*)?)>/gi;

function isWellFormed(html: string): boolean {
  const open: string[] = [];
  for (const [, closing, tag, selfClosing] of html.matchAll(STRICT_TAG)) {
    if (!tag) return false;
    if (VOID.has(tag) ? closing : selfClosing) return false;
    if (closing && open.pop() !== tag) return false;
    if (!closing && !VOID.has(tag) && open.push(tag) > CARD_LIMITS.nesting) return false;
  }
  return open.length === 0;
}

/** Removes comments, scripts, declarations and Word's conditions, which the two parsers would read differently. */
function stripNonContent(html: string): string {
  return html
    .replace(
      /<!(?:--)?\[if !supportLists\](?:--)?>(.{0,1000}?)<!(?:--)?\[endif\](?:--)?>/gis,
      "<word-marker>$1</word-marker>",
    )
    .replace(
      /<!--(?:-?>|.*?(?:-->|$))|<(script|style|title)(?:\s[^<>]*)?(?:(?<=\/)>|>.*?(?:<\/\1\s*>|$))|<[!?][^>]*>?/gis,
      "",
    );
}

/** Rewrites the tags on which a standard parser loses or joins text. */
function mendTags(html: string): string {
  const open: string[] = [];
  let tables = 0;
  return html.replace(ANY_TAG, (_, closing: string, name: string, rest: string) => {
    let tag = name.toLowerCase().replace(/[^\w:-]/g, "-");
    const selfClosing = /(^|["'\s])\/\s*$/.test(rest);
    const attributes = selfClosing ? rest.replace(/\/\s*$/, "") : rest;
    if (tag === "table") tables = Math.max(0, tables + (closing ? -1 : 1));
    if (tables === 0 && TABLE_PARTS.has(tag)) tag = "div";
    // A standard parser reads what stands in these as text, tags and all, or drops the tags within.
    if (/^(noscript|noembed|noframes|textarea|plaintext|xmp|select|option|html|head|body)$/.test(tag)) tag = "div";
    if (tag === "iframe") return closing ? "" : `<iframe${attributes}></iframe>`;
    if (VOID.has(tag)) return closing && tag !== "br" ? "" : `<${tag}${attributes}>`;
    if (closing) {
      if (open.includes(tag)) open.length = open.lastIndexOf(tag);
      return `</${tag}>`;
    }
    if (selfClosing) return `<${tag}${attributes}></${tag}>`;
    // A standard parser needs quadratic time for deep nesting, so the limit is held before it runs.
    if (!CLOSED_BY_NEXT.has(tag) && open.push(tag) > CARD_LIMITS.nesting * 20) throw tooDeep();
    return `<${tag}${attributes}>`;
  });
}

function squashedText(node: Node, depth = 0): string {
  if (depth > CARD_LIMITS.nesting) throw tooDeep();
  if (node instanceof TextNode) return node.text.replace(/[\s\0\ufffd]+/g, "");
  return node instanceof HTMLElement ? node.childNodes.map((child) => squashedText(child, depth + 1)).join("") : "";
}

function repair(html: string): HTMLElement {
  try {
    return parse(serialize(parseFragment(html)), AS_WRITTEN);
  } catch (error) {
    throw error instanceof RangeError ? tooDeep() : error;
  }
}

/**
 * Well-formed HTML is read as written. Anything else is repaired by parse5, as a browser would. A browser's repair
 * can drop or move text, after an unclosed quote or table; then the forgiving parse, which never does, is used.
 */
export function parseHtml(source: string): HTMLElement {
  const html = source.replace(/\r\n?/g, "\n");
  if (isWellFormed(html)) return parse(html, AS_WRITTEN);
  const mended = mendTags(stripNonContent(html));
  const [repaired, forgiving] = [repair(mended), parse(mended, FORGIVING)];
  const text = squashedText(repaired);
  return text === forgiving.text.replace(/[\s\0\ufffd]+/g, "") ? repaired : forgiving;
}
