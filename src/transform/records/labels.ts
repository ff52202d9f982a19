import { hasColumns, unfold } from "../../core/blocks/layouts.ts";
import type { Block, Span, TextBlock } from "../../core/blocks/model.ts";
import { flatten, plainText, spansOf } from "../../core/blocks/tree.ts";
import { foldName } from "../../core/model/choose-collections.ts";
import { isBlank } from "../../core/text/text.ts";
import { joinLines } from "../html/spans.ts";

export interface Labelled {
  /** The label as it is written. */
  label: string;
  value: Span[];
  /** The value is the section under a heading, which any card has, and not a line or row, which only a form has. */
  section: boolean;
}

const LONGEST_LABEL = 60;

export function labelKey(label: string): string {
  return foldName(label.replace(/[\u200b\ufeff]/g, "")).replace(/\s*:$/, "");
}

function slice(spans: readonly Span[], from: number, to = Number.POSITIVE_INFINITY): Span[] {
  let start = 0;
  return spans.flatMap((span) => {
    const text = span.text.slice(Math.max(0, from - start), Math.max(0, to - start));
    start += span.text.length;
    return text ? [{ ...span, text }] : [];
  });
}

function linesOf(spans: readonly Span[]): Span[][] {
  let from = 0;
  return plainText(spans)
    .split("\n")
    .map((line) => {
      from += line.length + 1;
      return slice(spans, from - line.length - 1, from - 1);
    });
}

function joined(blocks: readonly Block[]): Span[] {
  const lines = flatten(blocks).flatMap((block) => spansOf(block).filter((spans) => spans.length > 0));
  return joinLines(lines);
}

function isHeading(block: Block): block is TextBlock {
  return block.type.startsWith("heading");
}

function labelledLines(block: TextBlock, after: readonly Block[]): Labelled[] {
  const lines = linesOf(block.text);
  return lines.flatMap((line, index) => {
    const [whole, label] = /^([^:：]+)[:：](?!\/\/)\s*/.exec(plainText(line)) ?? [];
    if (!whole || !label || label.length > LONGEST_LABEL) return [];
    const value = slice(line, whole.length);
    if (value.length > 0 || index < lines.length - 1) return [{ label, value, section: false }];
    // A label such as "Products:" may have its value in a list under it.
    const end = after.findIndex(({ type }) => !/list_item/.test(type));
    const list = block.children ?? (block.type === "paragraph" ? after.slice(0, end < 0 ? undefined : end) : []);
    return [{ label, value: joined(list), section: false }];
  });
}

function sectionOf(heading: TextBlock, after: readonly Block[]): Labelled {
  const end = after.findIndex((block) => isHeading(block) && block.type <= heading.type);
  return {
    label: plainText(heading.text),
    value: joined(heading.children ?? after.slice(0, end < 0 ? undefined : end)),
    section: true,
  };
}

function collect(blocks: readonly Block[], found: Labelled[]): void {
  blocks.forEach((block, index) => {
    const after = (): Block[] => blocks.slice(index + 1, index + 500);
    if (block.type === "table_row" && block.cells.length === 2) {
      found.push({ label: plainText(block.cells[0] ?? []), value: block.cells[1] ?? [], section: false });
    }
    if ("text" in block && block.type !== "code" && /[:：]/.test(plainText(block.text))) {
      found.push(...labelledLines(block, after()).filter(({ value }) => !isHeading(block) || value.length > 0));
    }
    if (isHeading(block)) found.push(sectionOf(block, after()));
    collect(block.children ?? [], found);
  });
}

/**
 * Returns a card's `Label: value` lines, two-column table rows and heading sections. Where a label repeats, the first
 * with a value counts.
 */
export function labelsOf(blocks: readonly Block[]): Map<string, Labelled> {
  const found: Labelled[] = [];
  // A table keeps a label and its value in one row, where columns part them.
  collect(unfold(blocks, hasColumns), found);
  const labels = new Map<string, Labelled>();
  for (const each of found) {
    const key = labelKey(each.label);
    if (key && isBlank(plainText(labels.get(key)?.value ?? []))) labels.set(key, each);
  }
  return labels;
}
