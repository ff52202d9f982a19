import type { Format } from "../../core/blocks/model.ts";

const MARKDOWN_BLOCK = /(^|\n[ \t\r]*\n)(#{1,6} |[-*+] |\d+\. |> |```|\|.*\|[ \t\r]*\n)/;

/** Guru's API does not say whether a card holds HTML or Markdown. */
export function detectFormat(source: string): Format {
  if (/^\s*<[^>]*(ghq-card-content|ghq-markdown-content)/.test(source)) return "html";
  const outsideCode = source.replace(/<(pre|script|style)\b.*?(<\/\1>|$)/gis, "<$1>");
  if (/^\s*<(?![a-z]+:\/\/)[a-z!?/]/i.test(source)) {
    if (/ghq-card-content|<body/i.test(outsideCode)) return "html";
    // Among HTML lists and tables a line that starts with a dash proves nothing, and a heading or fence does.
    return (/<\/(li|td)>/i.test(outsideCode) ? /\n\n(#{1,6} |```)/ : MARKDOWN_BLOCK).test(outsideCode)
      ? "markdown"
      : "html";
  }
  if (MARKDOWN_BLOCK.test(outsideCode)) return "markdown";
  return /<(p|div|li|td|h[1-6]|pre)[\s>]/i.test(source.replace(/`[^`\n]*`/g, "")) ? "html" : "markdown";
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
