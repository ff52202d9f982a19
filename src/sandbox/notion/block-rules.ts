import { z } from "zod";
import { LANGUAGES } from "../../core/blocks/languages.ts";
import { check, invalid, invalidContent, notFound } from "./refusal.ts";
import {
  checkLinks,
  colorShape,
  equationShape,
  idShape,
  type RichText,
  richTextShape,
  textOfAtMost,
} from "./rich-text.ts";
import type { Store } from "./store.ts";

/** A payload has the fields of any block type. */
export interface Payload {
  rich_text?: RichText;
  caption?: RichText;
  cells?: RichText[];
  children?: unknown[];
  is_toggleable?: boolean;
  table_width?: number;
  external?: { url: string };
  file_upload?: { id: string };
  name?: string;
  url?: string;
  page_id?: string;
  expression?: string;
  color?: string;
  checked?: boolean;
  icon?: { emoji: string };
  language?: string;
  has_column_header?: boolean;
  has_row_header?: boolean;
  width_ratio?: number;
}

export interface NewBlock {
  /** The id is set only when the sandbox is filled with what a migration has written before. */
  id?: string;
  type: string;
  payload: Payload;
  children: NewBlock[];
}

const childList = z.array(z.unknown()).max(100);
const children = childList.optional();
const caption = richTextShape.optional();
const url = textOfAtMost(2000);
const flag = z.boolean().optional();
export const iconShape = z.strictObject({
  type: z.literal("emoji").optional(),
  emoji: z.string().regex(/^(\p{Extended_Pictographic}|\p{Regional_Indicator})/u),
});
const text = z.strictObject({ rich_text: richTextShape, color: colorShape.optional(), children });
const heading = text.extend({ is_toggleable: flag });
const link = z.strictObject({ url, caption });
const media = z.strictObject({
  type: z.enum(["external", "file_upload"]).optional(),
  external: z.strictObject({ url }).optional(),
  file_upload: z.strictObject({ id: idShape }).optional(),
  caption,
});

/** The types that this tool writes. Notion has more, and the sandbox refuses those as unknown. */
const SHAPES: Record<string, z.ZodObject & z.ZodType<Payload>> = {
  paragraph: text,
  heading_1: heading,
  heading_2: heading,
  heading_3: heading,
  heading_4: heading,
  bulleted_list_item: text,
  numbered_list_item: text,
  quote: text,
  toggle: text,
  to_do: text.extend({ checked: flag }),
  callout: text.extend({ icon: iconShape.optional() }),
  code: z.strictObject({ rich_text: richTextShape, language: z.enum(LANGUAGES), caption }),
  divider: z.strictObject({}),
  table_of_contents: z.strictObject({ color: colorShape.optional() }),
  equation: equationShape,
  column_list: z.strictObject({ children: childList.min(2) }),
  column: z.strictObject({ width_ratio: z.number().gt(0).lt(1).optional(), children: childList.min(1) }),
  image: media,
  video: media,
  audio: media,
  pdf: media,
  file: media.extend({ name: textOfAtMost(100).refine(Boolean).optional() }),
  embed: link,
  bookmark: link,
  link_to_page: z.strictObject({ type: z.literal("page_id").optional(), page_id: idShape }),
  table: z.strictObject({
    table_width: z.int().min(1),
    has_column_header: flag,
    has_row_header: flag,
    children: childList.min(1),
  }),
  table_row: z.strictObject({ cells: z.array(richTextShape).max(100) }),
};

