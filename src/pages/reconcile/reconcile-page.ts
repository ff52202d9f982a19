import type { PageObjectResponse } from "@notionhq/client";
import { changedProperties, type Properties } from "../../core/blocks/properties.ts";
import { treeDigest } from "../../core/blocks/signature.ts";
import { digest } from "../../core/digest.ts";
import { type Finding, FindingFailure, trashed, warning } from "../../core/model/findings.ts";
import { findPage, parentIdOf } from "../../notion/calls.ts";
import { placeKey } from "../../plan/condition.ts";
import { bodyIsCurrent, withOnlyLinksNew } from "../../plan/due.ts";
import { type ExpectedPage, expectedPage, withRefusals } from "../../plan/expected-page.ts";
import type { NamedFile } from "../../plan/media.ts";
import type { PageContext } from "../../run.ts";
import type { LivePage, NotedBlock, Opening } from "../../state/index.ts";
import { reportConflict, reportUnreported } from "./conflicts.ts";
import { type Edit, insertedBy } from "./edits.ts";
import { type Merge, type MergeRules, settledNotes } from "./merge.ts";
import { mergeValues, noteValuesAsStored, traceValues, type ValueMerge } from "./merge-values.ts";
import { holdsOnlyOpening } from "./opening.ts";
import { filesToRetry, filesToStore, hashesIn, storeFiles } from "./page-files.ts";
import { isCurrent, recordCurrent, recordWritten } from "./page-record.ts";
import { COMMENTS_UNSEEN } from "./peoples-comments.ts";
import { PagePlanner } from "./plan-page.ts";
import { blocksOf } from "./read-page.ts";
import { readProperties } from "./read-properties.ts";
import { LookAgain } from "./send-edits.ts";
import { spareWorkedLayouts } from "./spare-layouts.ts";
import { flattenSlots } from "./trace.ts";
import { tracePage } from "./trace-page.ts";
import { handedOver, isPageHandedOver, isRowHandedOver } from "./unknown-handover.ts";
import { givenUpBy, listWork, type Stance, type Work, workIn } from "./work.ts";
import { writeBlocks } from "./write-blocks.ts";
import { writeValues } from "./write-values.ts";

/** With a stance, the page is read even if nothing changed in Guru. */
export interface Reconciling extends Stance {
  /** The page was created in this run, so it needs no look before the rest follows its opening. */
  isNew?: boolean;
  /** With this, nothing but the links to cards is brought up to date. */
  onlyLinks?: boolean;
  /** The page is read, and people's work on it noted, even if nothing is due. */
  looksAnyway?: boolean;
  /** These contents were stored for the page after an earlier look at it. */
  stored?: Set<string>;
}

class PageUpdate {
  readonly #context: PageContext;
  readonly #record: LivePage;
  readonly #how: Reconciling;
  readonly #progressed: () => void;
  readonly #warnings: Finding[] = [];
  #expected: ExpectedPage;

  constructor(context: PageContext, record: LivePage, how: Reconciling, progressed: () => void) {
    this.#context = context;
    this.#record = record;
    this.#how = how;
    this.#progressed = progressed;
    this.#expected = this.#aimAt(expectedPage(context.state, record.itemId));
  }

