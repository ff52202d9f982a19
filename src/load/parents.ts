import { Stop } from "../core/errors.ts";
import { quote } from "../core/text/text.ts";
import { openParent } from "../notion/workspace.ts";
import { layoutOf } from "../plan/database-specs.ts";
import { parentOf } from "../plan/parents.ts";
import type { PageContext, StageContext } from "../run.ts";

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

/** Makes sure, before anything is written, that each collection which is to be started has a parent that can be used. */
export async function prepareParents(context: StageContext): Promise<void> {
  const { state, notion, workspace, scope } = context;
  rememberParent(context);
  const checked = new Set([workspace.parentId]);
  for (const id of scope.collectionIds.filter((each) => !state.pages.liveId(each))) {
    const [parentId, name] = [parentOf(state, id), quote(state.items.require(id).title)];
    if (!parentId)
      throw new Stop(
        "notion-parent",
        `${name} has no parent page. Name one for it under "parents" in the config, or one for all with --parent.`,
      );
    if (!checked.has(parentId)) await openParent(notion, parentId, `"parents" in the config, for ${name}`);
    checked.add(parentId);
  }
  if (!context.options.dryRun && scope.collectionIds.length > 0) state.settings.set("destinationFlags", undefined);
}
