// The second half of a merge holds what was last written against the card as it is now, slot by slot.
//
//   In Guru      In Notion                Result
//   unchanged    anything                 stays as it is
//   changed      as written               is updated, replaced or removed
//   changed      has the same change      stays as it is
//   new link     edited                   the link is mended inside the person's text
//   changed      edited or deleted        a conflict
//   removed      has a comment            a conflict
//   unrelated    has a comment or child   a conflict, as is all else that `meaning.ts` finds

import { align, type Pass } from "../../core/blocks/align.ts";
import { lookKey, lookOfTree, ownKey, similarity, treeKey } from "../../core/blocks/likeness.ts";
import type { Block } from "../../core/blocks/model.ts";
import { withChildren, withoutMentions } from "../../core/blocks/tree.ts";
import { withoutDates } from "../../plan/header.ts";
import { linkChanges, withLinkChanges, withoutCardLinks } from "../../plan/link-changes.ts";
import type { NotedBlock } from "../../state/index.ts";
import { type Edit, type Position, updatable } from "./edits.ts";
import { type Step, sectionsLeavingNotes, stepsInDoubt, withNotesInTheirSections } from "./meaning.ts";
import { needsResizing, pairColumns } from "./merge-columns.ts";
import type { NotionBlock } from "./read-page.ts";
import { distinctKey, flattenSlots, isPeoples, notesOf, type Slot, storedFingerprint } from "./trace.ts";

export interface MergeRules {
  /** The card, or what the user makes of it, has changed since it was written. If not, only its conversion has, and that makes no conflict. */
  cardChanged: boolean;
  /** A conflict ends with Notion's side. */
  keepsNotion?: boolean;
  /** These blocks must neither go nor come to stand for something else, since they carry a comment, page or database. */
  guarded?: ReadonlySet<string>;
}

/** A clash is a slot that cannot become what Guru has without a loss. `block` is missing where Guru removed it. */
export interface Clash {
  slot: Slot;
  block: Block | undefined;
}

export interface Merge {
  /** Removals come last, so that a page is never short of content. */
  edits: Edit[];
  /** These describe the page as the edits will leave it. */
  notes: NotedBlock[];
  conflicts: Clash[];
  /** These blocks stay, and may stand for something else afterwards. */
  repurposed: NotionBlock[];
  standing: Slot[];
  /** A change of Guru's was not applied, in favour of people's work. */
  heldBack: boolean;
  /** This many blocks would have to go and cannot, whether that is a conflict or is held back. */
  stuck: number;
}

/**
 * A verdict says what a step needs. `replace` removes the slot's block and inserts Guru's, as far as there is one of
 * each. A `clash in place` is over the block's own content alone, so that its children can still be merged.
 */
type Verdict = "same" | "links" | "update" | "replace" | "clash" | "clash in place";

const PASSES: Pass<Slot, Block>[] = [
  { left: ({ written }) => written && treeKey(written), right: treeKey },
  { left: ({ written }) => distinctKey(written), right: (block) => distinctKey(block) },
  // These two find the additions and edits that were made on both sides alike.
  { left: ({ written, actual }) => (!written && actual ? lookOfTree(actual.block) : undefined), right: lookOfTree },
  {
    left: ({ written, actual }) => written && distinctKey(actual?.block, lookKey),
    right: (block) => distinctKey(block, lookKey),
  },
];

const WORK_FIRST: Pass<Slot, Block> = {
  left: (slot) => (slot.written && flattenSlots([slot]).some(isPeoples) ? treeKey(slot.written) : undefined),
  right: treeKey,
};

function score({ written }: Slot, block: Block): number {
  if (!written) return 0;
  const alike = similarity(written, block);
  if (updatable(written) === updatable(block)) return 0.2 + 2 * alike;
  return written.type === block.type || alike >= 0.5 || written.lacksFile ? 0.05 + alike : 0;
}

function own(block: Block): Block {
  return withChildren(block, []);
}

/** Tells whether a person changed what children a block can have, as by adding a column to a table. */
function isReshaped(written: Block, actual: Block): boolean {
  return (written.type === "table" || written.type.startsWith("heading")) && updatable(written) !== updatable(actual);
}

function sameButForLinks(a: Block, b: Block): boolean {
  return treeKey(withoutCardLinks(withoutDates(a))) === treeKey(withoutCardLinks(withoutDates(b)));
}

function removalNote({ id, block, children }: NotionBlock): NotedBlock {
  return { id, block: own(block), due: "remove", children: children.map(removalNote) };
}

class Merging {
  readonly merge: Merge = {
    edits: [],
    notes: [],
    conflicts: [],
    repurposed: [],
    standing: [],
    heldBack: false,
    stuck: 0,
  };
  readonly #rules: MergeRules;
  readonly #passes: Pass<Slot, Block>[];

  constructor(rules: MergeRules, passes: Pass<Slot, Block>[]) {
    this.#rules = rules;
    this.#passes = passes;
  }

