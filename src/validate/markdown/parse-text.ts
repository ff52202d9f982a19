// This reads one line of text in Notion's Markdown, version 2.
//
//   Pay \$5 by [<b>Friday</b>](https://a.example)<br /><code>a<b</code>
//
// That is four spans: "Pay $5 by ", a bold link, a line break, and the code "a<b", in which nothing is escaped.

import { mentionedPage } from "../../core/blocks/links.ts";
import type { Marks, Span } from "../../core/blocks/model.ts";
import { attributesOf, colorNamed, type Tag, tagAt, Unconfirmed, unknownSyntax } from "./syntax.ts";

const MARKS = new Map<string, Marks>([
  ["b", { bold: true }],
  ["i", { italic: true }],
  ["s", { strikethrough: true }],
  ["u", { underline: true }],
]);

const PLAIN = /[^\\<[\]$]+/y;
const ESCAPED = /\\[!-/:-@[-`{-~]/y;

class TextParser {
  readonly #line: string;
  #at = 0;

  constructor(line: string) {
    this.#line = line;
  }

  #take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    const [found] = pattern.exec(this.#line) ?? [];
    this.#at += found?.length ?? 0;
    return found;
  }

  /** Returns all that stands before `end` as it is, and moves past `end`. */
  #literalUntil(end: string): string {
    const [from, to] = [this.#at, this.#line.indexOf(end, this.#at)];
    if (to < 0) throw new Unconfirmed(`a line lacks its ${end}`);
    this.#at = to + end.length;
    return this.#line.slice(from, to);
  }

  /** The brackets in a link's address are either escaped or in pairs. */
  #address(): string {
    let url = "";
    for (let open = 0; ; ) {
      const part = this.#take(/\\[()]|\S/y);
      if (part === undefined) throw unknownSyntax(url);
      open += part === "(" ? 1 : part === ")" ? -1 : 0;
      if (open < 0) return url;
      url += part.slice(-1);
    }
  }

  #link(marks: Marks): Span[] {
    const label = this.spansUntil("](", marks);
    const url = this.#address();
    if (url === "" || label.some((span) => span.url)) throw unknownSyntax(this.#line);
    return label.map((span) => ({ ...span, url }));
  }

  #mention(tag: Tag, marks: Marks): Span {
    const span = { ...marks, text: "@", url: attributesOf(tag, "url").url, mention: true };
    if (!mentionedPage(span)) throw unknownSyntax(tag.source);
    // The label is the page's title, which is not compared.
    if (!tag.isEmpty) this.spansUntil("</mention>", marks);
    return span;
  }

  #tagged(marks: Marks): Span[] {
    const tag = tagAt(this.#line, this.#at);
    if (!tag) throw unknownSyntax(this.#line.slice(this.#at));
    this.#at += tag.source.length;
    if (tag.name === "mention") return [this.#mention(tag, marks)];
    if (tag.source === "<br />") return [{ ...marks, text: "\n" }];
    if (tag.source === "<code>")
      return [{ ...marks, code: true, text: this.#literalUntil("</code>").replaceAll("<br />", "\n") }];
    if (tag.name === "span" && !tag.isEmpty) {
      // A comment on a passage changes nothing in it.
      const color = colorNamed(attributesOf(tag, "color", "discussion-urls").color) ?? marks.color;
      return this.spansUntil("</span>", { ...marks, color });
    }
    const mark = MARKS.get(tag.source.slice(1, -1));
    if (!mark) throw unknownSyntax(tag.source);
    return this.spansUntil(`</${tag.name}>`, { ...marks, ...mark });
  }

  #next(marks: Marks): Span[] {
    const text = this.#take(PLAIN) ?? this.#take(ESCAPED)?.slice(1) ?? this.#take(/[\\\]]/y);
    if (text) return [{ ...marks, text }];
    if (this.#take(/\[/y)) return this.#link(marks);
    if (!this.#take(/\$/y)) return this.#tagged(marks);
    const expression = this.#literalUntil("$");
    return [{ ...marks, text: expression, inline: { equation: { expression } } }];
  }

  /** Reads up to `end`, or without one to the end of the line. */
  spansUntil(end: string | undefined, marks: Marks): Span[] {
    const spans: Span[] = [];
    while (end ? !this.#line.startsWith(end, this.#at) : this.#at < this.#line.length) spans.push(...this.#next(marks));
    this.#at += end?.length ?? 0;
    return spans;
  }
}

export function parseText(line: string): Span[] {
  return new TextParser(line).spansUntil(undefined, {});
}