const EXTERNAL: Record<string, RegExp> = {
  image: /^[^?#]*\.(bmp|gif|heic|jpe?g|png|svg|tiff?)($|[?#])/i,
  video:
    /^[^?#]*\.(amv|asf|avi|f4v|flv|gifv|mkv|mov|mpe?g|mpv|mp4|m4v|qt|wmv)($|[?#])|^https:\/\/www\.youtube\.com\/(watch|embed)/i,
  audio: /^[^?#]*\.(mp3|wav|ogg|oga|m4a)($|[?#])/i,
};

const UPLOADED: Record<string, RegExp> = {
  image: /^image\//,
  video: /^video\/|\/mp4$/,
  audio: /^audio\//,
  pdf: /^application\/pdf$/,
};

export interface Parent {
  type: string;
  payload: Payload;
}

function checkContent(store: Store, type: string, payload: Payload, parent: Parent): void {
  for (const items of [payload.rich_text ?? [], payload.caption ?? [], ...(payload.cells ?? [])]) {
    checkLinks(items);
    for (const { mention } of items)
      if (mention && store.isTrashed(store.closedPage(mention.page.id))) throw notFound("page", mention.page.id);
  }
  const address = payload.external?.url ?? payload.url;
  if (
    address !== undefined &&
    !(URL.canParse(address) && /^https?:\/\/\S+$/.test(address) && (EXTERNAL[type]?.test(address) ?? true))
  ) {
    throw invalidContent(`Invalid ${type} url.`);
  }
  if (payload.file_upload) {
    const { contentType } = store.attachable(payload.file_upload.id);
    if (UPLOADED[type]?.test(contentType) === false)
      throw invalid(`A file upload of type ${contentType} cannot be used in a block of type ${type}.`);
  }
  if (payload.page_id) store.closedPage(payload.page_id);
  if ((type === "table_row") !== (parent.type === "table") || (type === "column") !== (parent.type === "column_list"))
    throw invalid(`A block of type ${type} cannot be a child of a ${parent.type}.`);
  if (payload.cells && payload.cells.length !== parent.payload.table_width) {
    throw invalidContent("Number of cells in table row must match the table width of the parent table");
  }
}

function holdsChildren({ type, payload }: Parent): boolean {
  if (type.startsWith("heading")) return payload.is_toggleable === true;
  return type === "child_page" || "children" in (SHAPES[type]?.shape ?? {});
}

function checkLevel(store: Store, blocks: unknown, parent: Parent, path: string, level: number): NewBlock[] {
  const list = check(z.array(z.record(z.string(), z.unknown())).max(100), blocks, path);
  if (list.length > 0 && !holdsChildren(parent)) throw invalid("Block does not support children.");
  return list.map((block, index) => {
    const type = Object.keys(block).find((key) => Object.hasOwn(SHAPES, key)) ?? "";
    const [shape, at] = [SHAPES[type], `${path}[${index}]`];
    const extra = Object.keys(block).find((key) => !["object", "type", type].includes(key));
    if (
      !shape ||
      (block.type ?? type) !== type ||
      (type === "table" && level === 3) ||
      (type === "column_list" && level > 1)
    )
      throw invalid(`body failed validation. Fix one:\n${at}.embed should be defined, instead was \`undefined\`.`);
    if (extra) throw invalid(`body failed validation: ${at}.${extra} should be not present.`);
    const { children: below, ...payload } = check<Payload>(shape, block[type], `${at}.${type}`);
    if (below && level === 3) throw invalid(`body failed validation: ${at}.${type}.children should be not present.`);
    if ("file_upload" in shape.shape && !payload.external === !payload.file_upload)
      throw invalid(`body failed validation: ${at}.${type}.external should be defined.`);
    checkContent(store, type, payload, parent);
    return {
      type,
      payload,
      children: below
        ? checkLevel(
            store,
            below,
            { type, payload },
            `${at}.${type}.children`,
            type === "column_list" ? level : level + 1,
          )
        : [],
    };
  });
}

function count(blocks: readonly NewBlock[]): number {
  return blocks.reduce((sum, block) => sum + 1 + count(block.children), 0);
}

/** Checks all the blocks of a request before any is saved: one bad block voids the whole of it. */
export function checkChildren(store: Store, blocks: unknown, parent: Parent): NewBlock[] {
  const checked = checkLevel(store, blocks, parent, "body.children", 1);
  if (count(checked) > 1000) throw invalid(`A request may hold 1000 blocks, and this one has ${count(checked)}.`);
  return checked;
}

export function checkUpdate(store: Store, type: string, change: unknown, parent: Parent): Payload {
  const shape = SHAPES[type];
  if (!shape) throw invalid(`A block of type ${type} cannot be updated.`);
  const payload: Payload = check(shape.partial(), change, `body.${type}`);
  if (payload.children || payload.table_width)
    throw invalid(`body failed validation: body.${type}.children and table_width should be not present.`);
  if (!payload.rich_text && /heading|item|quote|toggle/.test(type))
    throw invalid(`body failed validation: body.${type}.rich_text should be defined.`);
  checkContent(store, type, payload, parent);
  return payload;
}
