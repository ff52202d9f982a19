// This reads a page in Notion's Markdown, version 2. Most blocks have a plain form and a tag form:
//
//   > Ask Ann            <quote color="red">
//                        Ask Ann
//   - One
//     - Under one        A paragraph under the quote
//                        </quote>
//
// No library knows the dialect, and a CommonMark parser would take the tags for raw HTML. The parser is strict on
// purpose. Whatever it does not know throws `Unconfirmed`, since a guess could hide a change to the page.

import type { Block, HeadingType, ItemType, MediaType, TextBlock } from "../../core/blocks/model.ts";
import { isItemType } from "../../core/blocks/model.ts";
import { withChildren } from "../../core/blocks/tree.ts";
import { Lines } from "./lines.ts";
import { parsePipeTable, parseTableTag } from "./parse-table.ts";
import { parseText } from "./parse-text.ts";
import { attributesOf, colorNamed, isTrue, type Tag, Unconfirmed, unknownSyntax } from "./syntax.ts";
import { takesTagForm } from "./unshown.ts";

export type ShownBlock = Block & { hasNeedlessTag?: true };

const HEADINGS: readonly HeadingType[] = ["heading_1", "heading_2", "heading_3", "heading_4"];
const ITEM = /^(-|\d+\.) (?:\[([ x])\] )?(.*)$/s;

function headingNamed(name: string): HeadingType {
  const type = HEADINGS.find((_, index) => name === `h${index + 1}`);
  if (!type) throw unknownSyntax(name);
  return type;
}

/** Reads the lines up to `end` as they are. */
function literalUntil(lines: Lines, end: string): TextBlock["text"] {
  return [{ text: lines.takeUntil(end, () => lines.take()).join("\n") }];
}

