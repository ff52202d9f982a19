import { fitBlocks } from "../core/blocks/fit.ts";
import { unfold } from "../core/blocks/layouts.ts";
import { mentionedPage } from "../core/blocks/links.ts";
import type { Block, Span } from "../core/blocks/model.ts";
import type { Properties } from "../core/blocks/properties.ts";
import { mapSpans, note, shownUrl, spansOf, withChildren } from "../core/blocks/tree.ts";
import { condense, type Finding } from "../core/model/findings.ts";
import { leadsIntoGuru } from "../core/model/guru-urls.ts";
import type { Item } from "../core/model/items.ts";
import { textLost } from "../core/model/text-lost.ts";
import type { State } from "../state/index.ts";
import { becomesMention, hasAdditions, hasHadTitle } from "./additions.ts";
import { contentOf } from "./cleanup.ts";
import { asDecided } from "./decided.ts";
import { isHandedOver } from "./handover.ts";
import { headerOf, originalUrl } from "./header.ts";
import { guruLinkWarning, resolveLink } from "./links.ts";
import { type NamedFile, type Resolving, resolveAttachment } from "./media.ts";
import { choosePlain } from "./plain-layouts.ts";
import { withSubstitutes, withSubstituteValues } from "./refused-content.ts";
import { rowProperties } from "./row-properties.ts";
import { type IsTitle, unsentWords } from "./sent-words.ts";

/** What an item's page should hold, given what has landed so far. Loading, relinking and validation all aim at it. */
export interface ExpectedPage {
  item: Item;
  properties: Properties;
  body: Block[];
  files: NamedFile[];
  findings: Finding[];
  /** Some changes of the card are left out, for a later run to bring. */
  isPartial?: boolean;
  /** The page as it would be if Notion had refused nothing. */
  original: { properties: Properties; body: Block[]; findings: Finding[] };
}

function checkWords(source: Block, sent: readonly Block[], { state, lostWords }: Resolving): void {
  const isTitle: IsTitle = (mention) =>
    hasHadTitle(state, state.pages.itemOf(mentionedPage(mention) ?? ""), mention.text);
  for (const word of unsentWords(source, sent, isTitle)) lostWords.push(word);
}

function resolveBlocks(blocks: readonly Block[], context: Resolving): Block[] {
  const { state, item, findings, additions } = context;
  return blocks.flatMap((source) => {
    if (source.type === "table_of_contents" && !additions) return [];
    const resolve = (span: Span, index: number, spans: readonly Span[]): Span => {
      const link = resolveLink(state, item, span, findings);
      const mayMention = additions && source.type !== "code" && link.url !== span.url;
      return mayMention && becomesMention(state, item, span, [spans[index - 1], spans[index + 1]])
        ? { ...link, mention: true }
        : link;
    };
    const block = mapSpans(source, (spans) => spans.map(resolve));
    const shown = shownUrl(block);
    if (shown && leadsIntoGuru(shown)) findings.push(guruLinkWarning(shown, "The embedded link"));
    if (block.type === "attachment") {
      const sent = fitBlocks([{ ...resolveAttachment(block, context), anchors: block.anchors }], () => {});
      checkWords(source, sent, context);
      return sent;
    }
    if (spansOf(block).some((spans) => spans.some(({ mention }) => mention)))
      checkWords(source, [withChildren(block, [])], context);
    return block.children ? withChildren(block, resolveBlocks(block.children, context)) : block;
  });
}

/** Puts in what Notion took for the blocks and values that it refused. */
export function withRefusals(state: State, page: ExpectedPage): ExpectedPage {
  const { item, original } = page;
  const refusals = state.pages.refusals(item.id);
  const findings = [...original.findings];
  const body = withSubstitutes(original.body, refusals, item, findings);
  const properties = withSubstituteValues(original.properties, refusals, findings);
  return { ...page, properties, body, findings: condense(findings) };
}

/** Returns the page that an item's card makes. To resolve only a part of its content, give that as `blocks`. */
export function pageFromCard(state: State, itemId: string, blocks = contentOf(state, itemId)): ExpectedPage {
  const item = asDecided(state, state.items.require(itemId));
  const context: Resolving = {
    state,
    item,
    findings: [],
    files: [],
    lostWords: [],
    additions: hasAdditions(state, item),
  };
  const shown = unfold(blocks, choosePlain(state.pages.refusals(itemId), context.findings));
  const row = state.rows.get(itemId);
  // A row has no header line, since its properties hold the same facts.
  const body = [...(row ? [] : fitBlocks([headerOf(item)], () => {})), ...resolveBlocks(shown, context)];
  if (context.lostWords.length > 0) {
    const { finding, closingNote } = textLost(context.lostWords);
    context.findings.push(finding);
    body.push(...fitBlocks([note(closingNote, originalUrl(item))], () => {}));
  }
  const values = row ? rowProperties(state, item, row, context.findings) : {};
  const properties: Properties = { title: { type: "title", value: item.title }, ...values };
  const original = { properties, body, findings: context.findings };
  return withRefusals(state, { item, files: context.files, ...original, original });
}

/** Returns what an item's page should hold. After a hand-over that is what it was last given, whatever its card says. */
export function expectedPage(state: State, itemId: string, blocks?: Block[]): ExpectedPage {
  const page = pageFromCard(state, itemId, blocks);
  const record = isHandedOver(state, itemId) && state.pages.live(itemId);
  if (!record) return page;
  const frozen = { properties: record.properties, body: state.pages.body(itemId), findings: [] };
  return { ...page, ...frozen, original: frozen, isPartial: true };
}
