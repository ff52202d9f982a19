// Clean-up rules work on a block's text as a reader sees it. Say "WidgetPro" is to become "Flow":
//
//   Spans     "Open Widget"   bold "Pro"   " now"
//   Become    "Open Flow"                  " now"
//
// The new text takes the formatting of the place where the old one began.

import { fitBlocks } from "./fit.ts";
import type { Block, Span } from "./model.ts";
import { mapSpans, ownText, paragraph, withChildren } from "./tree.ts";

/** A rule as the config has it. It has one of `replace`, `remove` and `replaceLink`. */
export type CleanupRule = Partial<Record<"replace" | "remove" | "replaceLink" | "with", string>> & {
  collections?: string[];
  inCode?: boolean;
};

/** It is called once for each place that a rule changes. */
export type OnHit = () => void;

/** Any run of spaces matches any other, since editors put in non-breaking ones, and so does either form of an accent. */
function patternOf(text: string): RegExp {
  const forms = [text.normalize("NFC"), text.normalize("NFD")].map((form) =>
    form.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/\s+/g, "\\s+"),
  );
  return new RegExp([...new Set(forms)].join("|"), "g");
}

function replaceInSpans(spans: Span[], from: string, to: string, inCode: boolean, onHit: OnHit): Span[] {
  // No match reaches into code that is spared, or across it.
  const text = spans.map((span) => (span.code && !inCode ? "\0".repeat(span.text.length) : span.text)).join("");
  const matches = [...text.matchAll(patternOf(from))].map(({ index, 0: found }) => ({
    start: index,
    end: index + found.length,
  }));
  if (matches.length === 0) return spans;
  matches.forEach(onHit);
  let next = 0;
  return spans.flatMap((span) => {
    const start = next;
    next += span.text.length;
    let [result, at] = ["", start];
    for (const match of matches.filter((each) => each.start < next && each.end > start)) {
      if (match.start >= start) result += span.text.slice(at - start, match.start - start) + to;
      at = match.end;
    }
    result += span.text.slice(at - start);
    return result ? { ...span, text: result } : [];
  });
}

function replaceLinks(spans: Span[], from: string, to: string, onHit: OnHit): Span[] {
  return spans.map((span, index) => {
    const { url, text } = span;
    if (!url?.startsWith(from)) return span;
    if (spans[index - 1]?.url !== url) onHit();
    const moved = (address: string): string => (address.startsWith(from) ? to + address.slice(from.length) : address);
    return { ...span, guru: undefined, url: moved(url), text: moved(text) };
  });
}

/** Tells whether a whole text fits a pattern in which `*` stands for anything. */
function fits(text: string, pattern: string): boolean {
  const plain = (each: string): string => each.normalize("NFC").replace(/\s+/g, " ").trim();
  const [whole, [first = "", ...parts]] = [plain(text), plain(pattern).split("*")];
  const last = parts.pop();
  if (last === undefined) return whole === first;
  let at = first.length;
  for (const part of parts) {
    const found = whole.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return whole.startsWith(first) && whole.endsWith(last) && at <= whole.length - last.length;
}

function isCode({ type }: Block): boolean {
  return type === "code" || type === "equation";
}

function withOwnChanges(block: Block, rule: CleanupRule, onHit: OnHit): Block {
  const { replace, replaceLink, with: to = "", inCode = false } = rule;
  const text = replace ?? (isCode(block) ? replaceLink : undefined);
  if (text) return mapSpans(block, (spans) => replaceInSpans(spans, text, to, inCode, onHit));
  if (!replaceLink) return block;
  const linked = mapSpans(block, (spans) => replaceLinks(spans, replaceLink, to, onHit));
  const moved = (url: string): string => replaceLinks([{ text: "", url }], replaceLink, to, onHit)[0]?.url ?? url;
  if ("url" in linked) return { ...linked, url: moved(linked.url) };
  return "file" in linked && "url" in linked.file ? { ...linked, file: { url: moved(linked.file.url) } } : linked;
}

function applyRule(blocks: readonly Block[], rule: CleanupRule, onHit: OnHit): Block[] {
  return blocks.flatMap((block): Block[] => {
    if (isCode(block) && !rule.inCode) return [block];
    const isRemoved = !!rule.remove && ("text" in block || "cells" in block) && fits(ownText(block), rule.remove);
    if (isRemoved) onHit();
    const own = withOwnChanges(block, rule, onHit);
    const children = applyRule(block.children ?? [], rule, onHit);
    // What stands under a removed block is no part of its text, and takes its place.
    if (isRemoved) return children;
    const isEmptied = !!block.children?.length && children.length === 0 && !ownText(block).trim();
    if (isEmptied) return block.type === "column" ? [withChildren(block, [paragraph([])])] : [];
    // A layout's plain form has the same words again, so its hits do not count.
    if (own.type === "layout") return [{ ...own, children, plain: applyRule(own.plain, rule, () => {}) }];
    return [block.children ? withChildren(own, children) : own];
  });
}

/** Applies the rules in order, each to what the one before has left. Without a hit, the very same list is returned. */
export function cleanBlocks(
  blocks: Block[],
  rules: readonly CleanupRule[],
  onHit?: (rule: CleanupRule) => void,
): Block[] {
  let [cleaned, hasChanged] = [blocks, false];
  for (const rule of rules)
    cleaned = applyRule(cleaned, rule, () => {
      hasChanged = true;
      onHit?.(rule);
    });
  return hasChanged ? fitBlocks(cleaned, () => {}) : blocks;
}

/** A title that the rules would leave empty stays as it is. */
export function cleanText(title: string, rules: readonly CleanupRule[], onHit?: (rule: CleanupRule) => void): string {
  let spans: Span[] = [{ text: title }];
  for (const rule of rules)
    if (rule.replace) spans = replaceInSpans(spans, rule.replace, rule.with ?? "", true, () => onHit?.(rule));
  const cleaned = spans[0]?.text ?? "";
  return cleaned === title ? title : cleaned.replace(/\s+/g, " ").trim() || title;
}
