// The first half of a merge holds a page against what was last written, and says who made each difference.
//
//   Last written   In Notion now    Last edited by   Change
//   Refunds        Refunds          anybody          none
//   Wait...        Wait…            this tool        stored: Notion's own doing, and nobody's work
//   In 30 days     In 14 days       a person         edited
//   Ask Ann                                          deleted
//                  See the FAQ      a person         added
//
// Notion counts a write to a child as an edit of its parent, so a write of ours can hide who edited a block. Therefore
// each merge notes people's work before it writes. Its notes also say which writes were due, should it be cut short.

import { align, type Pass } from "../../core/blocks/align.ts";
import { lookKey, ownKey, similarity, treeKey, withoutTitles } from "../../core/blocks/likeness.ts";
import type { Block } from "../../core/blocks/model.ts";
import { withChildren } from "../../core/blocks/tree.ts";
import { digest } from "../../core/digest.ts";
import { tally } from "../../core/group.ts";
import type { Authors } from "../../notion/authors.ts";
import { withoutDates } from "../../plan/header.ts";
import { withoutCardLinks } from "../../plan/link-changes.ts";
import { fingerprint } from "../../plan/refused-content.ts";
import type { NotedBlock } from "../../state/index.ts";
import { blocksOf, flattenNotionBlocks, type NotionBlock } from "./read-page.ts";

/** A slot is one place on a page, with what this tool wrote there and what stands there now. */
export interface Slot {
  /** This has the written blocks under it too. It is missing where a person added the block. */
  written?: Block;
  /** Missing where a person deleted the block. */
  actual?: NotionBlock;
  change?: "stored" | "edited" | "added" | "deleted";
  /** The key names the change, so that it can be reported, given up or kept. */
  key?: string;
  /** Nobody knows what was written here, so any difference from the card may be a change on both sides. */
  unknown?: boolean;
  children: Slot[];
}

export interface Evidence {
  authors: Authors;
  notes: readonly NotedBlock[];
  /** The notes are only the card as it is now, since the page was adopted or its first write did not finish. */
  guessed: boolean;
  /** The fingerprints of what an unfinished write may have sent. */
  sent: ReadonlySet<string>;
  /** A write may have been saved twice. */
  mayHaveCopies: boolean;
  /** A block that the notes guess at and the page lacks may have been deleted by a person. */
  mayHaveDeletions: boolean;
  /** What people add to a folder's page is theirs to add, and gets no key. */
  additionsAreFree: boolean;
}

export function notesOf(blocks: readonly Block[], due?: "insert"): NotedBlock[] {
  return blocks.map(({ children, ...block }) => ({ block, due, children: children && notesOf(children, due) }));
}

export function flattenNotes(notes: readonly NotedBlock[] = []): NotedBlock[] {
  return notes.flatMap((note) => [note, ...flattenNotes(note.children)]);
}

export function flattenSlots(slots: readonly Slot[]): Slot[] {
  return slots.flatMap((slot) => [slot, ...flattenSlots(slot.children)]);
}

/** Returns a short form of a block as Notion has it, to know it by later. */
export function storedFingerprint(block: Block): string {
  return digest(ownKey(block));
}

export function isPeoples({ change }: Slot): boolean {
  return change !== undefined && change !== "stored";
}

export function withWritten(slot: Omit<Slot, "written">, own: Block): Slot {
  return {
    ...slot,
    written: withChildren(
      own,
      slot.children.flatMap(({ written }) => written ?? []),
    ),
  };
}

/** The own content of a table or of columns is only their shape, which says too little to pair them by. */
export function distinctKey(block: Block | undefined, key: (block: Block) => string = ownKey): string | undefined {
  return block && !/^(table|column_list|column)$/.test(block.type) ? key(block) : undefined;
}

function treeOf({ block, children = [] }: NotedBlock): Block[] {
  return block ? [withChildren(block, children.flatMap(treeOf))] : [];
}

/** Notion's times are cut to the minute, and a page's blocks are written one request after another. */
const SAME_WRITE_MS = 60_000;

/**
 * Tells whether a merge may have put this tool's name on a person's edit, by mending a link in it or writing under it.
 * That matters where the merge's notes were lost with the state.
 */
function mayHideAnEdit({ block, children, createdAt, editedAt }: NotionBlock): boolean {
  const hasCardLinks = ownKey(block) !== ownKey(withoutCardLinks(block));
  return (
    editedAt - createdAt > 2 * SAME_WRITE_MS &&
    distinctKey(block) !== undefined &&
    (children.length > 0 || hasCardLinks)
  );
}

class Trace {
  readonly #evidence: Evidence;
  readonly #notedIds: Set<string | undefined>;
  readonly #noted: Map<string, number>;
  readonly #actual: Map<string, number>;
  readonly #unfinished: boolean;
  readonly #deletions = new Map<string, number>();

