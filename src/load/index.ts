import type { Scope } from "../core/model/scope.ts";
import type { Downloads } from "../extract/index.ts";
import { postComments } from "../pages/comments/post.ts";
import { locateSections } from "../pages/reconcile/index.ts";
import { withoutHandedOver } from "../plan/handover.ts";
import { outlineOf, sparingOthers } from "../plan/outline.ts";
import { connectStage, type Run, type StageContext } from "../run.ts";
import { arrange, type Earlier } from "./arrange.ts";
import { moveRows } from "./database/move-rows.ts";
import { matchPeople } from "./database/people.ts";
import { prepareRows } from "./database/prepare.ts";
import { makeViews } from "./database/views.ts";
import { updateIcons } from "./icons.ts";
import { acceptPages, settleDeletions } from "./keep.ts";
import { clearAway, moveToParents } from "./move.ts";
import { prepareParents } from "./parents.ts";
import { prune } from "./prune.ts";
import { adoptEarlierPages, settleIntents } from "./recovery/adopt.ts";
import { removeLateDuplicates } from "./recovery/late-writes.ts";
import { renewFiles } from "./recovery/renew-files.ts";
import { restorePages } from "./recovery/restore.ts";
import { idsWith, type Stances, stancesOf } from "./stances.ts";
import { setVerifications, wantsVerification } from "./verification.ts";
import { type Loading, writePages } from "./write-pages.ts";

export { expectedWrites } from "./estimate.ts";
export { beginMove, databaseKept } from "./move.ts";
export { recordProgress } from "./progress.ts";
export { settleIntents } from "./recovery/adopt.ts";
export { keepStartPage } from "./start-page.ts";

/** Makes the state agree with Notion: after a killed run, a lost state, and what the user has decided about pages. */
async function recover(
  context: StageContext,
  stances: Stances,
  downloads: Downloads | undefined,
): Promise<Pick<Loading, "listings"> & Omit<Earlier, "created">> {
  await prepareParents(context);
  await settleIntents(context);
  await settleDeletions(context, stances);
  const outline = outlineOf(context.state, context.scope);
  const restored = await restorePages(context, outline, stances);
  await moveToParents(context, outline);
  const forced = idsWith(stances, "force", outline);
  await renewFiles(context, forced, downloads);
  return { restored, forced, listings: await adoptEarlierPages(context, outline) };
}

/** Creates and writes the pages. Returns the ids of the items whose page it created. */
async function write(context: StageContext, loading: Loading): Promise<Set<string>> {
  await prepareRows(context, loading.outline);
  if (loading.outline.databaseKeys.size > 0 || wantsVerification(context)) await matchPeople(context, loading.outline);
  await moveRows(context, loading.outline, loading.stances);
  // The links on an adopted page are right already, and would look outdated without the blocks that they lead to.
  await locateSections(
    context,
    context.state.pages.withStatus("adopted").map(({ itemId }) => itemId),
  );
  const created = await writePages(context, loading);
  context.findings.push(...(await context.store.finish()));
  return created;
}

/** Does what needs all pages to exist. */
async function finish(context: StageContext, { outline, stances }: Loading, earlier: Earlier): Promise<void> {
  const { created } = earlier;
  await arrange(context, outline, earlier);
  await updateIcons(context, outline);
  await makeViews(context, outline, { created, stances });
  await postComments(context, outline, created);
  await removeLateDuplicates(context, outline);
  await acceptPages(context, idsWith(stances, "keep", outline));
  if (wantsVerification(context)) await setVerifications(context, outline);
  await prune(context, stances);
  await clearAway(context, outline);
}

/** Carries out what is due in the collections in scope. With `downloads`, their files are fetched from Guru on the way. */
export async function load(run: Run, chosen: Scope, downloads?: Downloads): Promise<void> {
  const scopeNow = (): Scope => sparingOthers(run.state, withoutHandedOver(run.state, chosen));
  const before = await connectStage(run, scopeNow());
  const stances = stancesOf(before);
  const { listings, ...recovered } = await recover(before, stances, downloads);
  // Pages that were adopted may stand in another folder, or turn out to have been handed over.
  const context = { ...before, scope: scopeNow() };
  const loading = { outline: outlineOf(run.state, context.scope), listings, stances, downloads };
  const created = await write(context, loading);
  await finish(context, loading, { ...recovered, created });
}
