import type { Span } from "../../core/blocks/model.ts";

function sameStyle(a: Span, b: Span): boolean {
  return (
    !a.inline &&
    !b.inline &&
    a.bold === b.bold &&
    a.italic === b.italic &&
    a.underline === b.underline &&
    a.strikethrough === b.strikethrough &&
    a.code === b.code &&
    a.color === b.color &&
    a.url === b.url &&
    a.guru === b.guru
  );
}

/** Joins neighbours of equal formatting, since Notion allows a block 100 of them. */
export function mergeSpans(spans: readonly Span[]): Span[] {
  const merged: Span[] = [];
  for (const span of spans) {
    const last = merged[merged.length - 1];
    if (last && sameStyle(last, span)) last.text += span.text;
    else if (span.text !== "") merged.push({ ...span });
  }
  return merged;
}

export function inBold(spans: readonly Span[]): Span[] {
  return spans.map((span) => ({ ...span, bold: true }));
}

/** Makes one text of several lines, with a line break between each two. */
export function joinLines(lines: readonly Span[][]): Span[] {
  const spans: Span[] = [];
  for (const [index, line] of lines.entries()) {
    if (index > 0) spans.push({ text: "\n" });
    for (const span of line) spans.push(span);
  }
  return spans;
}

function trimEnd(spans: Span[], characters: string): void {
  for (let last = spans.at(-1); last; last = spans.at(-1)) {
    let end = last.text.length;
    while (end > 0 && characters.includes(last.text.charAt(end - 1))) end--;
    if (end === last.text.length) return;
    spans.pop();
    if (end > 0) spans.push({ ...last, text: last.text.slice(0, end) });
  }
}

/** Drops the spaces that a browser would not show: doubled across marks, and at either end of a line. */
export function tidySpans(spans: readonly Span[]): Span[] {
  const tidy: Span[] = [];
  for (const span of spans) {
    const before = tidy.at(-1)?.text.at(-1);
    let { text } = span;
    if (before === undefined) text = text.replace(/^[ \n]+/, "");
    else if (text.startsWith(" ") && (before === " " || before === "\n")) text = text.slice(1);
    else if (text.startsWith("\n")) trimEnd(tidy, " ");
    if (text !== "") tidy.push(text === span.text ? span : { ...span, text });
  }
  trimEnd(tidy, " \n");
  return mergeSpans(tidy);
}
