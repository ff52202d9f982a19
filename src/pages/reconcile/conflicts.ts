import type { Block, Span } from "../../core/blocks/model.ts";
import { showValue, type Value } from "../../core/blocks/properties.ts";
import { flatten, spansOf, withChildren } from "../../core/blocks/tree.ts";
import type { ItemFailure } from "../../core/errors.ts";
import type { ConflictVersions } from "../../core/model/conflict.ts";
import { type Cause, FindingFailure } from "../../core/model/findings.ts";
import type { Item } from "../../core/model/items.ts";
import { plural, quote, shorten } from "../../core/text/text.ts";
import { markedRefs } from "../../plan/header.ts";
import type { State } from "../../state/index.ts";
import type { Clash } from "./merge.ts";
import type { TracedValue } from "./merge-values.ts";
import { flattenSlots, isPeoples, type Slot } from "./trace.ts";
import { listWork, nameOfBlock, noteReported, type Work } from "./work.ts";

/** The report shows this many characters of a version, and this many blocks of a page. */
const LONGEST_VERSION = 4000;
const MOST_VERSIONS = 50;

function versionOf(block: Block | undefined, whole: boolean): string | null {
  if (!block) return null;
  const shown = whole ? block : withChildren(block, []);
  const linked = (spans: Span[]): string =>
    spans.map(({ text, url }) => (url && url !== text ? `${text} (${url})` : text)).join("");
  const lines = flatten([shown]).map((each) => spansOf(each).map(linked).join(" | "));
  return shorten(lines.filter(Boolean).join("\n") || `(${nameOfBlock(shown)})`, LONGEST_VERSION);
}

/** Tells whether a person replaced the grey line's text, and with it the link to the original. */
export function isOverwrittenHeader({ change, written, actual }: Slot): boolean {
  return change === "edited" && !!written && !!actual && !!markedRefs([written]) && !markedRefs([actual.block]);
}

export interface Dispute {
  blocks: Clash[];
  values: TracedValue[];
  /** These comments and databases are on blocks that Guru's change removes. */
  inTheWay: Work[];
  /** The work that `--force` would give up, in the conflicts and elsewhere on the page. */
  work: Work[];
}

function versionsOf({ blocks, values }: Dispute): ConflictVersions[] {
  const ofBlocks = blocks.map(({ slot: { written, actual, unknown, change }, block }) => {
    const whole = !block || !actual || change !== "edited" || block.type === "table";
    return {
      lastWritten: unknown ? "(not known)" : versionOf(written, whole),
      guru: versionOf(block, whole),
      notion: versionOf(actual?.block, whole),
    };
  });
  const ofValues = values.map(({ id, written, expected, actual }) => {
    const show = (value: Value): string =>
      `${id === "title" ? "Title" : actual.name}: ${value.type === "people" || value.type === "relation" ? showValue(value) : shorten([value.value ?? ""].flat().join(", "), LONGEST_VERSION)}`;
    return { lastWritten: written ? show(written) : "(not known)", guru: show(expected), notion: show(actual) };
  });
  return [...ofValues, ...ofBlocks];
}

/** Returns what is in dispute, and how a person can end that by hand. */
function describeDispute({ blocks, values, inTheWay }: Dispute, [first, ...more]: readonly ConflictVersions[]): string {
  const show = (version: string | null | undefined): string => (version ? quote(version) : "nothing");
  const unwritten = "so nothing was written to its page";
  if (values.length === 0 && blocks.every(({ slot }) => isOverwrittenHeader(slot)))
    return `The card has changed, and somebody typed ${show(first?.notion)} over the grey line that ties the page to it, ${unwritten}. Undo that in Notion.`;
  const isUnedited = values.length === 0 && !flattenSlots(blocks.map(({ slot }) => slot)).some(isPeoples);
  if (isUnedited && inTheWay.length === 0)
    return `Guru has removed or replaced ${show(first?.lastWritten)}, under which people have added something, ${unwritten}. Move that in Notion.`;
  if (isUnedited)
    return `A block that Guru has removed or replaced carries ${listWork(inTheWay)}, ${unwritten}. Take that off it.`;
  const others = more.length > 0 ? ` The report shows ${plural(more.length, "more such place")}.` : "";
  const three = `It was ${show(first?.lastWritten)}; Guru has ${show(first?.guru)}, and Notion ${show(first?.notion)}.`;
  return `Guru and Notion have both changed the same place, ${unwritten}. ${three}${others} Make the same edit in Guru.`;
}

/** `work` is what `--force` would give up. */
export function conflict(message: string, work: readonly Work[] = [], cause?: Cause): ItemFailure {
  return new FindingFailure("conflict", message, { cause, detail: work.length > 0 ? listWork(work) : undefined });
}

/** Records a conflict for the report, and returns the problem that tells the user of all the work at stake. */
export function reportConflict(state: State, item: Item, dispute: Dispute): ItemFailure {
  const versions = versionsOf(dispute);
  state.facts.set(item.id, "conflicts", versions.slice(0, MOST_VERSIONS));
  noteReported(state, item.id, dispute.work);

  return conflict(describeDispute(dispute, versions), dispute.work);
}

/** Returns the problem for work that a bare `--force` has met and left alone, and notes that it is reported now. */
export function reportUnreported(state: State, item: Item, work: readonly Work[]): ItemFailure {
  noteReported(state, item.id, work);
  return conflict("--force left alone what had not been reported.", work);
}
