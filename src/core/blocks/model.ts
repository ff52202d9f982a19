import type { ApiColor, CodeBlockObjectResponse } from "@notionhq/client";

export type Format = "html" | "markdown";

/** Notion has each of these as the colour of a text, and of a background. */
export const HUES = ["gray", "brown", "orange", "yellow", "green", "blue", "purple", "pink", "red"] as const;

export type Color = ApiColor;
export type Language = CodeBlockObjectResponse["code"]["language"];

export interface Marks {
  bold?: boolean;
  italic?: boolean;
  underline?: boolean;
  strikethrough?: boolean;
  code?: boolean;
  color?: Color;
}

/**
 * A target says where a link leads in Guru. Its `refs`, such as `card:Tabc123c`, are tried in order. Without any, it is
 * the same card.
 */
export interface GuruLink {
  refs: string[];
  anchor?: string;
}

/** A span is a run of text with one formatting. A link into Guru has both `guru` and its Guru address in `url`. */
export interface Span extends Marks {
  text: string;
  url?: string;
  guru?: GuruLink;
  /** While `url` leads to a page in Notion, the span is a mention, and Notion shows that page's title in place of `text`. */
  mention?: boolean;
  /** An equation, or a mention of anything but a page, is kept here in the form in which Notion takes it. */
  inline?: object;
}

interface Node {
  children?: Block[];
  /** The ids in the card's HTML that lead to this block. */
  anchors?: string[];
  /** This block stands in for a file that did not arrive. */
  lacksFile?: boolean;
}

export type HeadingType = "heading_1" | "heading_2" | "heading_3" | "heading_4";
export type ItemType = "bulleted_list_item" | "numbered_list_item" | "to_do";
export type TextType = HeadingType | ItemType | "paragraph" | "quote" | "toggle" | "callout" | "code" | "equation";
export type MediaType = "image" | "video" | "audio" | "pdf" | "file";

export function isItemType(type: string | undefined): type is ItemType {
  return type === "bulleted_list_item" || type === "numbered_list_item" || type === "to_do";
}

export interface TextBlock extends Node {
  type: TextType;
  text: Span[];
  color?: Color;
  checked?: boolean;
  toggleable?: boolean;
  icon?: string;
  language?: Language;
  /** The caption of a code block in Notion. Only people write one. */
  codeCaption?: string;
}

export interface Table extends Node {
  type: "table";
  width: number;
  columnHeader: boolean;
  rowHeader: boolean;
}

export interface Row extends Node {
  type: "table_row";
  cells: Span[][];
}

/** A crop has the fraction of a picture that is cut off at each side. A side that cannot be read is null. */
export type Crop = [left: number | null, top: number | null, right: number | null, bottom: number | null];

/** An attachment is a picture or file as the card names it. It becomes a `Media` block once its bytes are known. */
export interface Attachment extends Node {
  type: "attachment";
  address: string;
  origin: "guru" | "export" | "embedded" | "outside";
  picture: boolean;
  /** The link text of a file, or the name attribute of a picture. */
  label: string;
  caption: Span[];
  crop?: Crop;
}

export interface Media extends Node {
  type: MediaType;
  /** The file is either an upload, named by the SHA-256 of its bytes, or an address. */
  file: { hash: string } | { url: string };
  name?: string;
  caption: Span[];
}

export interface Embed extends Node {
  type: "embed" | "bookmark";
  url: string;
  caption: Span[];
}

export interface PageLink extends Node {
  type: "link_to_page";
  pageId: string;
}

export interface Bare extends Node {
  type: "divider" | "table_of_contents" | "column_list";
}

export interface Column extends Node {
  type: "column";
  /** The column has this share of the width. */
  ratio?: number;
}

/**
 * A layout is a part of a card that has two forms: its children, which are columns or a box, and the plain blocks that
 * say the same. Only a stored tree has layouts. `unfold` chooses a form for each.
 */
export interface Layout extends Node {
  type: "layout";
  plain: Block[];
}

/** A foreign block was read from Notion, and is one that this tool never writes or that the API cannot show. */
export interface Foreign extends Node {
  type: "foreign";
  kind: string;
}

export type Block = TextBlock | Table | Row | Attachment | Media | Embed | PageLink | Bare | Column | Layout | Foreign;
