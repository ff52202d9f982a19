import type { HTMLElement } from "node-html-parser";
import { fitBlocks } from "../../core/blocks/fit.ts";
import { unfold } from "../../core/blocks/layouts.ts";
import type { Block, Format } from "../../core/blocks/model.ts";
import { flatten, note } from "../../core/blocks/tree.ts";
import { ItemFailure, messageOf } from "../../core/errors.ts";
import type { WarningKind } from "../../core/kinds.ts";
import { CARD_LIMITS } from "../../core/model/card-size.ts";
import { condense, type Finding, problem, warning } from "../../core/model/findings.ts";
import { textLost } from "../../core/model/text-lost.ts";
import { isBlank, printable, quote } from "../../core/text/text.ts";
import { tooDeep, tooLarge } from "./card-limits.ts";
import type { Collected } from "./context.ts";
import { type EmbeddedFile, EmbeddedFiles, SET_ASIDE } from "./data-urls.ts";
import { withoutEditorNames } from "./editor-names.ts";
import { detectFormat, MARKDOWN_ATTRIBUTE } from "./format.ts";
import { iconDrawer } from "./handlers/media.ts";
import { lackingWords, lostWords } from "./loss-check.ts";
import { keepNumbers, nestItems } from "./nest-lists.ts";
import { flow } from "./paragraphs.ts";
import { sourceWords } from "./source-words.ts";
import { lostFiles } from "./unshown-files.ts";
import { type VisibleTree, visibleTree } from "./visible-tree.ts";
import { convertNodes } from "./walk.ts";

export interface ConvertOptions {
  /** The format is detected if it is left out. */
  format?: Format;
  /** A note about something that is missing sends the reader to this address. */
  originalUrl?: string;
}

export interface Conversion {
  blocks: Block[];
  findings: Finding[];
  embedded: EmbeddedFile[];
}

/** `closingNote` says what is missing, for a note at the end of the page. */
type Checked = Conversion & { closingNote?: string };

function hiddenWarnings({ hidden }: VisibleTree): Finding[] {
  return hidden.flatMap((element) => {
    const hasFile = /<(img|video|audio|iframe)\b/i.test(element.outerHTML);
    const what = [
      !isBlank(element.text) && quote(printable(element.structuredText), 500),
      hasFile && "a picture or video",
    ].filter(Boolean);
    return what.length > 0
      ? [warning("hidden-text", `The card hides ${what.join(" and ")} from its readers, so that is left out.`)]
      : [];
  });
}

/** Each layout holds its content twice, so a card with very many elements has room for fewer within each other. */
function roomForLayouts({ elements }: VisibleTree): number {
  return Math.min(8, Math.floor(CARD_LIMITS.parts / elements) - 1);
}

/** A conversion, with the kind of each warning that one element has caused. */
type Placed = Conversion & { places: [HTMLElement, WarningKind][] };

export function convertTree(tree: VisibleTree, embedded: EmbeddedFiles, knownAnchors?: Set<string>): Placed {
  const findings = [...hiddenWarnings(tree), ...tree.doubts.map(({ kind, message }) => warning(kind, message))];
  const places = tree.doubts.flatMap(({ element, kind }): Placed["places"] => (element ? [[element, kind]] : []));
  const card: Collected = {
    warn(kind, message) {
      findings.push(warning(kind, message));
      if (card.element) places.push([card.element, kind]);
    },
    leaveOut: ({ text }) => void tree.replaced.push(text),
    element: undefined,
    waitingAnchors: [],
    knownAnchors,
    linksToSelf: false,
    slugs: new Map(),
    icons: new Map(),
    embed: (url) => embedded.add(url),
    restore: (text) => embedded.restore(text),
  };
  const pieces = convertNodes(tree.root.childNodes, {
    card,
    style: {},
    keeps: undefined,
    between: undefined,
    layoutsLeft: roomForLayouts(tree),
    convert: convertNodes,
  });
  const blocks = fitBlocks([...keepNumbers(nestItems(flow(pieces)), card), ...iconDrawer(card)], card.warn);
  if (card.linksToSelf && !knownAnchors) {
    // Whether `#steps` is a link or a dead address is known only when the whole card has been read.
    return convertTree(tree, embedded, new Set(flatten(blocks).flatMap((block) => block.anchors ?? [])));
  }
  for (const file of lostFiles(tree.root, blocks, card.embed)) {
    card.warn("file-at-end", "Notion has no place for a background, poster or the like. It is at the end of the page.");
    blocks.push(file);
  }
  return { blocks, findings: condense(findings), embedded: [...embedded.files.values()], places };
}

/** Holds both forms of the blocks against the source, and against the bodies that Guru has rendered of its Markdown. */
function checkWords(markup: string, format: Format, tree: VisibleTree, blocks: readonly Block[]): string[] {
  const declared = { hidden: [...tree.hidden.map(({ text }) => text), ...tree.respelled], replaced: tree.replaced };
  const hasLayouts = flatten(blocks).some(({ type }) => type === "layout");
  const losses = (markup.includes(MARKDOWN_ATTRIBUTE) ? [false, true] : [false]).flatMap((rendered) => {
    const words = sourceWords(markup, format, { ...declared, rendered });
    for (const each of markup.includes(SET_ASIDE) ? words : [])
      each.text = each.text.replace(/\S+/g, (word) => (word.includes(SET_ASIDE) ? "" : word));
    return [
      lostWords(words, hasLayouts ? unfold(blocks, () => true) : blocks),
      hasLayouts ? lackingWords(words, blocks) : [],
    ];
  });
  return losses.find((lost) => lost.length > 0) ?? [];
}

function convertChecked(source: string, given: Format | undefined): Checked {
  if (source.length > CARD_LIMITS.total) throw tooLarge();
  const embedded = new EmbeddedFiles();
  const written = embedded.setAside(source);
  if (written.length > CARD_LIMITS.markup) throw tooLarge();
  const format = given ?? detectFormat(written);
  const markup = format === "html" ? withoutEditorNames(written) : written;
  const tree = visibleTree(markup, format);
  const { places: _, ...conversion } = convertTree(tree, embedded);
  const lost = checkWords(markup, format, tree, conversion.blocks);
  if (lost.length === 0) return conversion;
  const { finding, closingNote } = textLost(lost);
  return { ...conversion, findings: [...conversion.findings, finding], closingNote };
}

function convertOrExplain(source: string, format: Format | undefined): Checked {
  try {
    return convertChecked(source, format);
  } catch (error) {
    const unforeseen = new ItemFailure("internal-error", `The converter failed on it: ${messageOf(error)}.`);
    const failure = error instanceof ItemFailure ? error : error instanceof RangeError ? tooDeep() : unforeseen;
    const closingNote = `The content of this card was not converted. ${failure.message}`;
    const findings = [problem(failure.kind, `${closingNote} Split or simplify it in Guru.`)];
    return { blocks: [], findings, embedded: [], closingNote };
  }
}

/** Converts a card, and leaves each layout with both its forms. A card that is refused gets a problem and a note. */
export function convertFolded(source: string, { format, originalUrl }: ConvertOptions): Conversion {
  const { closingNote, ...conversion } = convertOrExplain(source, format);
  const closing = closingNote ? fitBlocks([note(closingNote, originalUrl)], () => {}) : [];
  return { ...conversion, blocks: [...conversion.blocks, ...closing] };
}

/** Converts a card's HTML or Markdown to a tree of blocks, each of which fits a request. */
export function convertCard(source: string, options: ConvertOptions = {}): Conversion {
  const conversion = convertFolded(source, options);
  return { ...conversion, blocks: unfold(conversion.blocks) };
}
