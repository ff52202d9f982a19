import type { Block, Span } from "../core/blocks/model.ts";
import { type Plain, type Properties, type Value, valueSignature } from "../core/blocks/properties.ts";
import { signature } from "../core/blocks/signature.ts";
import {
  mapSpans,
  note,
  ownText,
  paragraph,
  shownUrl,
  spansOf,
  withChildren,
  withoutMentions,
} from "../core/blocks/tree.ts";
import { digest } from "../core/digest.ts";
import { type Finding, problem, warning } from "../core/model/findings.ts";
import type { Item } from "../core/model/items.ts";
import { quote } from "../core/text/text.ts";
import type { Refusal } from "../state/index.ts";
import { headerOf, markerOf, originalUrl } from "./header.ts";

const UNLINKED = "unlinked ";
const NO_MENTIONS = "no mentions";
const MOST_LINKS_TRIED = 10;

export function fingerprint(block: Block): string {
  return digest(signature(block));
}

function unlink(spans: Span[], isBad: (url: string) => boolean): Span[] {
  return spans.map((span, index) => {
    const { url, ...plain } = span;
    if (!url || !isBad(url)) return span;
    return spans[index + 1]?.url === url || span.text === url ? plain : { ...plain, text: `${span.text} (${url})` };
  });
}

function plainSubstitute(block: Block): Block {
  if (block.type === "equation") return { ...block, type: "code", language: "latex" };
  if (block.type === "table_of_contents") return paragraph([]);
  const address = shownUrl(block);
  if (address && "caption" in block)
    return paragraph([
      { text: address, url: address },
      ...(block.caption.length > 0 ? [{ text: ` ${ownText(block)}` }] : []),
    ]);
  const plain = mapSpans(block, (spans) => {
    const text = unlink(spans, () => true)
      .map((span) => span.text)
      .join("");
    return text ? [{ text }] : [];
  });
  if ("file" in plain) return { ...plain, type: "file", name: plain.name ?? "File" };
  return "text" in plain ? { ...plain, icon: undefined, language: plain.language && "plain text" } : plain;
}

/**
 * Returns the note that replaces a refused block. A text block keeps its type, so that its children have their place
 * and an update can put the note in.
 */
function noteSubstitute(block: Block, item: Item): Block {
  if (signature(block) === signature(headerOf(item))) return paragraph([markerOf(item)]);
  const callout = note(
    `Notion refused a ${block.type === "table_row" ? "table row" : "block"} that stood here.`,
    originalUrl(item),
  );
  const text = [{ text: "⚠️ " }, ...callout.text];
  if (block.type === "table_row") return { ...block, cells: block.cells.map((_, index) => (index === 0 ? text : [])) };
  if ("text" in block && block.type !== "equation") return { ...block, text, language: block.language && "plain text" };
  return { ...callout, anchors: block.anchors };
}

/** Returns what to send for a block that Notion refuses, from the form that loses least to the note. */
export function substitutesToTry(block: Block, reason: string): string[] {
  const urls = new Set(spansOf(block).flatMap((spans) => spans.flatMap((span) => span.url ?? [])));
  const unlinked = /url|link/i.test(reason) && urls.size > 1 ? [...urls].slice(0, MOST_LINKS_TRIED) : [];
  return [NO_MENTIONS, ...unlinked.map((url) => UNLINKED + url), "plain", "note"];
}

export function inPlaceOf(block: Block, substitute: string, item: Item): Block {
  if (substitute === NO_MENTIONS) return withoutMentions(block);
  if (substitute.startsWith(UNLINKED))
    return mapSpans(block, (spans) => unlink(spans, (url) => UNLINKED + url === substitute));
  return substitute === "plain" ? plainSubstitute(block) : noteSubstitute(block, item);
}

function refusalFinding(block: Block, { block: key, substitute, reason }: Refusal): Finding {
  const which = `the ${block.type.replaceAll("_", " ")} ${quote(ownText(block))} (${reason})`;
  if (substitute !== "note")
    return warning("block-simplified", `Notion refused ${which}, and took it in a plainer form.`);
  return problem(
    "block-refused",
    `Notion refused ${which}. A note stands in its place: copy it over by hand, or change it in Guru.`,
    { key },
  );
}

/** Returns the tree with each block that Notion refused replaced by the form that Notion took. */
export function withSubstitutes(
  blocks: Block[],
  refusals: readonly Refusal[],
  item: Item,
  findings: Finding[],
): Block[] {
  if (refusals.length === 0) return blocks;
  return blocks.map((block) => {
    const refusal = refusals.find((each) => each.block === fingerprint(block));
    if (refusal) findings.push(refusalFinding(block, refusal));
    const own = refusal ? inPlaceOf(block, refusal.substitute, item) : block;
    return block.children ? withChildren(own, withSubstitutes(block.children, refusals, item, findings)) : own;
  });
}

export function valueKey(id: string, value: Value): string {
  return digest([id, valueSignature(value)]);
}

export function emptyValue(type: Value["type"]): Plain {
  if (type === "title") return { type, value: "Untitled" };
  if (type === "rich_text") return { type, value: "" };
  if (type === "multi_select" || type === "people" || type === "relation") return { type, value: [] };
  return type === "checkbox" ? { type, value: false } : { type, value: null };
}

export function valueInPlaceOf({ type, name }: Value): Value {
  return { ...emptyValue(type), name };
}

export function withSubstituteValues(
  properties: Properties,
  refusals: readonly Refusal[],
  findings: Finding[],
): Properties {
  if (refusals.length === 0) return properties;
  const entries = Object.entries(properties).map(([id, value]) => {
    const refusal = refusals.find(({ block }) => block === valueKey(id, value));
    if (!refusal) return [id, value];
    const what = id === "title" ? "the title" : `${quote(String(value.value))} for the property "${value.name}"`;
    findings.push(
      problem(
        id === "title" ? "title-refused" : "value-refused",
        `Notion refused ${what} (${refusal.reason}). Change it in Guru, or set it by hand.`,
        { key: refusal.block },
      ),
    );
    return [id, valueInPlaceOf(value)];
  });
  return Object.fromEntries(entries);
}
