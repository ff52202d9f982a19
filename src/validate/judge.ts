import { lookKey, urlsOf } from "../core/blocks/likeness.ts";
import type { Block } from "../core/blocks/model.ts";
import { looksAlike, sameValue } from "../core/blocks/properties.ts";
import { ownText } from "../core/blocks/tree.ts";
import type { Edit, Merge, Slot, TracedValue, Work } from "../pages/reconcile/index.ts";
import { flattenSlots, giveUp, mergeBlocks, workIn } from "../pages/reconcile/index.ts";

export interface Judgement<Difference> {
  differences: Difference[];
  /** This work of people's is among the differences. */
  work: Work[];
  /** The user has accepted some of the page with `--keep`. */
  hasKept: boolean;
  /** Some work is let pass for now, since the run that merged it has warned of it. */
  hasExcused: boolean;
  /** Each of these has a text as it was sent, and as Notion stores it, with the same look. */
  storedAs: [sent: string, stored: string][];
}

export interface Accepted {
  kept: ReadonlySet<string>;
  excused: ReadonlySet<string>;
}

function withAddresses(block: Block): string {
  return [ownText(block), ...new Set(urlsOf(block))].join(" ");
}

/** Returns the edits that would make the blocks equal the card, but for what is accepted. */
export function judgeBlocks(
  pageId: string,
  slots: readonly Slot[],
  body: readonly Block[],
  { kept, excused }: Accepted,
): Judgement<Edit> {
  const hasSameLook = ({ change, written, actual }: Slot): boolean =>
    change === "stored" && !!written && !!actual && lookKey(written) === lookKey(actual.block);
  const undo = (isAccepted: (slot: Slot, key: string) => boolean): Merge =>
    mergeBlocks(
      pageId,
      giveUp(slots, (slot, key) => !isAccepted(slot, key)),
      body,
      { cardChanged: true },
    );
  const lenient = undo((slot, key) => kept.has(key) || excused.has(key) || hasSameLook(slot));
  // What was accepted is not any more, once Guru has changed the same block again.
  const { edits } = lenient.conflicts.length > 0 ? undo(hasSameLook) : lenient;
  const all = flattenSlots(slots);
  return {
    differences: edits,
    work: edits.length > 0 ? workIn(all).filter(({ key }) => !kept.has(key)) : [],
    hasKept: all.some(({ key }) => key && kept.has(key)),
    hasExcused: all.some(({ key }) => key && excused.has(key)),
    storedAs: all.flatMap((slot): [string, string][] =>
      slot.written && slot.actual && hasSameLook(slot)
        ? [[withAddresses(slot.written), withAddresses(slot.actual.block)]]
        : [],
    ),
  };
}

export function judgeValues(values: readonly TracedValue[], { kept, excused }: Accepted): Judgement<TracedValue> {
  const unequal = values.filter(({ actual, expected }) => !sameValue(actual, expected));
  const isInStep = ({ written, expected }: TracedValue): boolean => !!written && sameValue(written, expected);
  const isIn = (keys: ReadonlySet<string>) => (value: TracedValue) => isInStep(value) && keys.has(value.work.key);
  const stored = unequal.filter(
    (value) => value.change === "stored" && isInStep(value) && looksAlike(value.actual, value.expected),
  );
  const differences = unequal.filter((value) => !stored.includes(value) && !isIn(kept)(value) && !isIn(excused)(value));
  return {
    differences,
    work: differences.map(({ work }) => work),
    hasKept: unequal.some(isIn(kept)),
    hasExcused: unequal.some(isIn(excused)),
    storedAs: stored.map(({ expected, actual }) => [String(expected.value), String(actual.value)]),
  };
}
