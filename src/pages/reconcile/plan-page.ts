import { notionUrl } from "../../core/blocks/links.ts";
import type { Block } from "../../core/blocks/model.ts";
import { withChildren } from "../../core/blocks/tree.ts";
import type { PageContext } from "../../run.ts";
import type { LivePage } from "../../state/index.ts";
import { isOverwrittenHeader } from "./conflicts.ts";
import { insertedBy, removedBy } from "./edits.ts";
import { type Clash, type Merge, type MergeRules, mergeBlocks } from "./merge.ts";
import { hashesIn } from "./page-files.ts";
import { PeoplesComments } from "./peoples-comments.ts";
import { flattenNotionBlocks, type NotionBlock, type Subpage } from "./read-page.ts";
import { flattenSlots, giveUp, isPeoples, type Slot } from "./trace.ts";
import { givenUpBy, type Stance, type Work, workIn } from "./work.ts";

function subpageWork({ id, database }: Subpage): Work {
  return { key: id, description: `the ${database ? "database" : "page"} ${notionUrl(id)}` };
}

/** Plans the merge of one page that has been read, with an eye on what people attached to the blocks that go. */
export class PagePlanner {
  readonly comments: PeoplesComments;
  readonly #pageId: string;
  readonly #traced: readonly Slot[];
  readonly #slots: Slot[];
  readonly #rules: MergeRules;
  readonly #isGivenUp: (key: string) => boolean;
  /** The grey line says whose page this is. Where a person typed over it, the page may be meant for something else. */
  readonly #overwrittenHeader: Slot | undefined;
  /** The blocks that must not go, by their id, each with what is in the way. */
  readonly #guarded = new Map<string, Work[]>();

  constructor(
    context: PageContext,
    { itemId, pageId }: LivePage,
    slots: readonly Slot[],
    rules: MergeRules,
    stance: Stance,
  ) {
    const kept = context.state.facts.work(itemId, "kept");
    this.comments = new PeoplesComments(context, itemId);
    this.#pageId = pageId;
    this.#traced = slots;
    this.#rules = rules;
    this.#isGivenUp = givenUpBy(context.state, itemId, stance);
    // What Notion stores differently is nobody's work, so any `--force` sends it again.
    this.#slots = giveUp(
      slots,
      ({ change }, key) => this.#isGivenUp(key) || (!!stance.force && change === "stored" && !kept.has(key)),
    );
    this.#overwrittenHeader = this.#slots.find((slot) => isOverwrittenHeader(slot) && !kept.has(slot.key ?? ""));
  }

  #notGivenUp(work: readonly Work[]): Work[] {
    return work.filter(({ key }) => !this.#isGivenUp(key));
  }

  /** A database cannot be moved out of a block with certainty, so not even `--force` trashes a block that holds one. */
  async #inTheWayOf({ id, subpages }: NotionBlock): Promise<Work[]> {
    const databases = subpages.filter(({ database }) => database).map(subpageWork);
    return [...this.#notGivenUp(await this.comments.on(id)), ...databases];
  }

  /** Returns the comments, pages and databases that take their meaning from a block. */
  async #attachedTo({ id, subpages }: NotionBlock): Promise<Work[]> {
    return [...(await this.comments.on(id)), ...subpages.map(subpageWork)];
  }

  /** A new form may move a file far away. Returns the blocks that the merge removes although their file's new place is held back. */
  #lastCopies({ edits }: Merge, body: readonly Block[]): string[] {
    const removed = new Set(flattenNotionBlocks(removedBy(edits)));
    const staying = flattenSlots(this.#slots).flatMap(({ actual }) =>
      actual && !removed.has(actual) ? withChildren(actual.block, []) : [],
    );
    const [shown, wanted] = [new Set(hashesIn([...staying, ...insertedBy(edits)])), new Set(hashesIn(body))];
    return [...removed]
      .filter(({ block }) => hashesIn([block]).some((hash) => wanted.has(hash) && !shown.has(hash)))
      .map(({ id }) => id);
  }

  /** Returns the merge as far as it can be told without a request. */
  rehearse(body: readonly Block[]): Merge {
    const guarded = new Set(this.#guarded.keys());
    for (;;) {
      const merge = mergeBlocks(this.#pageId, this.#slots, body, { ...this.#rules, guarded });
      const needed =
        merge.heldBack && !this.#rules.cardChanged
          ? this.#lastCopies(merge, body).filter((id) => !guarded.has(id))
          : [];
      if (needed.length === 0) return merge;
      for (const id of needed) guarded.add(id);
    }
  }

  /** Tells whether people have done something that a merge has to spare. */
  get meetsWork(): boolean {
    return this.#guarded.size > 0 || flattenSlots(this.#slots).some(isPeoples);
  }

  /** Returns the merge. It is planned anew whenever a block that it removes or repurposes turns out to carry something. */
  async plan(body: readonly Block[]): Promise<Merge> {
    for (;;) {
      const merge = this.rehearse(body);
      const before = this.#guarded.size;
      const guard = ({ id }: NotionBlock, work: Work[]): unknown => work.length > 0 && this.#guarded.set(id, work);
      for (const block of flattenNotionBlocks(removedBy(merge.edits))) guard(block, await this.#inTheWayOf(block));
      for (const block of merge.repurposed) guard(block, this.#notGivenUp(await this.#attachedTo(block)));
      if (this.#guarded.size > before) continue;
      const slot =
        this.#rules.cardChanged && !this.#rules.keepsNotion && merge.edits.length > 0
          ? this.#overwrittenHeader
          : undefined;
      return slot && merge.conflicts.length === 0 ? { ...merge, conflicts: [{ slot, block: body[0] }] } : merge;
    }
  }

  get inTheWay(): Work[] {
    return [...this.#guarded.values()].flat();
  }

  /** Returns all that `--force` would destroy on the page, so that one report covers it. Kept work is spared. */
  async workAtStake(body: readonly Block[], conflicts: readonly Clash[], kept: ReadonlySet<string>): Promise<Work[]> {
    const disputed = new Set(flattenSlots(conflicts.map(({ slot }) => slot)).map(({ key }) => key));
    const isAtStake = (key: string): boolean => disputed.has(key) || !kept.has(key);
    const forced = mergeBlocks(
      this.#pageId,
      giveUp(this.#traced, (_, key) => isAtStake(key)),
      body,
      { cardChanged: true },
    );
    const edits = workIn(flattenSlots(this.#traced)).filter(({ key }) => isAtStake(key));
    const attached = await this.comments.under(removedBy(forced.edits));
    for (const block of forced.repurposed) attached.push(...(await this.#attachedTo(block)));
    return [...edits, ...attached];
  }
}
