import type { BlockObjectRequest } from "@notionhq/client";
import { concatMap } from "../group.ts";
import { splitText } from "../text/text.ts";
import { LIMITS } from "./limits.ts";
import { mentionedPage } from "./links.ts";
import type { Block, Span } from "./model.ts";
import { plainText, spansOf } from "./tree.ts";

export type RichTextRequest = Extract<BlockObjectRequest, { paragraph: unknown }>["paragraph"]["rich_text"];

export type UploadIds = (hash: string) => string;

export function toRichText(spans: readonly Span[]): RichTextRequest {
  return concatMap(spans, (span): RichTextRequest => {
    const { text, url, inline, bold, italic, underline, strikethrough, code, color } = span;
    const marked = bold || italic || underline || strikethrough || code || color;
    const marks = marked ? { annotations: { bold, italic, underline, strikethrough, code, color } } : {};
    const id = mentionedPage(span);
    if (id) return [{ mention: { page: { id } }, ...marks }];
    // The cast is needed because this is Notion's own JSON, which is passed back unread.
    if (inline) return [{ ...inline, ...marks } as RichTextRequest[number]];
    return splitText(text, LIMITS.textLength).map((content) => ({
      text: url ? { content, link: { url } } : { content },
      ...marks,
    }));
  });
}

/** Returns the one field of a block that holds its text. An update with it leaves all else as it is. */
export function toTextPayload(block: Block): object {
  if ("cells" in block) return { cells: block.cells.map(toRichText) };
  return { ["caption" in block ? "caption" : "rich_text"]: toRichText(spansOf(block).flat()) };
}

/** Returns the fields of a block that an update can replace, each with a value, so that none keeps an old one. */
export function toPayload(block: Block, uploadIds: UploadIds): object {
  switch (block.type) {
    case "attachment":
    case "foreign":
    case "layout":
      throw new Error(`A block of type ${block.type} cannot be sent to Notion.`);
    case "divider":
    case "column_list":
      return {};
    case "table_of_contents":
      return { color: "default" };
    case "column":
      return { width_ratio: block.ratio };
    case "equation":
      return { expression: plainText(block.text) };
    case "table":
      return { has_column_header: block.columnHeader, has_row_header: block.rowHeader };
    case "table_row":
      return { cells: block.cells.map(toRichText) };
    case "link_to_page":
      return { page_id: block.pageId };
    case "embed":
    case "bookmark":
      return { url: block.url, caption: toRichText(block.caption) };
    case "image":
    case "video":
    case "audio":
    case "pdf":
    case "file":
      return {
        ...("hash" in block.file ? { file_upload: { id: uploadIds(block.file.hash) } } : { external: block.file }),
        caption: toRichText(block.caption),
        ...(block.type === "file" && { name: block.name }),
      };
    case "code":
      return { rich_text: toRichText(block.text), language: block.language ?? "plain text" };
    default:
      return {
        rich_text: toRichText(block.text),
        color: block.color ?? "default",
        ...(block.type === "to_do" && { checked: !!block.checked }),
        ...(block.toggleable && { is_toggleable: true }),
        ...(block.icon && { icon: { emoji: block.icon } }),
      };
  }
}

export function toRequest(block: Block, uploadIds: UploadIds): BlockObjectRequest {
  const payload: { table_width?: number; children?: BlockObjectRequest[] } = toPayload(block, uploadIds);
  if (block.type === "table") payload.table_width = block.width;
  if (block.children?.length) payload.children = block.children.map((child) => toRequest(child, uploadIds));
  // The SDK spells out each nesting level as its own union, which a recursive function cannot name.
  const request: Record<string, unknown> = { type: block.type };
  request[block.type] = payload;
  return request as BlockObjectRequest;
}
