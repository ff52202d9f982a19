import type { Scope } from "../core/model/scope.ts";
import type { Downloads } from "../extract/index.ts";
import { postComments } from "../pages/comments/post.ts";
import { layoutOf } from "../pages/plan/database-specs.ts";
import { type Outline, outlineOf } from "../pages/plan/outline.ts";
import { locateSections } from "../pages/reconcile/index.ts";
import type { PageContext, Run, StageContext } from "../run.ts";
import { connectStage } from "../run.ts";
import { arrange } from "./arrange.ts";
import { moveRows } from "./database/move-rows.ts";
import { prepareRows } from "./database/prepare.ts";
import { makeViews } from "./database/views.ts";
import { acceptPages } from "./keep.ts";
import { adoptEarlierPages, settleIntents } from "./recovery/adopt.ts";
import { removeLateDuplicates } from "./recovery/late-writes.ts";
import { renewFiles } from "./recovery/renew-files.ts";
import { restorePages } from "./recovery/restore.ts";
import { idsWith, stancesOf } from "./stances.ts";
import { writePages } from "./write-pages.ts";

export { expectedWrites } from "./estimate.ts";
export { settleIntents } from "./recovery/adopt.ts";

/** A watermark passes a card only once the card, and every card modified before it, is in Notion. */
function advanceWatermarks(
  { state, scope, failed }: Pick<StageContext, "state" | "scope" | "failed">,
  outline: Outline,
): void {
  for (const collectionId of scope.collectionIds) {
    const cards = outline.items
      .filter((item) => item.kind === "card" && item.collectionId === collectionId)
      .map(({ id }) => ({
        modified: state.items.require(id).details.modified ?? "",
        landed: !failed.has(id) && !scope.skipped.has(id) && state.pages.live(id)?.status === "written",
      }));
    const [firstMissing] = cards.flatMap(({ modified, landed }) => (landed ? [] : [modified])).sort();
    const passed = cards
      .map(({ modified }) => modified)
      .filter((time) => time && (firstMissing === undefined || time < firstMissing));
    state.items.setWatermark(collectionId, { landed: passed.sort().at(-1) ?? null });
  }
}

function rememberTarget(context: Pick<PageContext, "state" | "options" | "workspace">): void {
  const { workspace } = context;
  const { settings, files, databases } = context.state;
  if (settings.get("layout") !== layoutOf(context)) settings.set("layout", layoutOf(context));
  const before = settings.get("parent");
  if (before === workspace.parentId) return;
  // After a rollback the new parent may be in another workspace, where the old uploads and databases are unknown.
  if (before) files.forgetUploads();
  if (before) for (const { key } of databases.all()) databases.remove(key);
  settings.set("parent", workspace.parentId);
}

/** Makes Notion hold the collections in scope. With `downloads`, their files are fetched from Guru on the way. */
export async function load(run: Run, scope: Scope, downloads?: Downloads): Promise<void> {
  const context = await connectStage(run, scope);
  const draft = outlineOf(context.state, scope);
  const stances = stancesOf(context);
  const forced = idsWith(stances, "force", draft);
  rememberTarget(context);
  await settleIntents(context);
  const restored = await restorePages(context, draft, stances);
  await renewFiles(context, forced, downloads);
  const listings = await adoptEarlierPages(context, draft);
  await prepareRows(context, draft);
  await moveRows(context, draft, stances);
  // The links on an adopted page are right already, and would look outdated without the blocks that they lead to.
  await locateSections(
    context,
    context.state.pages.withStatus("adopted").map(({ itemId }) => itemId),
  );
  // A card in several folders stays where its page was found.
  const outline = outlineOf(context.state, scope);
  const created = await writePages(context, { outline, listings, stances, downloads });
  await arrange(context, outline, { forced, created, restored });
  await makeViews(context, outline, { created, stances });
  await postComments(context, outline, created);
  await removeLateDuplicates(context, outline);
  await acceptPages(context, idsWith(stances, "keep", outline));
  advanceWatermarks(context, outline);
}
