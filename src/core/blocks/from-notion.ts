import type { BlockObjectResponse, ImageBlockObjectResponse, RichTextItemResponse } from "@notionhq/client";
import { notionUrl } from "./links.ts";
import type { Block, Color, Embed, Foreign, Media, MediaType, Span, TextBlock, TextType } from "./model.ts";
import { plainText } from "./tree.ts";

/** Returns what a request needs to make the same mention or equation again. */
function inlineOf(item: RichTextItemResponse): object | undefined {
  if (item.type === "text") return undefined;
  if (item.type === "equation") return { equation: item.equation };
  return { mention: item.mention.type === "user" ? { user: { id: item.mention.user.id } } : item.mention };
}

export function fromRichText(items: readonly RichTextItemResponse[] = []): Span[] {
  return items.map((item) => {
    const span = { ...item.annotations, text: item.plain_text };
    if (item.type === "mention" && item.mention.type === "page")
      return { ...span, url: notionUrl(item.mention.page.id), mention: true };
    return {
      ...span,
      url: (item.type === "text" ? item.text.link?.url : item.href) ?? undefined,
      inline: inlineOf(item),
    };
  });
}

interface TextPayload {
  rich_text: RichTextItemResponse[];
  color?: Color;
  checked?: boolean;
  is_toggleable?: boolean;
}

function text(type: TextType, { rich_text, color, checked, is_toggleable }: TextPayload): TextBlock {
  return { type, text: fromRichText(rich_text), color, checked, toggleable: is_toggleable };
}

/** A block that nobody has filled in yet may come without an address, whatever the SDK's types say. */
function isAddress(url: string | undefined): url is string {
  return url !== undefined && URL.canParse(url);
}

function media(type: MediaType, payload: ImageBlockObjectResponse["image"], name?: string): Media | Foreign {
  const url = (payload.type === "external" ? payload.external : payload.file)?.url;
  return isAddress(url)
    ? { type, file: { url }, name, caption: fromRichText(payload.caption) }
    : { type: "foreign", kind: type };
}

function embed(
  type: Embed["type"],
  { url, caption }: { url?: string; caption?: RichTextItemResponse[] },
): Embed | Foreign {
  return isAddress(url) ? { type, url, caption: fromRichText(caption) } : { type: "foreign", kind: type };
}

/** Returns the short-lived address of the bytes, if the block shows a file that Notion stores. */
export function storedFileUrl(block: BlockObjectResponse): string | undefined {
  const payload =
    (block.type === "image" && block.image) ||
    (block.type === "video" && block.video) ||
    (block.type === "audio" && block.audio) ||
    (block.type === "pdf" && block.pdf) ||
    (block.type === "file" && block.file);
  return payload && payload.type === "file" ? payload.file?.url : undefined;
}

/** Returns a block without its children. A stored file still has its address in place of its hash. */
export function fromResponse(block: BlockObjectResponse): Block {
  if (!Reflect.get(block, block.type)) return { type: "foreign", kind: block.type };
  switch (block.type) {
    case "paragraph":
      return text(block.type, block.paragraph);
    case "heading_1":
      return text(block.type, block.heading_1);
    case "heading_2":
      return text(block.type, block.heading_2);
    case "heading_3":
      return text(block.type, block.heading_3);
    case "heading_4":
      return text(block.type, block.heading_4);
    case "bulleted_list_item":
      return text(block.type, block.bulleted_list_item);
    case "numbered_list_item":
      return text(block.type, block.numbered_list_item);
    case "to_do":
      return text(block.type, block.to_do);
    case "quote":
      return text(block.type, block.quote);
    case "toggle":
      return text(block.type, block.toggle);
    case "callout":
      return text(block.type, block.callout);
    case "code":
      return {
        ...text(block.type, block.code),
        language: block.code.language,
        codeCaption: plainText(fromRichText(block.code.caption)) || undefined,
      };
    case "equation":
      return { type: "equation", text: [{ text: block.equation.expression }] };
    case "divider":
    case "table_of_contents":
    case "column_list":
      return { type: block.type };
    case "column":
      return { type: "column", ratio: block.column.width_ratio };
    case "table": {
      const { table_width, has_column_header, has_row_header } = block.table;
      return { type: "table", width: table_width, columnHeader: has_column_header, rowHeader: has_row_header };
    }
    case "table_row":
      return { type: "table_row", cells: block.table_row.cells.map(fromRichText) };
    case "image":
      return media(block.type, block.image);
    case "video":
      return media(block.type, block.video);
    case "audio":
      return media(block.type, block.audio);
    case "pdf":
      return media(block.type, block.pdf);
    case "file":
      return media(block.type, block.file, block.file.name);
    case "embed":
      return embed(block.type, block.embed);
    case "bookmark":
      return embed(block.type, block.bookmark);
    case "link_to_page":
      if (block.link_to_page.type === "page_id") return { type: "link_to_page", pageId: block.link_to_page.page_id };
      return { type: "foreign", kind: block.type };
    default:
      return { type: "foreign", kind: block.type };
  }
}