  #pair(slots: readonly Slot[], expected: readonly Block[]): Step[] {
    const there = slots.filter(({ actual }) => actual);
    const isAsExpected = ({ actual }: Slot, index: number): boolean =>
      actual !== undefined && expected[index] !== undefined && treeKey(actual.block) === treeKey(expected[index]);
    if (there.length === expected.length && there.every(isAsExpected))
      return there.map((slot, index): Step => (expected[index] ? [slot, expected[index]] : [slot, undefined]));
    return expected[0]?.type === "column"
      ? pairColumns(slots, expected)
      : withNotesInTheirSections(align(slots, expected, this.#passes, score));
  }

  #judge([slot, block]: Step): Verdict {
    if (!slot) return "replace";
    const { written, actual, change, unknown } = slot;
    if (!written) return "same";
    if (!actual)
      return !block || ((!unknown || block.type === "table_of_contents") && sameButForLinks(written, block))
        ? "same"
        : "clash";

    const isInTheWay = (each: Slot): boolean =>
      (isPeoples(each) && (block !== undefined || each.actual !== undefined)) ||
      !!this.#rules.guarded?.has(each.actual?.id ?? "");
    const replacing = (): Verdict => (flattenSlots([slot]).some(isInTheWay) ? "clash" : "replace");
    if (!block) return replacing();
    if (block.type === "column_list" && updatable(written) !== updatable(block))
      return treeKey(actual.block) === treeKey(block) ? "same" : replacing();
    if (needsResizing(written, actual.block, block)) return "update";
    const edited = change === "edited";
    if (ownKey(actual.block) === ownKey(block) || (edited && lookKey(actual.block) === lookKey(block))) return "same";
    if (edited && isReshaped(written, actual.block) && !sameButForLinks(written, block)) return "clash";
    if (ownKey(written) === ownKey(block)) return "same";
    if (edited && ownKey(withoutDates(written)) === ownKey(withoutDates(block)) && !unknown) return "same";
    // Guru has got the person's edit, and all that is left is to make a mention of a link in it.
    if (edited && lookKey(withoutMentions(actual.block)) === lookKey(withoutMentions(block))) return "update";
    const onlyLinks = linkChanges(written, block, this.#rules.cardChanged) !== undefined;
    if (edited)
      return onlyLinks && !unknown ? "links" : updatable(written) === updatable(block) ? "clash in place" : "clash";
    if (updatable(actual.block) === updatable(block)) return "update";
    return onlyLinks ? "links" : replacing();
  }

  /** Makes a clash of each step that would leave people's work standing with another meaning. */
  #guardMeaning(steps: readonly Step[], verdicts: Verdict[]): void {
    const inDoubt = stepsInDoubt(steps);
    const leaving = sectionsLeavingNotes(steps, inDoubt);
    for (const [index, step] of steps.entries()) {
      const [[slot, block], verdict] = [step, verdicts[index]];
      const movesDeletion = slot?.change === "deleted" && inDoubt.has(step);
      if (leaving.has(step) || movesDeletion) verdicts[index] = "clash";
      if (!slot?.written || !slot.actual || !block || !inDoubt.has(step) || verdict === "replace") continue;
      // Where Guru has got the person's edit, the work on the block was meant for its new text.
      if (slot.change === "edited" && lookKey(slot.actual.block) === lookKey(block)) continue;
      // Guru's own children follow their parent's new text, and so do people's edits of them.
      const isReworded = ownKey(slot.written) !== ownKey(block) || block.type === "column";
      const hasWork = isReworded
        ? slot.children.some(({ change }) => change === "added")
        : flattenSlots([slot]).some((each) => isPeoples(each) && each.actual);
      if (!hasWork && !this.#rules.guarded?.has(slot.actual.id)) this.merge.repurposed.push(slot.actual);
      else if (verdict !== "clash in place" || slot.children.length > 0) verdicts[index] = "clash";
    }
  }

  /**
   * A new conversion may split, join or regroup blocks. So where it meets people's work, the whole run of blocks that
   * it changes stays as it is, and no text is doubled or lost.
   */
  #holdRuns(steps: readonly Step[], verdicts: Verdict[]): void {
    const changes = (index: number): boolean => {
      const [slot, block] = steps[index] ?? [];
      const onlyLinks = slot?.written && block && linkChanges(slot.written, block, false);
      return index in verdicts && verdicts[index] !== "same" && !onlyLinks;
    };
    const isAddition = (index: number): boolean => steps[index]?.[0]?.change === "added";
    for (const start of verdicts.flatMap((verdict, index) => (verdict.startsWith("clash") ? [index] : []))) {
      for (const direction of [-1, 1]) {
        for (
          let at = start + direction;
          (changes(at) || isAddition(at)) && !verdicts[at]?.startsWith("clash");
          at += direction
        )
          if (changes(at)) verdicts[at] = verdicts[at] === "update" ? "clash in place" : "clash";
      }
    }
  }

