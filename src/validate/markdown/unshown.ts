// Two different blocks can have the same Markdown. This says which blocks those are, so that they are listed as well.

import { LIMITS } from "../../core/blocks/limits.ts";
import { type Block, isItemType, type Span, type TextBlock } from "../../core/blocks/model.ts";
import { plainText, spansOf } from "../../core/blocks/tree.ts";

/** Tells whether Notion writes a block as a tag, with its own text and its children inside. */
export function takesTagForm(block: TextBlock): boolean {
  const { type, color = "default", children, toggleable } = block;
  const text = plainText(block.text);
  const nestsByIndent = isItemType(type);
  if (type === "callout" || type === "toggle" || toggleable || color !== "default") return true;
  return text === "" || text !== text.trim() || (children !== undefined && !nestsByIndent);
}

/** Nothing is escaped inside code, so one span that holds `</code>` reads as two, and `<br />` as a line break. */
function hasDoubtfulCode(spans: readonly Span[]): boolean {
  const code = spans.filter((span) => span.code);
  return code.length > 1 || code.some(({ text }) => /[\n|]|<br/.test(text));
}

/** Tells whether a block always has to be listed. The Markdown of a code block has no caption, and no exact language. */
export function needsListing(block: Block): boolean {
  return block.type === "code" || spansOf(block).some(hasDoubtfulCode);
}

/** Were Notion to write formatting or signs in these ways after all, they would read as such text. */
const LOOKS_LIKE_SYNTAX = /(\*\*?|__|~~|`)\S.*?\1|&#?\w+;/s;

/**
 * Tells whether a person could change a block without changing its Markdown: by renaming a file, by formatting a mention
 * or an equation, or by moving the text of a tag into its first child.
 */
export function hasUnshownParts(block: Block): boolean {
  if (needsListing(block) || block.type === "file" || block.type === "equation") return true;
  const isDoubtful = (spans: readonly Span[]): boolean =>
    spans.some(({ mention, inline }) => mention || inline) || LOOKS_LIKE_SYNTAX.test(plainText(spans));
  if (spansOf(block).some(isDoubtful)) return true;
  return "text" in block && (block.text.length > 0 || block.children !== undefined) && takesTagForm(block);
}

/** Returns the requests that it takes to list those of the blocks that are chosen, and all that they stand under. */
export function listingCost(blocks: readonly Block[], isChosen: (block: Block) => boolean = () => true): number {
  const below = blocks.reduce((sum, { children = [] }) => sum + listingCost(children, isChosen), 0);
  return below > 0 || blocks.some(isChosen) ? below + Math.ceil(blocks.length / LIMITS.children) : 0;
}

/** A page that takes no more requests than this to list is never taken on trust. */
const CHEAP = 2;

/**
 * Returns the test of which blocks have to be listed beside a page's Markdown, or undefined if listing all of the page
 * costs no more than that. `isUntouched` says that nobody but this tool has edited the page.
 */
export function blocksToList(body: readonly Block[], isUntouched: boolean): ((block: Block) => boolean) | undefined {
  const whole = listingCost(body);
  const isChosen = isUntouched && whole > CHEAP ? needsListing : hasUnshownParts;
  const part = listingCost(body, isChosen);
  return part > 0 && whole <= 1 + part ? undefined : isChosen;
}

/** Returns the requests that it takes to read a page back that is as it was written. */
export function readBackCost(body: readonly Block[]): number {
  const isChosen = blocksToList(body, true);
  return isChosen ? 1 + listingCost(body, isChosen) : listingCost(body);
}
