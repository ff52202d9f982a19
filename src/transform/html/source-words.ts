// This file reads a card a second time, for the loss check. It shares no parser and no tree with the converter, and has
// no list of elements that show nothing. It passes over an element only if the converter has declared that very text.

import { Parser } from "htmlparser2";
import type { Format } from "../../core/blocks/model.ts";
import { decodeMarkdownAttribute, MARKDOWN_ATTRIBUTE } from "./format.ts";

/** One word of the source, or several that no tag parts. */
export interface Words {
  text: string;
  /** A line or cell ended before the text, so it must not be glued to the word before. */
  startsLine: boolean;
  /** The text is in a footnote, which is shown somewhere else than it is written. */
  anywhere?: boolean;
}

export interface Reading {
  /** The converter has left out these texts with a warning, or shows other signs for their letters. */
  hidden?: readonly string[];
  /** It has left out these without a warning. That holds only for an element which the source itself closes. */
  replaced?: readonly string[];
  /** With this, a Markdown block is read as Guru has rendered it, and not from its source. */
  rendered?: boolean;
}

const ENDS_LINE = /^(p|div|br|li|t[dhr]|h[1-6]|pre|blockquote|summary|hr|d[dt])$/;

/** This matches Markdown's own signs and what it does not show: addresses, labels, the language of a fence, list numbers. */
const MARKDOWN_SYNTAX = new RegExp(
  [
    /^[ \t>*+\d.)-]*(?:```|~~~).*$/,
    /^[ \t>*+\d.)-]*\[[^\]^][^\]]{0,999}\]:\s*(?:<[^>\n]*>|\S+)(?:\s+["'(].*)?[ \t\r]*$/,
    /\[\^[^\]\s]+\]/,
    /^[ \t>*+-]*(?::{3,}|[!?]{3}\+?) ?\w+/,
    /!\[[^\]]{0,1000}\](?:\((?:[^()]|\([^()]*\))*\)|\[[^\]]{0,1000}\])?/,
    /\](?:\((?:[^()]|\([^()]*\))*\)|\[[^\]]{0,1000}\])/,
    /^(?:[ \t>*+-]|\d+[.)](?=\s))+(?:\[[xX]\]|\\?\[![\w-]+\\?\])?/,
    /&#?\w+;|(?<![\w:]):[a-z+-][\w+-]*:(?!\w)/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "gm",
);

const FOOTNOTE = /^[ >]*\[\^[^\]\s]+\]:.*(?:\n[ \t]*\S.*|\n+(?: {4}|\t).*)*/gm;
/** This matches a word in angle brackets within a sentence. Unless something closes it, it is a word and no tag. */
const WORD_IN_BRACKETS = /<([a-z][\w-]{3,})( [\w -]*)?>/gi;

function lettersOf(text: string): string {
  return text.replace(/[^\p{L}\p{N}]/gu, "");
}

/** Any sign may be one of Markdown's own, so only letters and digits are looked for. */
function withoutSigns(text: string, anywhere: boolean): Words {
  return { text: text.replace(/[^\p{L}\p{N} ]+/gu, " "), startsLine: false, anywhere };
}

function markdownWords(source: string, reading: Reading): Words[] {
  const markdown = source.replace(/\r\n?/g, "\n");
  const closed = new Set(markdown.toLowerCase().match(/(?<=<\/)[\w-]+/g));
  const asWords = (line: string): string =>
    line.replace(WORD_IN_BRACKETS, (tag, name: string, _, at: number) =>
      !closed.has(name.toLowerCase()) && at < 400 && /^[^<\p{L}]*\p{L}/u.test(line.slice(0, at))
        ? ` ${tag.slice(1, -1)} `
        : tag,
    );
  const read = (part: string, anywhere: boolean): Words[] =>
    htmlWords(part.replace(MARKDOWN_SYNTAX, " ").replace(/^.*<.*$/gm, asWords), reading, true).map(({ text }) =>
      withoutSigns(text, anywhere),
    );
  return [...read(markdown.replace(FOOTNOTE, ""), false), ...read(markdown.match(FOOTNOTE)?.join("\n\n") ?? "", true)];
}

/** Guru may have left some of Markdown's signs standing in a body, or a footnote in its place. Neither is a loss. */
function renderedWords(body: readonly Words[]): Words[] {
  const lines = body.map(({ text, startsLine }) => (startsLine ? `\n- ${text}` : text)).join(" ");
  return [withoutSigns(lines.replace(MARKDOWN_SYNTAX, " "), true)];
}

/** Returns the test of whether an element's letters are among these texts. */
function among(texts: readonly string[], inMarkdown: boolean): (letters: string) => boolean {
  const known = new Set(texts.map(lettersOf));
  const longest = [...known].reduce((most, { length }) => Math.max(most, length), -1);
  // Whatever looks like Markdown's own signs is gone by now, also from a script.
  const isMostOf = (letters: string, whole: string): boolean => {
    let at = 0;
    return (
      whole.length <= 2 * letters.length &&
      [...letters].every((letter) => {
        at = whole.indexOf(letter, at) + 1;
        return at > 0;
      })
    );
  };
  return (letters) =>
    letters.length <= longest &&
    (known.has(letters) || (inMarkdown && [...known].some((whole) => isMostOf(letters, whole))));
}

const RAW_TEXT_TAG = /<(\/?)(script|style|title|textarea|xmp|iframe|noembed|noframes|plaintext)\b/i;

/** The parser reads what follows some tags as raw text. If nothing closes one, or a reader sees markup in it, it is renamed. */
function withoutRawText(source: string): string {
  if (!RAW_TEXT_TAG.test(source)) return source;
  const lower = source.toLowerCase();
  const ends = new Map(["script", "style", "title"].map((tag) => [tag, lower.lastIndexOf(`</${tag}`)]));
  return source.replace(new RegExp(RAW_TEXT_TAG, "gi"), (whole, slash: string, tag: string, at: number) =>
    at <= (ends.get(tag.toLowerCase()) ?? -1) ? whole : `<${slash}span`,
  );
}

interface OpenElement {
  /** The index of its first words. */
  from: number;
  startsLine: boolean;
  isMarker: boolean;
  /** The words of its Markdown source, if it has one. */
  markdown?: Words[];
  /** Its letters so far: all of them, and those that have not been passed over. */
  letters: string;
  keptLetters: string;
}

function htmlWords(source: string, reading: Reading, inMarkdown = false): Words[] {
  const html = withoutRawText(source);
  const { hidden = [], replaced = [] } = reading;
  const [isHidden, isReplaced] = [among(hidden, inMarkdown), among(replaced, inMarkdown)];
  const words: Words[] = [];
  const open: OpenElement[] = [];
  let text = "";
  let startsLine = false;
  let textEnd = 0;
  let inWordMarker = false;
  const hasDeclared = hidden.length + replaced.length > 0;
  const addLetters = (letters: string, kept: string): void => {
    const element = open.at(-1);
    if (element) element.letters += letters;
    if (element) element.keptLetters += kept;
  };
  const endText = (): void => {
    if (text !== "" && /\S/.test(text)) {
      // A Guru address in plain text becomes a link or a file, with a mark after it.
      words.push({ text: text.includes("getguru") ? text.replace(/\b/g, " ") : text, startsLine });
      if (hasDeclared) addLetters(lettersOf(text), lettersOf(text));
      startsLine = false;
    }
    text = "";
  };
  const close = (element: OpenElement, isImplied: boolean): void => {
    if (element.markdown?.length) {
      const body = words.splice(element.from);
      const read = reading.rendered && body.length > 0 ? renderedWords(body) : element.markdown;
      for (const each of read) words.push(each);
      element.letters = element.keptLetters = lettersOf(read.map((each) => each.text).join(""));
    }
    const isDeclared = (letters: string): boolean => isHidden(letters) || (!isImplied && isReplaced(letters));
    const isPassedOver =
      element.isMarker ||
      (hasDeclared && words.length > element.from && (isDeclared(element.keptLetters) || isDeclared(element.letters)));
    if (hasDeclared) addLetters(element.letters, isPassedOver ? "" : element.keptLetters);
    if (!isPassedOver) return;
    words.length = element.from;
    startsLine = element.startsLine;
  };
  const parser = new Parser(
    {
      onopentag(tag, { [MARKDOWN_ATTRIBUTE]: encoded, style, class: classes }) {
        endText();
        open.push({
          from: words.length,
          startsLine,
          isMarker: style !== undefined && /mso-list:\s*ignore/i.test(style),
          markdown: encoded ? markdownWords(decodeMarkdownAttribute(encoded).trim(), reading) : undefined,
          letters: "",
          keptLetters: "",
        });
        startsLine ||= ENDS_LINE.test(tag) || !!classes?.includes("code-block-line");
      },
      onclosetag(_, isImplied) {
        endText();
        const element = open.pop();
        if (element) close(element, isImplied);
      },
      ontext(data) {
        // The parser passes over a stray closing tag in silence.
        if (parser.startIndex > textEnd + 1 || html.charAt(parser.startIndex) === "<") endText();
        textEnd = parser.endIndex;
        if (!inWordMarker) text += data;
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
  endText();
  return words;
}

export function sourceWords(source: string, format: Format, reading: Reading = {}): Words[] {
  return format === "markdown" ? markdownWords(source, reading) : htmlWords(source, reading);
}
