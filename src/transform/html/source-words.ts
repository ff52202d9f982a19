import { Parser } from "htmlparser2";
import type { Format } from "../../core/blocks/model.ts";
import { decodeMarkdownAttribute, MARKDOWN_ATTRIBUTE } from "./format.ts";

/**
 * A word is what a reader of the source sees. This file shares no parser and no tree with the converter, so that the
 * converter's mistakes show up as a difference.
 */
export interface Word {
  text: string;
  /** A line or cell ended before the word, so it must not be glued to the word before. */
  startsLine: boolean;
}

const ENDS_LINE = /^(p|div|br|li|t[dhr]|h[1-6]|pre|blockquote|summary|hr|d[dt])$/;

/**
 * This matches Markdown's own signs and what it does not show: addresses, labels, the language of a fence, list
 * numbers.
 */
const MARKDOWN_SYNTAX = new RegExp(
  [
    /^[ \t>*+\d.)-]*(?:```|~~~).*$/,
    /^[ \t>]*\[[^\]\n]+\]:\s*\S+(?:\s+["'(].*)?$/,
    /!\[[^\]]{0,1000}\](?:\((?:[^()]|\([^()]*\))*\)|\[[^\]]{0,1000}\])?/,
    /\](?:\((?:[^()]|\([^()]*\))*\)|\[[^\]]{0,1000}\])/,
    /^(?:[ \t>*+-]|\d+[.)](?=\s))+(?:\[[xX]\]|\\?\[!\w+\\?\])?/,
    /&#?\w+;/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "gm",
);

function markdownWords(markdown: string): Word[] {
  const words = htmlWords(markdown.replace(MARKDOWN_SYNTAX, " "));
  return words.flatMap(({ text }) =>
    (text.match(/[\p{L}\p{N}]+/gu) ?? []).map((word) => ({ text: word, startsLine: false })),
  );
}

function htmlWords(source: string): Word[] {
  // A parser takes the content of these elements as raw text, but a reader of the card sees markup there.
  const html = source.replace(/<(\/?)(?:textarea|xmp|noembed|noframes|plaintext)\b/gi, "<$1span");
  const words: Word[] = [];
  let text = "";
  let startsLine = false;
  let textEnd = 0;
  let depth = 0;
  let hiddenFrom = Number.POSITIVE_INFINITY;
  let inWordMarker = false;
  const boundary = (endsLine: boolean): void => {
    // A Guru address in plain text becomes a link or a file, with a mark after it.
    for (const word of text.split(text.includes("getguru.com/") ? /\s+|\b/ : /\s+/)) {
      if (word === "") continue;
      words.push({ text: word, startsLine });
      startsLine = false;
    }
    text = "";
    startsLine ||= endsLine;
  };
  const parser = new Parser(
    {
      onopentag(tag, attributes) {
        boundary(ENDS_LINE.test(tag) || /code-block-line/.test(attributes.class ?? ""));
        if (++depth > hiddenFrom) return;
        const markdown = decodeMarkdownAttribute(attributes[MARKDOWN_ATTRIBUTE] ?? "").trim();
        if (markdown) for (const word of markdownWords(markdown)) words.push(word);
        const isMarker = /mso-list:\s*ignore/i.test(attributes.style ?? "");
        if (markdown || isMarker || /^(script|style|title|iframe)$/.test(tag)) hiddenFrom = depth;
      },
      onclosetag() {
        boundary(false);
        if (depth-- === hiddenFrom) hiddenFrom = Number.POSITIVE_INFINITY;
      },
      ontext(data) {
        // The parser passes over a stray closing tag in silence.
        if (parser.startIndex > textEnd + 1 || html.charAt(parser.startIndex) === "<") boundary(false);
        textEnd = parser.endIndex;
        if (depth < hiddenFrom && !inWordMarker) text += data;
      },
      oncomment: condition,
      onprocessinginstruction: (_, data) => condition(data),
    },
    { recognizeSelfClosing: true },
  );
  function condition(data: string): void {
    if (/\[if !supportLists\]|\[endif\]/i.test(data)) inWordMarker = !/\[endif\]/i.test(data);
  }
  parser.end(html);
  boundary(false);
  return words;
}

export function sourceWords(source: string, format: Format): Word[] {
  return format === "markdown" ? markdownWords(source) : htmlWords(source);
}