/** Each plain form has a pattern for its first line, and a reader that gets the pattern's groups and the lines after. */
const PLAIN_FORMS: [RegExp, (lines: Lines, groups: (string | undefined)[]) => Block][] = [
  [
    /^(#{1,4}) (.*)$/s,
    (_, [marks = "", text = ""]) => ({ type: headingNamed(`h${marks.length}`), text: parseText(text) }),
  ],
  [/^> (.*)$/s, (_, [text = ""]) => ({ type: "quote", text: parseText(text) })],
  [/^---$/, () => ({ type: "divider" })],
  [/^\$\$$/, (lines) => ({ type: "equation", text: literalUntil(lines, "$$") })],
  [/^(`{3,})[^`]*$/, (lines, [fence = ""]) => ({ type: "code", text: literalUntil(lines, fence) })],
  [/^(\| .*)$/s, (lines, [header = ""]) => parsePipeTable(lines, header)],
  [
    /^!\[(.*)\]\((\S+)\)$/s,
    (_, [caption = "", url = ""]) => ({ type: "image", file: { url }, caption: parseText(caption) }),
  ],
  [
    ITEM,
    (lines, [marker = "", box, text = ""]) => {
      if (box && marker !== "-") throw unknownSyntax(`${marker} [${box}]`);
      const type = box ? "to_do" : marker === "-" ? "bulleted_list_item" : "numbered_list_item";
      const below = lines.takeIndented(marker.length + 1);
      below.skip("");
      return withChildren({ type, checked: box === "x", text: parseText(text) }, blocksUntil(below));
    },
  ],
];

/** Reads a block's own text and its children. Where the first line begins a block, there is no text of its own. */
function filled(lines: Lines, tag: Tag, block: Omit<TextBlock, "text">): TextBlock {
  const closing = `</${tag.name}>`;
  if (tag.isEmpty) return { ...block, text: [] };
  const hasText = lines.next !== closing && !beginsBlock(lines);
  const text = hasText ? parseText(lines.take()) : [];
  if (hasText && lines.next !== closing && !lines.skip("") && text.length > 0) throw unknownSyntax(lines.take());
  return withChildren({ ...block, text }, blocksUntil(lines, closing));
}

/**
 * A tag that a block does not need may be that of an empty block, with this text in its first child. Notion writes such
 * tags in lists all the same, so there the block is only marked.
 */
function checkTag(block: TextBlock, isInList: boolean): ShownBlock {
  if (takesTagForm(block)) return block;
  if (!isInList) throw new Unconfirmed(`a tag stands around a plain ${block.type}`);
  return { ...block, hasNeedlessTag: true };
}

function colored(lines: Lines, tag: Tag, type: TextBlock["type"]): TextBlock {
  return filled(lines, tag, { type, color: colorNamed(attributesOf(tag, "color").color) });
}

function list(lines: Lines, tag: Tag, type: ItemType): Block[] {
  attributesOf(tag, "type", "start");
  return lines.takeUntil(`</${tag.name}>`, () => checkTag(colored(lines, lines.takeTag("li"), type), true));
}

function toggle(lines: Lines, tag: Tag): TextBlock {
  const { heading, color } = attributesOf(tag, "heading", "color");
  const type = heading === undefined ? "toggle" : headingNamed(heading);
  return filled(lines, tag, { type, color: colorNamed(color), toggleable: type !== "toggle" });
}

function toDo(lines: Lines, tag: Tag): Block {
  const { checked, color } = attributesOf(tag, "checked", "color");
  return checkTag(filled(lines, tag, { type: "to_do", checked: isTrue(checked), color: colorNamed(color) }), true);
}

function columns(lines: Lines, tag: Tag): Block {
  attributesOf(tag);
  const children = lines.takeUntil("</columns>", (): Block => {
    const column = lines.takeTag("column");
    attributesOf(column, "ratio");
    return withChildren({ type: "column" }, column.isEmpty ? [] : blocksUntil(lines, "</column>"));
  });
  return { type: "column_list", children };
}

/** Its colour is not compared, in a listing either. */
function tableOfContents(_: Lines, tag: Tag): Block {
  attributesOf(tag, "color");
  return { type: "table_of_contents" };
}

type TagReader = (lines: Lines, tag: Tag) => Block | Block[];

function sourced(type: MediaType | "embed" | "bookmark"): TagReader {
  return (lines, tag) => {
    const [url = "", caption] = [attributesOf(tag, "source").source, parseText(lines.takeBodyOf(tag))];
    return type === "embed" || type === "bookmark" ? { type, url, caption } : { type, file: { url }, caption };
  };
}

const TAG_FORMS = new Map<string, TagReader>([
  ["p", (lines, tag) => checkTag(colored(lines, tag, "paragraph"), lines.isUnderItem)],
  ["quote", (lines, tag) => checkTag(colored(lines, tag, "quote"), lines.isUnderItem)],
  ...HEADINGS.map((type, index): [string, TagReader] => [`h${index + 1}`, (lines, tag) => colored(lines, tag, type)]),
  ["ul", (lines, tag) => list(lines, tag, "bulleted_list_item")],
  ["ol", (lines, tag) => list(lines, tag, "numbered_list_item")],
  ["todo", toDo],
  ["toggle", toggle],
  [
    "callout",
    (lines, tag) =>
      filled(lines, tag, { type: "callout", color: colorNamed(attributesOf(tag, "icon", "color").color) }),
  ],
  ["table", parseTableTag],
  ["columns", columns],
  ["table-of-contents", tableOfContents],
  ...(["image", "video", "audio", "pdf", "file", "embed", "bookmark"] as const).map((type): [string, TagReader] => [
    type,
    sourced(type),
  ]),
]);

function beginsBlock(lines: Lines): boolean {
  return TAG_FORMS.has(lines.nextTag?.name ?? "") || PLAIN_FORMS.some(([pattern]) => pattern.test(lines.next ?? ""));
}

function nextBlocks(lines: Lines): Block[] {
  const [tag, line] = [lines.nextTag, lines.take()];
  const readTag = TAG_FORMS.get(tag?.name ?? "");
  if (tag && readTag) return [readTag(lines, tag)].flat();
  for (const [pattern, read] of PLAIN_FORMS) {
    const match = pattern.exec(line);
    if (match) return [read(lines, match.slice(1))];
  }
  // A paragraph that is empty, or begins with a space, would have a tag.
  if (/^( |\t|$)/.test(line)) throw unknownSyntax(line);
  return [{ type: "paragraph", text: parseText(line) }];
}

/** Reads blocks up to and with the closing line, or without one to the end. */
function blocksUntil(lines: Lines, closing?: string): Block[] {
  const blocks: Block[] = [];
  while (lines.next !== closing) {
    // Only in a list do blocks follow each other without a blank line.
    const isItem = ITEM.test(lines.next ?? "") || /^(ul|ol|todo)$/.test(lines.nextTag?.name ?? "");
    const followsItem = isItemType(blocks.at(-1)?.type);
    const mayFollowAtOnce = (isItem && followsItem) || (lines.isUnderItem && beginsBlock(lines));
    if (blocks.length > 0 && !mayFollowAtOnce) lines.expect("");
    blocks.push(...nextBlocks(lines));
  }
  if (closing) lines.expect(closing);
  return blocks;
}

/** Returns the blocks of a page, as far as its Markdown shows them. A file is named by its address. */
export function parseMarkdown(markdown: string): ShownBlock[] {
  return blocksUntil(new Lines(markdown === "" ? [] : markdown.replace(/\n$/, "").split("\n")));
}
