// What `--move` takes in Notion besides the moves of cards, which are due like any others.

import { bareId, notionUrl } from "../core/blocks/links.ts";
import { ItemFailure, orFailure, Stop } from "../core/errors.ts";
import { type Finding, trashed, warning } from "../core/model/findings.ts";
import { quote } from "../core/text/text.ts";
import { findPage, moveDatabase, movePage, parentIdOf, trash } from "../notion/calls.ts";
import { holdsOnly } from "../notion/query-rows.ts";
import { openParent } from "../notion/workspace.ts";
import { rootOf } from "../plan/decided.ts";
import { isEmptied } from "../plan/ledger.ts";
import { type Move, moveOf, recordMove } from "../plan/move.ts";
import type { Outline } from "../plan/outline.ts";
import { requireParent } from "../plan/parents.ts";
import { forEachIsolated, isolateFailure, type StageContext } from "../run.ts";
import type { Database } from "../state/index.ts";
import { isOutdatedView } from "./database/views.ts";

export function databaseKept({ title, databaseId }: Database): Finding {
  const message = `The database "${title}" stays, since it may hold rows that people added: ${notionUrl(databaseId)}`;
  return warning("database-kept", message);
}

/** A later run without the flags would be refused, and with `--move` would take the pages back. */
function warnOfOldSettings({ options: { configured }, findings }: StageContext, { common }: Move): void {
  const outdated = [
    configured.parent &&
      common.parent &&
      !bareId(configured.parent).includes(bareId(common.parent)) &&
      `NOTION_PARENT or "parent" in the config to ${notionUrl(common.parent)}`,
    configured.layout && configured.layout !== common.layout && `"layout" in the config to ${common.layout}`,
  ].filter(Boolean);
  if (outdated.length > 0)
    findings.push(warning("settings-outdated", `Before the next run, change ${outdated.join(", and ")}.`));
}

/** Records the move that a run asks for, once each new parent is known to be one that can be used. */
export async function beginMove(context: StageContext): Promise<void> {
  const { state, notion, workspace } = context;
  if (!state.pages.hasAny()) return;
  const move = moveOf(context, context.scope);
  const checked = new Set([workspace.parentId]);
  for (const { id, title, from, to } of move.collections) {
    if (!to.parent || to.parent === from.parent) continue;
    const owner = state.items.get(state.pages.itemOf(to.parent) ?? "");
    if (owner && rootOf(state, owner) === id)
      throw new Stop("usage", `${quote(title)} cannot move under one of its own pages. Name another parent for it.`);
    if (!checked.has(to.parent)) await openParent(notion, to.parent, `"parents" in the config, for ${quote(title)}`);
    checked.add(to.parent);
  }
  recordMove(state, move);
  // Where only some collections move, the parent that this run names is theirs, and the common one stays.
  workspace.parentId = move.common.parent ?? workspace.parentId;
  warnOfOldSettings(context, move);
}

async function moveCollection(context: StageContext, id: string, pageId: string): Promise<void> {
  const { state, notion } = context;
  const [page, parentId] = [await findPage(notion, pageId), requireParent(state, id)];
  if (!page || page.in_trash) throw trashed();
  if (parentIdOf(page) !== parentId) {
    await movePage(notion, pageId, { page_id: parentId });
    context.recordAction(id, "move");
  }
  state.transaction(() => {
    state.pages.update(id, { parentId });
    state.facts.set(id, "isToMove", undefined);
  });
}

/** Takes the pages of collections, with all that is under them, and the databases to their new parents. */
export async function moveToParents(context: StageContext, outline: Outline): Promise<void> {
  const { databases, pages, facts } = context.state;
  // They go one at a time, since each lands at the end.
  for (const { id } of outline.items.filter(({ kind }) => kind === "collection")) {
    const pageId = facts.get(id, "isToMove") && pages.liveId(id);
    if (pageId) await isolateFailure(context, id, "load", () => moveCollection(context, id, pageId));
  }
  for (const { movesTo, ...database } of databases.all()) {
    if (!movesTo) continue;
    const failure = await orFailure(moveDatabase(context.notion, database.databaseId, movesTo));
    if (!(failure instanceof ItemFailure)) databases.put(database);
    else context.progress.info(`Notion did not move the database ${quote(database.title)} (${failure.message}).`);
  }
}

/** Trashes the views of a database that a page's collection no longer uses, and the databases that a move has emptied. */
export async function clearAway(context: StageContext, outline: Outline): Promise<void> {
  const { state, notion } = context;
  const { databases } = state;
  const outdated = [...outline.containers.values()].flatMap((container) =>
    databases
      .viewsOf(container.id)
      .flatMap((view) => (isOutdatedView(context, container, view) ? { ...view, id: container.id } : [])),
  );
  await forEachIsolated(context, "Removing views", "arrange", outdated, async ({ id, blockId, databaseKey }) => {
    await trash(notion, blockId);
    databases.removeView(id, databaseKey);
  });
  for (const database of databases.all().filter((each) => isEmptied(state, each))) {
    const { key, databaseId, sourceId } = database;
    if (outdated.some(({ id, databaseKey }) => databaseKey === key && context.failed.has(id))) continue;
    if (await holdsOnly(notion, sourceId, new Set())) {
      await trash(notion, databaseId);
      databases.remove(key);
    } else {
      databases.put({ ...database, isLeft: undefined });
      context.findings.push(databaseKept(database));
    }
  }
}