  /** Returns the note for a block that stays where it is, and adds the edit that it needs. */
  #keepInPlace(slot: Slot, actual: NotionBlock, block: Block, verdict: Verdict): NotedBlock {
    const { edits, standing } = this.merge;
    const note: NotedBlock = { id: actual.id, block: own(block) };
    const hasGuruEdit = lookKey(actual.block) === lookKey(block);
    if (verdict === "update") {
      edits.push({
        kind: "update",
        actual,
        block,
        note: Object.assign(note, { due: "update", was: own(actual.block) }),
      });
    } else if ((slot.change === "edited" && !hasGuruEdit) || verdict === "clash in place") {
      note.theirs = true;
      standing.push(slot);
    } else if (ownKey(actual.block) !== ownKey(block)) note.stored = storedFingerprint(actual.block);

    if (verdict === "links" && slot.written) {
      const mended = withLinkChanges(actual.block, linkChanges(slot.written, block, false) ?? []);
      if (ownKey(mended) !== ownKey(actual.block))
        edits.push({
          kind: "relink",
          actual,
          block: mended,
          note: Object.assign(note, { due: "update", was: own(slot.written) }),
        });
    }
    note.children = this.siblings(actual.id, slot.children, block.children ?? []);
    return note;
  }

  /** Returns the notes for a step at which Notion stays as it is, although it does not show Guru's block. */
  #leaveAlone([slot, block]: Step): NotedBlock[] {
    if (slot && (slot.actual || block)) this.merge.standing.push(slot);
    const lacking = notesOf(block ? [block] : []).map((note) => ({ ...note, theirs: true }));
    return slot?.actual ? [...lacking, { id: slot.actual.id, theirs: true }] : lacking;
  }

  siblings(parentId: string, slots: readonly Slot[], expected: readonly Block[]): NotedBlock[] {
    const { cardChanged, keepsNotion } = this.#rules;
    const steps = this.#pair(slots, expected);
    const verdicts = steps.map((step) => this.#judge(step));
    if (cardChanged) this.#guardMeaning(steps, verdicts);
    this.merge.stuck += verdicts.filter((verdict) => verdict === "clash").length;
    if (!cardChanged) this.#holdRuns(steps, verdicts);

    let position: Position = "start";
    let inserting: Extract<Edit, { kind: "insert" }> | undefined;
    // New blocks land before the ones that they replace, and the notes have to be in the same order.
    const removed: NotedBlock[] = [];
    const notes = steps.flatMap((step, index): NotedBlock[] => {
      const [[slot, block], verdict = "same"] = [step, verdicts[index]];
      const actual = slot?.actual;
      if (verdict.startsWith("clash")) {
        // A file that has arrived at last must not be held back quietly.
        if (slot && (cardChanged || slot.written?.lacksFile) && !keepsNotion)
          this.merge.conflicts.push({ slot, block });
        else this.merge.heldBack = true;
      }
      if (verdict !== "replace") {
        if (actual) [position, inserting] = [{ after: actual.id }, undefined];
        const before = actual ? removed.splice(0) : [];
        if (!slot || !actual || !block || verdict === "clash") return [...before, ...this.#leaveAlone(step)];
        return [...before, this.#keepInPlace(slot, actual, block, verdict)];
      }
      const added = notesOf(block ? [block] : [], "insert");
      if (block) {
        if (!inserting) {
          inserting = { kind: "insert", parentId, position, blocks: [], notes: [] };
          this.merge.edits.push(inserting);
        }
        inserting.blocks.push(block);
        inserting.notes.push(...added);
      }
      if (actual) {
        this.merge.edits.push({ kind: "remove", actual });
        removed.push(removalNote(actual));
      }
      return added;
    });
    return [...notes, ...removed];
  }
}

/** Returns what it takes to bring Guru's changes to a page, with people's work left standing. */
export function mergeBlocks(
  pageId: string,
  slots: readonly Slot[],
  expected: readonly Block[],
  rules: MergeRules,
): Merge {
  const attempt = (passes: Pass<Slot, Block>[]): Merge => {
    const merging = new Merging(rules, passes);
    const notes = merging.siblings(pageId, slots, expected);
    const { edits } = merging.merge;
    const sorted = [...edits.filter(({ kind }) => kind !== "remove"), ...edits.filter(({ kind }) => kind === "remove")];
    return { ...merging.merge, notes, edits: sorted };
  };
  const shortest = attempt(PASSES);
  if (shortest.conflicts.length === 0) return shortest;
  // Notion cannot move a block. Where Guru moved one that a person edited, the others may be moved around it instead.
  const around = attempt([WORK_FIRST, ...PASSES]);
  return around.conflicts.length === 0 ? around : shortest;
}

/** Returns the notes for a page whose edits have all landed. `body` has the form that Notion took of each block. */
export function settledNotes(notes: readonly NotedBlock[], body: readonly Block[]): NotedBlock[] {
  const blocks = body.values();
  // The notes of blocks that were removed say nothing any more.
  return notes
    .filter(({ due }) => due !== "remove")
    .map(({ due: _, was: __, ...note }) => {
      const block = note.block && blocks.next().value;
      return block
        ? { ...note, block: own(block), children: settledNotes(note.children ?? [], block.children ?? []) }
        : note;
    });
}