  constructor(evidence: Evidence, actual: readonly NotionBlock[]) {
    const notes = flattenNotes(evidence.notes);
    this.#evidence = evidence;
    this.#notedIds = new Set(notes.map(({ id }) => id));
    this.#noted = tally(notes.flatMap(({ block }) => (block ? ownKey(block) : [])));
    this.#actual = tally(blocksOf(flattenNotionBlocks(actual)).map(ownKey));
    this.#unfinished = evidence.guessed || notes.some(({ due }) => due);
  }

  #isFree({ id, createdBy }: NotionBlock): boolean {
    return !this.#notedIds.has(id) && this.#evidence.authors.madeOurPages(createdBy);
  }

  /** Scores a note that has no id against a block of ours that reads differently. */
  #score({ block, id, theirs, due }: NotedBlock, actual: NotionBlock): number {
    if (!block || id || theirs || !this.#isFree(actual)) return 0;
    // A block that reads like another that was written is that other one, which somebody moved.
    if (this.#noted.has(distinctKey(actual.block) ?? "")) return 0;
    if (block.lacksFile && "file" in actual.block) return 0.5;
    const alike = similarity(block, actual.block);
    const mayBeAnAddition = due && alike < 0.5 && !this.#evidence.authors.isToolAlone(actual.createdBy);
    return block.type === actual.block.type && !mayBeAnAddition ? 0.1 + alike : 0;
  }

  /**
   * Returns the keys of the equal blocks of which one may have been edited. Their content would pair the first of them
   * with the ones that are left, whichever was edited, so they are paired by score.
   */
  #editedTwins(notes: readonly NotedBlock[], actual: readonly NotionBlock[]): Set<string> {
    const noted = tally(notes.flatMap(({ block, id }) => (id ? [] : (distinctKey(block) ?? []))));
    const shown = tally(actual.flatMap((each) => (this.#isFree(each) && distinctKey(each.block)) || []));
    const hasEdit = [...shown].some(([key, count]) => count > (noted.get(key) ?? 0));
    return new Set(
      [...noted].flatMap(([key, count]) => (hasEdit && count > Math.max(1, shown.get(key) ?? 0) ? key : [])),
    );
  }

  siblings(notes: readonly NotedBlock[], actual: readonly NotionBlock[]): Slot[] {
    const ours = (key: (block: Block) => string | undefined) => (each: NotionBlock) =>
      this.#isFree(each) ? key(each.block) : undefined;
    const whole = (note: NotedBlock): string | undefined => treeOf(note).map(treeKey)[0];
    const twins = this.#editedTwins(notes, actual);
    const isTwin = ({ block, id }: NotedBlock): boolean => !id && !!block && twins.has(ownKey(block));
    const byContent: Pass<NotedBlock, NotionBlock>[] = [
      { left: whole, right: ours(treeKey) },
      { left: ({ block }) => distinctKey(block), right: ours(distinctKey) },
      {
        left: ({ block, id, theirs }) => (id || theirs ? undefined : distinctKey(block, lookKey)),
        right: ours((block) => distinctKey(block, lookKey)),
      },
      // A person may have cut a block and pasted it back, which makes it theirs in name only.
      { left: whole, right: ({ block }) => treeKey(block) },
    ];
    const passes: Pass<NotedBlock, NotionBlock>[] = [
      { left: ({ id }) => id, right: ({ id }) => id },
      ...byContent.map(({ left, right }) => ({
        right,
        left: (note: NotedBlock) => (isTwin(note) ? undefined : left(note)),
      })),
    ];
    const agreement = (note: NotedBlock, each: NotionBlock): number =>
      isTwin(note) ? byContent.filter(({ left, right }) => left(note) && left(note) === right(each)).length : 0;
    const pairs = align(notes, actual, passes, (note, each) => 2 * agreement(note, each) || this.#score(note, each));
    return pairs.flatMap(([note, there]) => {
      if (!there) return this.#missing(note);
      if (!note?.block) return note ? this.#added(there) : this.#surplus(there);
      return this.#paired(note, note.block, there);
    });
  }

  #missing(note: NotedBlock): Slot[] {
    const [written] = treeOf(note);
    const { guessed, mayHaveDeletions } = this.#evidence;
    if (!written || note.due === "remove" || (note.due === "insert" && !(guessed && mayHaveDeletions))) return [];
    const content = treeKey(withoutCardLinks(withoutDates(written)));
    const count = (this.#deletions.get(content) ?? 0) + 1;
    this.#deletions.set(content, count);
    return [{ written, change: "deleted", key: digest(["deleted", content, count]), unknown: guessed, children: [] }];
  }

  #added(actual: NotionBlock, atTop = true): Slot {
    const counts = atTop && !this.#evidence.additionsAreFree;
    const key = counts ? digest([actual.id, treeKey(withoutCardLinks(withoutTitles(actual.block)))]) : undefined;
    return { actual, change: "added", key, children: actual.children.map((child) => this.#added(child, false)) };
  }

  /** A block that no note explains is a person's, unless it is left over from a write that failed. */
  #surplus(actual: NotionBlock): Slot {
    const { authors, guessed, sent, mayHaveCopies, additionsAreFree } = this.#evidence;
    if (!this.#isFree(actual)) return this.#added(actual);
    const [key, byTool] = [
      ownKey(actual.block),
      authors.isToolAlone(actual.editedBy) && !(guessed && mayHideAnEdit(actual)),
    ];
    const isCopy = (this.#actual.get(key) ?? 0) > Math.max(1, this.#noted.get(key) ?? 0);
    const isLeftOver =
      (this.#unfinished && (byTool || sent.has(fingerprint(actual.block)))) ||
      (mayHaveCopies && isCopy && (byTool || (this.#noted.has(key) && authors.mayBeUs(actual.editedBy))));
    if (!isLeftOver && (!guessed || additionsAreFree)) return this.#added(actual);
    const slot = { actual, children: this.siblings([], actual.children) };
    return withWritten(isLeftOver ? slot : { ...slot, ...changed("edited", actual), unknown: true }, actual.block);
  }

  /** Tells whether a block differs from what was sent only because Notion stores it so. */
  #isAsStored(note: NotedBlock, sent: Block, actual: NotionBlock, children: readonly Slot[]): boolean {
    const { authors } = this.#evidence;
    const looksAsSent = lookKey(sent) === lookKey(actual.block);
    // Version 0.5 also noted a person's change of a sign as Notion's form.
    if (note.stored === storedFingerprint(actual.block) && (looksAsSent || authors.madeOurPages(actual.editedBy)))
      return true;
    if (note.theirs) return false;
    const isSuspect = (!note.due || this.#evidence.sent.size === 0) && mayHideAnEdit(actual);
    if (authors.isToolAlone(actual.editedBy))
      return !isSuspect || lookKey(withoutCardLinks(sent)) === lookKey(withoutCardLinks(actual.block));
    if (!looksAsSent) return false;
    // The editor's name proves nothing if this tool writes under it, or if it may stand there for the edit of a child.
    const atOurWrite = note.due !== undefined || actual.editedAt - actual.createdAt <= SAME_WRITE_MS;
    return (authors.madeOurPages(actual.editedBy) && atOurWrite) || flattenSlots(children).some(isPeoples);
  }

  #paired(note: NotedBlock, block: Block, actual: NotionBlock): Slot {
    const { authors, guessed, sent } = this.#evidence;
    const slot = { actual, children: this.siblings(note.children ?? [], actual.children) };
    const same = [block, note.was].find((each) => each && ownKey(each) === ownKey(actual.block));
    if (same) return withWritten(slot, same);
    // A picture that an earlier migration brought is better than the note that says it could not be fetched now.
    if (block.lacksFile && "file" in actual.block && authors.madeOurPages(actual.editedBy))
      return withWritten(slot, block);

    const asStored = this.#isAsStored(note, block, actual, slot.children);
    if (!note.due || note.due === "remove")
      return withWritten({ ...slot, ...changed(asStored ? "stored" : "edited", actual) }, block);
    if (asStored || sent.has(fingerprint(actual.block))) {
      const landed = !guessed && note.due === "insert" && lookKey(block) === lookKey(actual.block);
      // Where it is not certain that the write has landed, the block counts as outdated and is written again.
      return landed ? withWritten({ ...slot, ...changed("stored", actual) }, block) : withWritten(slot, actual.block);
    }
    const before = note.was ?? (!guessed || sent.has(fingerprint(block)) ? block : undefined);
    return withWritten({ ...slot, ...changed("edited", actual), unknown: !before }, before ?? actual.block);
  }
}

function changed(change: "stored" | "edited", { id, block }: NotionBlock): Pick<Slot, "change" | "key"> {
  return { change, key: digest([id, ownKey(withoutCardLinks(withoutTitles(block)))]) };
}

export function trace(evidence: Evidence, actual: readonly NotionBlock[]): Slot[] {
  return new Trace(evidence, actual).siblings(evidence.notes, actual);
}

function asIfWritten(actual: NotionBlock): Slot {
  return { actual, written: actual.block, children: actual.children.map(asIfWritten) };
}

/** Returns the slots as if this tool had made the chosen changes itself, so that a merge undoes them. */
export function giveUp(slots: readonly Slot[], isChosen: (slot: Slot, key: string) => boolean): Slot[] {
  return slots.flatMap((slot) => {
    const { actual, written, key } = slot;
    const chosen = key !== undefined && isChosen(slot, key);
    if (!actual) return chosen ? [] : slot;
    if (!written) return chosen ? asIfWritten(actual) : slot;
    const children = giveUp(slot.children, isChosen);
    return chosen ? withWritten({ actual, children }, actual.block) : withWritten({ ...slot, children }, written);
  });
}
