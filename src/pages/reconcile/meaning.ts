// People's work can stand untouched and still come to say something else, since it takes its sense from its place.
//
//   A person has                         Guru then                       And the work would
//   written "Safe" under "Restart"       makes "Wipe backups" of that    call the wiping safe
//   added the row "Ann | Bob"            swaps the columns From and To   have Ann and Bob change places
//   edited the "No" under "EU"           removes EU, and keeps US's "No" speak of the US
//   added a note in the section "EU"     removes that section            belong to the section above
//
// This file tells such cases from plain rewording, and `merge.ts` makes conflicts of them.

import type { Pair } from "../../core/blocks/align.ts";
import { ownKey, treeKey, vocabularyIn } from "../../core/blocks/likeness.ts";
import type { Block } from "../../core/blocks/model.ts";
import { flatten, ownText, plainText, spansOf } from "../../core/blocks/tree.ts";
import { tally } from "../../core/group.ts";
import { hashesIn } from "./page-files.ts";
import type { Slot } from "./trace.ts";

/** A step pairs a place on the page with the block that Guru has for it now. */
export type Step = Pair<Slot, Block>;

/** Tells whether half the words of two texts are the same, or one has all those of the other. */
function isRewording(before: string, after: string): boolean {
  const [old, now] = [vocabularyIn(before), vocabularyIn(after)];
  const shared = [...old].filter((word) => now.has(word)).length;
  return 4 * shared >= old.size + now.size || (shared > 0 && shared === Math.min(old.size, now.size));
}

function columnsOf({ children = [] }: Block): string[][] {
  const rows = children.map((row) => spansOf(row).map(plainText));
  return (rows[0] ?? []).map((_, index) => rows.map((cells) => cells[index] ?? ""));
}

/** Tells whether each column of a table still has its own heading or cells, and not those of another. */
function keepsItsColumns(before: Block, after: Block): boolean {
  const now = columnsOf(after).map((cells) => ({ heading: cells[0] ?? "", cells: new Set(cells.filter(Boolean)) }));
  return columnsOf(before).every(([heading = "", ...below], index) => {
    const isHeadedSo = now.map((column) => heading !== "" && column.heading === heading);
    if (isHeadedSo.includes(true)) return isHeadedSo[index];
    const shared = now.map(({ cells }) => [heading, ...below].filter((cell) => cells.has(cell)).length);
    const most = Math.max(...shared);
    return most > 0 ? shared[index] === most : isRewording(heading, now[index]?.heading ?? "");
  });
}

function wholeText(block: Block): string {
  return [...flatten([block]).map(ownText), ...hashesIn([block])].join(" ");
}

/** Tells whether Guru's block is about the same as the one that was written in its place. */
function isAboutTheSame(before: Block, after: Block): boolean {
  if (before.type === "table") return keepsItsColumns(before, after);
  // A column or a box without a text of its own is about what it holds.
  const textOf = ownText(before) === "" ? wholeText : ownText;
  return isRewording(textOf(before), textOf(after));
}

/** Tells equal blocks in a list of siblings apart, by the blocks around them that stand only once. */
class Siblings {
  readonly keys: string[];
  readonly counts: Map<string, number>;
  /** Each block has here the nearest single one above it, and which of how many equal ones below that it is. */
  readonly places: string[];

  constructor(blocks: readonly Block[]) {
    this.keys = blocks.map((block) => (ownText(block) === "" ? treeKey(block) : ownKey(block)));
    this.counts = tally(this.keys);
    const seen = new Map<string, number>();
    let above = "";
    const ranked = this.keys.map((key) => {
      const run = `${above} ${key}`;
      seen.set(run, (seen.get(run) ?? 0) + 1);
      if (this.counts.get(key) === 1) above = key;
      return { run, rank: seen.get(run) };
    });
    this.places = ranked.map(({ run, rank }) => `${run} ${rank} of ${seen.get(run)}`);
  }

  /** Returns the blocks above one that are equal to it, or that stand once in both lists, in a fixed order. */
  above(index: number, other: Siblings): string {
    const tellsThePlace = (key: string): boolean =>
      key === this.keys[index] || (this.counts.get(key) === 1 && other.counts.get(key) === 1);
    return this.keys.slice(0, index).filter(tellsThePlace).sort().join();
  }
}

/**
 * Returns the steps whose block in Guru may stand for something else than the one that was written: it has unrelated
 * text, or is one of several equal ones and perhaps not the same of them.
 */
export function stepsInDoubt(steps: readonly Step[]): Set<Step> {
  const before = new Siblings(steps.flatMap(([slot]) => slot?.written ?? []));
  const after = new Siblings(steps.flatMap(([, block]) => block ?? []));
  const isAnotherOfItsKind = (old: number, now: number): boolean => {
    const key = before.keys[old] ?? "";
    const [was, is] = [before.counts.get(key), after.counts.get(key)];
    if (key !== after.keys[now] || (was === 1 && is === 1) || before.places[old] === after.places[now]) return false;
    return was !== is || before.above(old, after) !== after.above(now, before);
  };
  let [old, now] = [-1, -1];
  return new Set(
    steps.filter(([slot, block]) => {
      if (slot?.written) old++;
      if (block) now++;
      if (!slot?.written || !block) return false;
      return (
        isAnotherOfItsKind(old, now) ||
        (treeKey(slot.written) !== treeKey(block) && !isAboutTheSame(slot.written, block))
      );
    }),
  );
}

function isHeading(block: Block | undefined): boolean {
  return !!block?.type.startsWith("heading");
}

function isAddition([slot]: Step): boolean {
  return slot?.change === "added";
}

/** Returns the steps of the headings whose section Guru has taken away from above a block that a person added to it. */
export function sectionsLeavingNotes(steps: readonly Step[], inDoubt: ReadonlySet<Step>): Set<Step> {
  const leaving = new Set<Step>();
  let gone: Step | undefined;
  for (const step of steps) {
    const [slot, block] = step;
    if (!slot?.actual) continue;
    if (isAddition(step) && gone && !isHeading(slot.actual.block)) leaving.add(gone);
    else if (isAddition(step) || (block && !inDoubt.has(step))) gone = undefined;
    else if (isHeading(slot.written)) gone = step;
  }
  return leaving;
}

/** Returns the steps with each new section after the blocks that people added there, which belong to the one above. */
export function withNotesInTheirSections(steps: readonly Step[]): Step[] {
  const sorted: Step[] = [];
  let section: Step[] = [];
  for (const step of steps) {
    const [slot, block] = step;
    if (!slot && (section.length > 0 || isHeading(block))) section.push(step);
    else if (isAddition(step) && !block) sorted.push(step);
    else {
      for (const each of [...section, step]) sorted.push(each);
      section = [];
    }
  }
  return [...sorted, ...section];
}
