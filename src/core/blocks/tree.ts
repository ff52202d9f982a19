import type { Block, Span, TextBlock } from "./model.ts";

export function flatten(blocks: readonly Block[], into: Block[] = []): Block[] {
  for (const block of blocks) {
    into.push(block);
    if (block.children) flatten(block.children, into);
  }
  return into;
}

export function withChildren<T extends Block>(block: T, children: Block[]): T {
  const own = children.length > 0 ? children : undefined;
  // A spread that gains a key takes several times as long.
  return Object.assign({}, block, { children: own });
}

/** Returns the block's own lists of spans: its text, its caption, or one list for each cell. */
export function spansOf(block: Block): Span[][] {
  if ("text" in block) return [block.text];
  if ("cells" in block) return block.cells;
  return "caption" in block ? [block.caption] : [];
}

export function mapSpans(block: Block, change: (spans: Span[]) => Span[]): Block {
  if ("text" in block) return { ...block, text: change(block.text) };
  if ("cells" in block) return { ...block, cells: block.cells.map(change) };
  return "caption" in block ? { ...block, caption: change(block.caption) } : block;
}

export function plainText(spans: readonly Span[]): string {
  let text = "";
  for (const span of spans) text += span.text;
  return text;
}

export function ownText(block: Block): string {
  return spansOf(block).map(plainText).join(" ");
}

export function paragraph(text: Span[]): TextBlock {
  return { type: "paragraph", text };
}

/** Returns a callout that stands in for something that could not arrive. */
export function note(message: string, originalUrl?: string): TextBlock {
  const link = originalUrl ? [{ text: " " }, { text: "See the original", url: originalUrl }] : [];
  return { type: "callout", icon: "⚠️", color: "yellow_background", text: [{ text: message }, ...link] };
}

/** Returns the address that a block embeds, bookmarks or shows the file of. */
export function shownUrl(block: Block): string | undefined {
  return "url" in block ? block.url : "file" in block && "url" in block.file ? block.file.url : undefined;
}

/** Returns the block with a plain link in place of each mention in its own text. */
export function withoutMentions(block: Block): Block {
  return mapSpans(block, (spans) => spans.map(({ mention: _, ...span }) => span));
}

export function hasMentions(blocks: readonly Block[]): boolean {
  return flatten(blocks).some((block) =>
    spansOf(block)
      .flat()
      .some(({ mention }) => mention),
  );
}

/** Returns the headings that Notion's table of contents lists, which are those that are not folded away. */
export function listedHeadings(blocks: readonly Block[]): Block[] {
  return blocks.flatMap((block) =>
    block.type.startsWith("heading") ? block : block.type === "toggle" ? [] : listedHeadings(block.children ?? []),
  );
}
