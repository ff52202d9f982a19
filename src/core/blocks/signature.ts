import { digest } from "../digest.ts";
import { bareId, canonicalUrl, mentionedPage } from "./links.ts";
import type { Block, Span } from "./model.ts";

/** Leaves out what Notion may change when it stores a text: invisible characters and Unicode composition. */
export function canonicalText(text: string): string {
  return /^[ -~\n]*$/.test(text) ? text : text.replace(/[\u200b\ufeff]|[^\P{Cc}\n\t]/gu, "").normalize("NFC");
}

export function styleOf(span: Span): string {
  const marks = [span.bold, span.italic, span.underline, span.strikethrough, span.code].map((on) => (on ? 1 : 0));
  return `${marks.join("")} ${span.color ?? "default"} ${span.url ? canonicalUrl(span.url) : ""}${mentionedPage(span) ? " mention" : ""}`;
}

/** Notion merges neighbouring runs of equal formatting, so both sides are compared merged. */
function canonicalSpans(spans: readonly Span[]): string[] {
  const merged: string[] = [];
  for (const span of spans) {
    // A mention shows whatever its page is called at the moment.
    const text = mentionedPage(span) ? "@" : span.text;
    if (canonicalText(text) === "") continue;
    const style = styleOf(span);
    if (merged.at(-2) === style) merged[merged.length - 1] += text;
    else merged.push(style, text);
  }
  return merged.map(canonicalText);
}

function content(block: Block): unknown[] {
  switch (block.type) {
    case "divider":
    case "table_of_contents":
    case "column_list":
    case "layout":
      return [];
    case "column":
      return [block.ratio];
    case "foreign":
      return [block.kind];
    case "table":
      return [block.width, block.columnHeader, block.rowHeader];
    case "table_row":
      return block.cells.map(canonicalSpans);
    case "link_to_page":
      return [bareId(block.pageId)];
    case "embed":
    case "bookmark":
      return [canonicalUrl(block.url), canonicalSpans(block.caption)];
    case "attachment":
      return [block.address, block.label, canonicalSpans(block.caption)];
    case "image":
    case "video":
    case "audio":
    case "pdf":
    case "file": {
      const file = "hash" in block.file ? block.file.hash : canonicalUrl(block.file.url);
      // Notion rewrites spaces and punctuation in a file's name.
      const name = block.type === "file" ? (block.name ?? "").normalize("NFC").replace(/[^\p{L}\p{N}]/gu, "") : "";
      return [file, name, canonicalSpans(block.caption)];
    }
    default:
      return [
        canonicalSpans(block.text),
        block.color ?? "default",
        !!block.checked,
        !!block.toggleable,
        block.language,
      ];
  }
}

/** Returns a text that is the same for a block as it was sent and as Notion hands it back. Children do not count. */
export function signature(block: Block): string {
  return JSON.stringify([block.type, ...content(block)]);
}

function nested(blocks: readonly Block[]): string {
  return blocks.map((block) => `${signature(block)}(${nested(block.children ?? [])})`).join("");
}

/** Returns a digest that is the same for two trees if they show the same. */
export function treeDigest(blocks: readonly Block[]): string {
  return digest(nested(blocks));
}
