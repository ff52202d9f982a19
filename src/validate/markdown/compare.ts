import { ownKey } from "../../core/blocks/likeness.ts";
import type { Block } from "../../core/blocks/model.ts";
import { canonicalText } from "../../core/blocks/signature.ts";
import { ownText, shownUrl, spansOf } from "../../core/blocks/tree.ts";
import type { ShownBlock } from "./parse-blocks.ts";
import { Unconfirmed } from "./syntax.ts";

/** A file of the page should have this content at this address. */
export interface ShownFile {
  url: string;
  hash: string;
}

function hashOf(block: Block): string | undefined {
  return "file" in block && "hash" in block.file ? block.file.hash : undefined;
}

function equationsIn(block: Block): string {
  return JSON.stringify(spansOf(block).map((spans) => spans.flatMap(({ inline, text }) => (inline ? text : []))));
}

function agrees(expected: Block, shown: Block): boolean {
  if (expected.type === "code")
    return shown.type === "code" && canonicalText(ownText(shown)) === canonicalText(ownText(expected));
  // The Markdown has no file's name, and the bytes are compared later.
  const filledIn =
    "file" in expected && "file" in shown
      ? { ...shown, name: expected.name, file: hashOf(expected) ? expected.file : shown.file }
      : shown;
  return ownKey(filledIn) === ownKey(expected) && equationsIn(shown) === equationsIn(expected);
}

/** What the Markdown of a page leaves open, though it agrees. */
export interface Unproven {
  files: ShownFile[];
  /** A person could have moved the text of these expected blocks into a first child. */
  doubtful: Set<Block>;
}

/** Throws unless the blocks of a page's Markdown are those expected. */
export function compareShown(
  expected: readonly Block[],
  shown: readonly ShownBlock[],
  unproven: Unproven = { files: [], doubtful: new Set() },
): Unproven {
  for (const [index, block] of expected.entries()) {
    const other = shown[index];
    if (!other || !agrees(block, other)) throw new Unconfirmed(`a block of type ${block.type} reads differently`);
    const hash = hashOf(block);
    if (hash) unproven.files.push({ hash, url: shownUrl(other) ?? "" });
    if (other.hasNeedlessTag) unproven.doubtful.add(block);
    compareShown(block.children ?? [], other.children ?? [], unproven);
  }
  if (shown.length > expected.length) throw new Unconfirmed("it has more blocks than the card");
  return unproven;
}
