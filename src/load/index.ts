import type { Downloads } from "../extract/index.ts";
import { postComments } from "../pages/comments/post.ts";
import { layoutOf } from "../pages/plan/database-specs.ts";
import { type Outline, outlineOf } from "../pages/plan/outline.ts";
import { locateSections } from "../pages/reconcile/index.ts";
import type { Connection, Run } from "../run.ts";
import { arrange } from "./arrange.ts";
import { prepareRows } from "./database/prepare.ts";
import { makeViews } from "./database/views.ts";
import { adoptEarlierPages, settleIntents } from "./recovery/adopt.ts";
import { removeLateDuplicates } from "./recovery/late-writes.ts";
import { forcedItems, forgetBrokenFiles, restorePages } from "./recovery/restore.ts";
import { writePages } from "./write-pages.ts";

export { expectedWrites } from "./estimate.ts";
export { settleIntents } from "./recovery/adopt.ts";

/** A watermark passes a card only once the card, and every card modified before it, is in Notion. */
function advanceWatermarks({ state, scope, failed, skipped }: Run, outline: Outline): void {
  for (const collectionId of scope) {
    const cards = outline.items
      .filter((item) => item.kind === "card" && item.collectionId === collectionId)
      .map(({ id }) => ({
        modified: state.items.require(id).details.modified ?? "",
        landed: !failed.has(id) && !skipped.has(id) && state.pages.live(id)?.status === "written",
      }));
    const [firstMissing] = cards.flatMap(({ modified, landed }) => (landed ? [] : [modified])).sort();
    const passed = cards
      .map(({ modified }) => modified)
      .filter((time) => time && (firstMissing === undefined || time < firstMissing));
    state.items.setWatermark(collectionId, { landed: passed.sort().at(-1) ?? null });
  }
}

function rememberTarget(run: Run, { workspace }: Connection): void {
  const { settings, files, databases } = run.state;
  if (settings.get("layout") !== layoutOf(run)) settings.set("layout", layoutOf(run));
  const before = settings.get("parent");
  if (before === workspace.parentId) return;
  // After a rollback the new parent may be in another workspace, where the old uploads and databases are unknown.
  if (before) files.forgetUploads();
  if (before) for (const { key } of databases.all()) databases.remove(key);
  settings.set("parent", workspace.parentId);
}

/** Makes Notion hold the collections in scope. With `downloads`, their files are fetched from Guru on the way. */
export async function load(run: Run, downloads?: Downloads): Promise<void> {
  const connection = await run.connect();
  const draft = outlineOf(run);
  const forced = forcedItems(run, draft);
  rememberTarget(run, connection);
  await settleIntents(run, connection);
  await restorePages(run, connection, draft, forced);
  await forgetBrokenFiles(run, connection, forced);
  const listings = await adoptEarlierPages(run, connection, draft);
  await prepareRows(run, connection, draft);
  // The links on an adopted page are right already, and would look outdated without the blocks that they lead to.
  await locateSections(
    run,
    connection,
    run.state.pages.withStatus("adopted").map(({ itemId }) => itemId),
  );
  // A card in several folders stays where its page was found.
  const outline = outlineOf(run);
  await writePages({ run, connection, outline, listings, forced, downloads });
  await arrange(run, connection, outline, forced);
  await makeViews(run, connection, outline);
  await postComments(run, connection, outline);
  await removeLateDuplicates(run, connection, outline);
  advanceWatermarks(run, outline);
}