  #aimAt(expected: ExpectedPage): ExpectedPage {
    return this.#how.onlyLinks ? withOnlyLinksNew(this.#context.state, this.#record, expected) : expected;
  }

  /** Stores files, and returns whether there were any. Storing a file can change the block that shows it. */
  async #store(files: readonly NamedFile[]): Promise<boolean> {
    if (files.length === 0) return false;
    await storeFiles(this.#context.store, files);
    this.#expected = this.#aimAt(expectedPage(this.#context.state, this.#record.itemId));
    return true;
  }

  /** A file that is wrong on a page may be wrong in its upload, so it is sent afresh where its bytes are at hand. */
  #distrustUploads(edits: readonly Edit[], files: readonly NamedFile[]): void {
    const missing = new Set(hashesIn(insertedBy(edits)));
    for (const { file } of files) {
      if (missing.has(file.hash) && this.#context.cache.has(file)) this.#context.state.files.forgetUpload(file.hash);
    }
  }

  async #writeBlocks(edits: readonly Edit[], notes?: NotedBlock[]): Promise<void> {
    const { state } = this.#context;
    const page = { record: this.#record, expected: this.#expected, progressed: this.#progressed };
    const writer = await writeBlocks(this.#context, { ...page, edits, notes });
    this.#warnings.push(...writer.findings);
    if (writer.substituted) this.#expected = this.#aimAt(withRefusals(state, this.#expected));
  }

  async #writeValues(changes: Properties): Promise<void> {
    if (await writeValues(this.#context, this.#record, changes))
      this.#expected = this.#aimAt(withRefusals(this.#context.state, this.#expected));
  }

  /** Returns false if the page has to be read, or does not begin as it should any more. */
  async appendRest(opening: Opening): Promise<boolean> {
    const { itemId, pageId, properties } = this.#record;
    const { isNew, force, keep, onlyLinks } = this.#how;
    if (!isNew && (force || keep || onlyLinks)) return false;
    await this.#store(filesToStore(this.#context, this.#expected, this.#expected.body.slice(opening.count)));
    const { body } = this.#expected;
    if (treeDigest(body.slice(0, opening.count)) !== opening.digest) return false;
    // People go on working while files upload, so the look comes last.
    if (!isNew && !(await holdsOnlyOpening(this.#context.notion, pageId, opening))) return false;
    await this.#writeBlocks([
      { kind: "insert", parentId: pageId, position: "end", blocks: body.slice(opening.count), notes: [] },
    ]);
    await this.#writeValues(changedProperties(properties, this.#expected.properties));
    recordWritten(this.#context.state, this.#expected, true);
    if (!isNew) this.#context.recordAction(itemId, "update");
    return true;
  }

  /** A row that somebody dragged out of its database has no properties there. */
  #checkPlace(page: PageObjectResponse): void {
    const { state } = this.#context;
    const { itemId, properties } = this.#record;
    const database = state.databases.get(state.rows.databaseOf(itemId) ?? "");
    const parentId = parentIdOf(page);
    if (
      !database ||
      parentId === database.sourceId ||
      this.#how.keep ||
      state.facts.work(itemId, "kept").has(placeKey(parentId))
    )
      return;
    if (Object.keys(changedProperties(properties, this.#expected.properties)).every((id) => id === "title")) return;
    throw new FindingFailure("page-moved");
  }

  /** Returns the merge of the blocks, with its files stored. If anything is in dispute it throws, before any write. */
  async #planBlocks(page: PageObjectResponse, rules: MergeRules, values: ValueMerge): Promise<Merge> {
    const { state } = this.#context;
    const { force, onlyLinks, stored } = this.#how;
    const { item } = this.#expected;
    const tracing = {
      expected: this.#expected.body,
      page,
      files: force && ("repair" as const),
      trustsFiles: onlyLinks,
    };
    const { slots, blocks } = await tracePage(this.#context, this.#record, tracing);
    if (isPageHandedOver(blocksOf(blocks), this.#expected.body)) throw handedOver();
    const planner = new PagePlanner(this.#context, this.#record, slots, rules, this.#how);
    let merge = await planner.plan(this.#expected.body);
    const maySpare = !onlyLinks && planner.meetsWork && (merge.stuck > 0 || insertedBy(merge.edits).length > 0);
    if (maySpare && spareWorkedLayouts(state, item.id, merge, (body) => planner.rehearse(body))) {
      this.#expected = expectedPage(state, item.id);
      merge = await planner.plan(this.#expected.body);
    }
    if (merge.conflicts.length + values.conflicts.length > 0) {
      const kept = state.facts.work(item.id, "kept");
      const ofValues = values.standing.filter(({ key }) => !kept.has(key));
      const work = [...ofValues, ...(await planner.workAtStake(this.#expected.body, merge.conflicts, kept))];
      for (const value of values.conflicts) if (kept.has(value.work.key)) work.push(value.work);
      state.pages.putObserved(item.id, blocksOf(blocks));
      throw reportConflict(state, item, {
        blocks: merge.conflicts,
        values: values.conflicts,
        inTheWay: planner.inTheWay,
        work,
      });
    }
    const isNew = ({ file }: NamedFile): boolean => !stored?.has(file.hash);
    if (force) this.#distrustUploads(merge.edits, this.#expected.files.filter(isNew));
    const files = filesToStore(this.#context, this.#expected, insertedBy(merge.edits)).filter(isNew);
    for (const { file } of files) stored?.add(file.hash);
    // People go on working while files upload, which may take many minutes.
    if (await this.#store(files)) throw new LookAgain();
    if (planner.comments.forbidden) this.#warnings.push(COMMENTS_UNSEEN);
    return merge;
  }

  /** Returns people's work that stands in the blocks. Where a change was held back, that takes another look. */
  async #standingIn(merge: Merge): Promise<Work[]> {
    const record = merge.heldBack && this.#context.state.pages.live(this.#record.itemId);
    if (!record) return workIn(merge.standing);
    return workIn(flattenSlots((await tracePage(this.#context, record, { expected: this.#expected.body })).slots));
  }

  #recordWork(standing: readonly Work[]): void {
    const { state } = this.#context;
    const { item } = this.#expected;
    const kept = state.facts.work(item.id, "kept");
    const open = standing.filter(({ key }) => !kept.has(key));
    state.transaction(() => {
      state.facts.set(
        item.id,
        "merged",
        open.map(({ key }) => key),
      );
      state.facts.set(item.id, "kept", this.#how.force === "all" ? undefined : [...kept]);
      state.facts.set(item.id, "reported", undefined);
      state.facts.set(item.id, "conflicts", undefined);
      const isNews = open.length > 0 && !this.#how.keep;
      state.findings.replace(item.id, "edits", [
        ...(isNews
          ? [warning("edit-merged", "", { key: digest(open.map(({ key }) => key)), data: { detail: listWork(open) } })]
          : []),
        ...this.#warnings,
      ]);
    });
    if (this.#how.force && open.length > 0) throw reportUnreported(state, item, open);
  }

  async sendDifference(): Promise<void> {
    const { state, notion } = this.#context;
    const record = this.#record;
    const { force, keep, onlyLinks, looksAnyway } = this.#how;
    await this.#store(filesToRetry(this.#context, this.#expected));
    const { item, properties } = this.#expected;
    if (!force && !keep && !looksAnyway && isCurrent(this.#context, this.#expected))
      return recordCurrent(state, this.#expected);

    const page = await findPage(notion, record.pageId);
    if (!page || page.in_trash) throw trashed();
    this.#checkPlace(page);
    const hasChanged = !!(state.facts.get(item.id, "changedInGuru") ?? state.facts.get(item.id, "changedByUser"));
    const rules = {
      cardChanged: (hasChanged && !onlyLinks) || record.status === "adopted" || !!force,
      keepsNotion: keep,
    };
    const shown = { actual: await readProperties(notion, page, properties), page };
    const traced = traceValues(this.#context, record, shown, properties);
    if (await isRowHandedOver(this.#context, item, page, traced)) throw handedOver();
    const values = mergeValues(traced, rules, givenUpBy(state, item.id, this.#how));
    noteValuesAsStored(state, item.id, traced);

    // A write of ours will hide that a person edited the page, so what they did is looked at first.
    const isUntouched = notion.authors.isToolAlone(page.last_edited_by.id) && !state.facts.get(item.id, "merged");
    const mayLeaveBlocks =
      isUntouched && !force && !keep && values.conflicts.length === 0 && bodyIsCurrent(record, this.#expected);
    const merge = mayLeaveBlocks ? undefined : await this.#planBlocks(page, rules, values);
    if (merge?.edits.length) {
      await this.#writeBlocks(merge.edits, merge.notes);
      this.#context.recordAction(item.id, onlyLinks ? "relink" : "update");
      if (!onlyLinks && state.facts.get(item.id, "hasOldForm")) this.#context.recordAction(item.id, "restyle");
    }
    await this.#writeValues(values.changes);

    const wrote = !!merge?.edits.length || Object.keys(values.changes).length > 0;
    state.transaction(() => {
      recordWritten(state, this.#expected, wrote || !isCurrent(this.#context, this.#expected));
      if (merge) state.facts.set(item.id, "blocks", settledNotes(merge.notes, this.#expected.body));
    });
    this.#recordWork([...values.standing, ...(merge ? await this.#standingIn(merge) : [])]);
  }
}

/**
 * Makes a page hold what it should. Resuming a half-written page, applying a changed card and mending a link are all
 * this: read the page, merge, and send the difference. After an unclear write it starts again, with a new look.
 */
export async function reconcilePage(context: PageContext, itemId: string, given: Reconciling = {}): Promise<void> {
  const how = { stored: new Set<string>(), ...given };
  const { pages, facts } = context.state;
  await context.notion.retryAfterChecking(async (after, progressed) => {
    if (after) {
      facts.set(itemId, "hasClearBlocks", undefined);
      pages.update(itemId, { unclearWriteAt: Date.now() });
    }
    const record = pages.live(itemId);
    if (!record) return;
    const opening = facts.get(itemId, "opening");
    if (opening) facts.set(itemId, "opening", undefined);
    const update = new PageUpdate(context, record, how, progressed);
    try {
      if (!opening || !(await update.appendRest(opening))) await update.sendDifference();
    } catch (error) {
      if (!(error instanceof LookAgain)) throw error;
      await reconcilePage(context, itemId, how);
    }
  });
}
