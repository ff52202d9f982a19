import { randomUUID } from "node:crypto";
import { notionUrl } from "../core/blocks/links.ts";
import type { Item } from "../core/model/items.ts";
import { quote } from "../core/text/text.ts";
import { trash } from "../notion/calls.ts";
import type { Inspection, Stance } from "../pages/reconcile/index.ts";
import {
  COMMENTS_UNSEEN,
  conflict,
  digestOfWork,
  givenUpBy,
  inspectPage,
  moveOut,
  noteReported,
  PeoplesComments,
  type Work,
} from "../pages/reconcile/index.ts";
import { conditionOf } from "../plan/condition.ts";
import { rootOf } from "../plan/decided.ts";
import { requireParent } from "../plan/parents.ts";
import type { StageContext } from "../run.ts";

/** Returns the pages and databases that people added. What cannot be read may have grown, so its key is never the same. */
async function addedWork(context: StageContext, itemId: string, { added }: Inspection): Promise<Work[]> {
  const comments = new PeoplesComments(context, itemId);
  const work: Work[] = [];
  for (const { id, database, inside } of added)
    work.push({
      key: inside.every(({ isWhole }) => isWhole) ? await digestOfWork(inside, comments) : randomUUID(),
      description: `the added ${database ? "database" : "page"} ${notionUrl(id)}`,
    });
  return work;
}

/** Throws if the page holds what must not go to the trash with it. */
async function checkContents(
  context: StageContext,
  item: Item,
  pageId: string,
  found: Inspection,
  stance: Stance,
): Promise<void> {
  const { state, failed } = context;

  const added = await addedWork(context, item.id, found);
  // A page that names no card was made with this token, and may be another program's.
  const nameless =
    item.id === pageId ? [{ key: `nameless ${pageId}`, description: "content that cannot be traced to a card" }] : [];
  const work = [...nameless, ...added, ...found.work];
  const isGivenUp = givenUpBy(state, item.id, stance);
  if (!work.every(({ key }) => isGivenUp(key))) {
    noteReported(state, item.id, work);
    state.facts.set(item.id, "resistsPruning", true);
    throw conflict("Its page was not trashed, since it holds people's work.", work, "prune");
  }
  const stuck = found.holds.find(({ itemId }) => failed.has(itemId));
  if (stuck) {
    const title = quote(state.items.require(stuck.itemId).title);
    throw conflict(
      `Its page was not trashed, since it holds that of ${title}. It goes once the problem of that one is solved.`,
      [],
      "prune",
    );
  }
}

/** Trashes one page whose card or folder is gone, unless it holds what must stay. */
export async function prunePage(context: StageContext, itemId: string, pageId: string, stance: Stance): Promise<void> {
  const { pages, items } = context.state;
  const item = items.require(itemId);
  const { status, digest } = pages.get(itemId) ?? {};
  // A run that was killed may not have trashed the page, and people may have worked on it since.
  if (status === "trashing") pages.update(itemId, { status: digest ? "written" : "adopted" });
  context.state.facts.set(itemId, "resistsPruning", undefined);
  const record = pages.live(itemId);
  const found = record && (await inspectPage(context, record));
  if (found) {
    await checkContents(context, item, pageId, found, stance);
    if (found.commentsUnseen) context.findings.push({ ...COMMENTS_UNSEEN, itemId });
    // A card that has moved to another collection waits under its old one's page until that one is migrated.
    const root = items.require(rootOf(context.state, item));
    await moveOut(
      context,
      found,
      () => (!root.leftOut && pages.liveId(root.id)) || requireParent(context.state, root.id),
    );
  }
  // Somebody may yet restore a folder that they trashed, to get at the pages in it. Then it has to be pruned again.
  const mayComeBack =
    status !== "trashing" &&
    !found &&
    item.kind === "folder" &&
    items.within(item.collectionId).some(({ id, leftOut }) => !leftOut && conditionOf(context.state, id).isInTrash);
  if (mayComeBack) return;
  if (status !== "trashing") context.state.facts.set(itemId, "wasInTrash", found ? undefined : true);
  pages.update(itemId, { status: "trashing" });
  if (found) await trash(context.notion, pageId);
  pages.update(itemId, { status: "trashed" });
  context.recordAction(itemId, "trash");
}
