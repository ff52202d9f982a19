import type { Scope } from "../core/model/scope.ts";
import type { Downloads } from "../extract/index.ts";
import { postComments } from "../pages/comments/post.ts";
import { locateSections } from "../pages/reconcile/index.ts";
import { withoutHandedOver } from "../plan/handover.ts";
import { outlineOf } from "../plan/outline.ts";
import type { Run } from "../run.ts";
import { connectStage } from "../run.ts";
import { arrange } from "./arrange.ts";
import { moveRows } from "./database/move-rows.ts";
import { prepareRows } from "./database/prepare.ts";
import { makeViews } from "./database/views.ts";
import { updateIcons } from "./icons.ts";
import { acceptPages } from "./keep.ts";
import { adoptEarlierPages, settleIntents } from "./recovery/adopt.ts";
import { removeLateDuplicates } from "./recovery/late-writes.ts";
import { renewFiles } from "./recovery/renew-files.ts";
import { restorePages } from "./recovery/restore.ts";
import { idsWith, stancesOf } from "./stances.ts";
import { prepareTarget } from "./target.ts";
import { advanceWatermarks } from "./watermarks.ts";
import { writePages } from "./write-pages.ts";

export { expectedWrites } from "./estimate.ts";
export { settleIntents } from "./recovery/adopt.ts";
export { recordLoaded } from "./watermarks.ts";

/** Makes Notion hold the collections in scope. With `downloads`, their files are fetched from Guru on the way. */
export async function load(run: Run, chosen: Scope, downloads?: Downloads): Promise<void> {
  const before = await connectStage(run, withoutHandedOver(run.state, chosen));
  const known = outlineOf(run.state, before.scope);
  const stances = stancesOf(before);
  await prepareTarget(before);
  await settleIntents(before);
  const restored = await restorePages(before, known, stances);
  const forced = idsWith(stances, "force", known);
  await renewFiles(before, forced, downloads);
  const listings = await adoptEarlierPages(before, known);
  // The pages that were adopted may turn out to have been handed over.
  const scope = withoutHandedOver(run.state, chosen);
  const context = { ...before, scope };
  const draft = scope.collectionIds.length === before.scope.collectionIds.length ? known : outlineOf(run.state, scope);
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
  run.findings.push(...(await context.store.finish()));
  await arrange(context, outline, { forced, created, restored });
  await updateIcons(context, outline);
  await makeViews(context, outline, { created, stances });
  await postComments(context, outline, created);
  await removeLateDuplicates(context, outline);
  await acceptPages(context, idsWith(stances, "keep", outline));
  advanceWatermarks(context, outline);
}
