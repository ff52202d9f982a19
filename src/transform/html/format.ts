import type { Format } from "../../core/blocks/model.ts";
import { isKnownTag } from "./tags.ts";

const MARKDOWN_BLOCK = /(^|\n[ \t\r]*\n)(#{1,6} |[-*+] |\d+\. |> |```|\|.*\|[ \t\r]*\n)/;

const MARKDOWN_MARK =
  /\*\*\S[^*\n]*\*\*|(?<!\S)(\*|__)\p{L}[^*_\n]*(?<=\S)\1(?!\w)|`[^`\n]+`|\[[^\]\n]+\]\([^\s()]+\)/u;

/** Tells whether text stands outside all paragraphs, items and cells, and is written as Markdown is. */
function hasLooseMarkdown(html: string): boolean {
  const loose = html.replace(/<(p|li|t[dh]|h[1-6]|code)\b[^<>]*>.*?(<\/\1>|$)/gis, "<$1>");
  const paragraphs = loose
    .split(/\n[ \t\r]*\n/)
    .slice(1)
    .filter((part) => /^[^\s<]/.test(part));
  if (!/<(p|div|li|t[dh]|h[1-6]|br)\b/i.test(html)) return paragraphs.length > 0 || MARKDOWN_MARK.test(loose);
  return paragraphs.some((part) => MARKDOWN_MARK.test(part));
}

/** Guru's API does not say whether a card holds HTML or Markdown. */
export function detectFormat(source: string): Format {
  if (/^\s*<[^>]*(ghq-card-content|ghq-markdown-content)/.test(source)) return "html";
  const outsideCode = source
    .replace(/<!--.*?(-->|$)/gs, (whole, end: string) => (end ? "" : whole))
    .replace(/<(pre|script|style)\b.*?(<\/\1>|$)/gis, (whole, tag: string, end: string) => (end ? `<${tag}>` : whole))
    .trimStart();
  const [, first] = /^<\/?([!?]|[a-z][\w:-]*(?=[\s/>]))/i.exec(outsideCode) ?? [];
  if (first && (/^[!?]/.test(first) || isKnownTag(first.toLowerCase()) || outsideCode.includes(`</${first}>`))) {
    if (/ghq-card-content|<body/i.test(outsideCode)) return "html";
    // Among HTML lists and tables a line that starts with a dash proves nothing, and a heading or fence does.
    const blockMark = /<\/(li|td)>/i.test(outsideCode) ? /\n\n(#{1,6} |```)/ : MARKDOWN_BLOCK;
    return blockMark.test(outsideCode) || hasLooseMarkdown(outsideCode) ? "markdown" : "html";
  }
  if (MARKDOWN_BLOCK.test(outsideCode)) return "markdown";
  const hasBlockTag = /<(p|div|li|td|h[1-6]|pre)[\s>]/i.test(outsideCode.replace(/`[^`\n]*`/g, ""));
  return hasBlockTag && !hasLooseMarkdown(outsideCode) ? "html" : "markdown";
}

/** A Markdown block's source is percent-encoded, by `encodeURIComponent` or by the older `escape`. */
export function decodeMarkdownAttribute(value: string): string {
  try {
    return decodeURIComponent(value);
  } catch {
    // This order matters: `unescape` would garble UTF-8 without an error.
    return unescape(value);
  }
}

export const MARKDOWN_ATTRIBUTE = "data-ghq-card-content-markdown-content";
