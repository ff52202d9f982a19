import { ItemFailure, Stop } from "../core/errors.ts";
import { quote } from "../core/text/text.ts";
import { openParent } from "../notion/workspace.ts";
import { layoutOf } from "../plan/destinations.ts";
import { type Outline, outlineOf } from "../plan/outline.ts";
import { OWN_PARENT_ADVICE, parentOf } from "../plan/parents.ts";
import { isolateFailure, type PageContext, type StageContext } from "../run.ts";

/** Records the layout and the common parent. A migration whose collections all have their own needs no common one. */
function rememberParent(context: Pick<PageContext, "state" | "options" | "workspace">): void {
  const { workspace, options } = context;
  const { settings, files, databases } = context.state;
  if (settings.get("layout") !== layoutOf(context)) settings.set("layout", layoutOf(context));
  const before = settings.get("parent");
  if (before === workspace.parentId || !(options.parent || options.dryRun)) return;
  // After a rollback the new parent may be in another workspace, where the old uploads and databases are unknown.
  if (before) files.forgetUploads();
  if (before) for (const { key } of databases.all()) databases.remove(key);
  settings.set("parent", workspace.parentId);
}

/** A collection counts as moved once it has a page. That is wrong for a host, and for one that is to have none. */
function recordWhichMove({ state, scope }: StageContext, starting: readonly string[]): void {
  const { ledger, pages, items } = state;
  state.transaction(() => {
    for (const id of starting) if (!pages.get(id)) ledger.update(id, { isOnlyHost: true });
    for (const itemId of scope.collectionIds) {
      ledger.update(itemId, { isOnlyHost: undefined });
      if (pages.get(itemId) || !items.droppedAs(itemId) || items.isDroppedWhole(itemId)) continue;
      const none = { pageId: null, parentId: null, digest: null, unclearWriteAt: null };
      pages.put({ itemId, ...none, status: "trashed", properties: {}, checked: "not" });
    }
  });
}

/** What is to go into a restricted collection waits for it, and does not land in the open meanwhile. */
async function holdGuests(context: StageContext, outline: Outline): Promise<void> {
  const { state, scope } = context;
  for (const { id, root } of outline.items) {
    if (scope.skipped.has(id) || !scope.skipped.has(root) || state.pages.liveId(root)) continue;
    const message = `Its new place is in ${quote(state.items.require(root).title)}, which is restricted and has not moved. ${OWN_PARENT_ADVICE}`;
    await isolateFailure(context, id, "load", () => Promise.reject(new ItemFailure("no-parent", message)));
  }
}

/** Makes sure, before anything is written, that each collection which is to be started has a parent that can be used. */
export async function prepareParents(context: StageContext): Promise<void> {
  const { state, notion, workspace, scope } = context;
  rememberParent(context);
  const outline = outlineOf(state, scope);
  const starting = outline.items.flatMap(({ id, kind }) =>
    kind === "collection" && !state.pages.liveId(id) && !scope.skipped.has(id) ? id : [],
  );
  const checked = new Set([workspace.parentId]);
  for (const id of starting) {
    const [parentId, name] = [parentOf(state, id), quote(state.items.require(id).title)];
    if (!parentId)
      throw new Stop(
        "notion-parent",
        `${name} has no parent page. Name one for it under "parents" in the config, or one for all with --parent.`,
      );
    if (!checked.has(parentId)) await openParent(notion, parentId, `"parents" in the config, for ${name}`);
    checked.add(parentId);
  }
  recordWhichMove(context, starting);
  await holdGuests(context, outline);
  if (!context.options.dryRun && scope.collectionIds.length > 0) state.settings.set("destinationFlags", undefined);
}
