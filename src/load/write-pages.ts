import type { BlockObjectResponse } from "@notionhq/client";
import { ItemFailure } from "../core/errors.ts";
import { trashed } from "../core/model/findings.ts";
import type { ItemSummary } from "../core/model/items.ts";
import { allOrAbort } from "../core/net/concurrency.ts";
import { plural } from "../core/text/text.ts";
import type { Downloads } from "../extract/index.ts";
import { requestsPerFile } from "../notion/files/file-store.ts";
import { filesToRetry, filesToStore, reconcilePage, recordCurrent, storeFiles } from "../pages/reconcile/index.ts";
import { dueFor, includes } from "../plan/due.ts";
import { expectedPage } from "../plan/expected-page.ts";
import type { Outline } from "../plan/outline.ts";
import { requireParent } from "../plan/parents.ts";
import type { Synced } from "../plan/targets.ts";
import { isolateFailure, type PageContext, type StageContext } from "../run.ts";
import { repairFolderLinks } from "./arrange.ts";
import { createPage } from "./create-page.ts";
import { type Destination, inDatabase } from "./destination.ts";
import { type Job, jobsFor } from "./jobs.ts";
import { runSchedule, Schedule, type Task } from "./schedule.ts";
import { SiblingOrder } from "./sibling-order.ts";
import { adviseOnPace } from "./speed-advice.ts";
import type { Stances } from "./stances.ts";

export interface Loading {
  outline: Outline;
  /** The listings of the existing pages that get a new page, by page id. */
  listings: Map<string, BlockObjectResponse[]>;
  stances: Stances;
  /** Set if the files are still being fetched from Guru. */
  downloads: Downloads | undefined;
}

/** Besides what the plan has due, a run looks at a page that the user has named, and at one whose files it tries anew. */
function needsWork(
  context: Pick<PageContext, "state" | "store">,
  { stances, downloads }: Loading,
  target: Synced,
): boolean {
  const { state } = context;
  if (!state.pages.liveId(target.id) || stances.has(target.id) || downloads?.isDue(target.id)) return true;
  const expected = expectedPage(state, target.id);
  if (includes(dueFor(state, target, expected), "write", "links") || filesToRetry(context, expected).length > 0)
    return true;
  recordCurrent(state, expected);
  return false;
}

/** Returns a function that gives the page or database that a job's page goes into. */
function destinations(
  context: Pick<PageContext, "state" | "notion">,
  { outline, listings }: Loading,
): (job: Job) => Destination {
  const { pages, items } = context.state;
  const made = new Map<string, SiblingOrder>();
  return ({ id: itemId, parent }) => {
    const databaseKey = outline.databaseKeys.get(itemId);
    if (databaseKey) return inDatabase(context.state.databases.require(databaseKey));
    const pageId = parent ? pages.liveId(parent) : requireParent(context.state, itemId);
    if (parent && pages.isDeleted(parent)) throw trashed("home");
    if (!pageId)
      throw new ItemFailure("no-parent", "The page of its folder could not be made. The next run tries again.");
    let order = made.get(pageId);
    if (order) return order;
    const siblings: ItemSummary[] = parent
      ? (outline.containers.get(parent)?.entries ?? []).flatMap(({ item, link }) => (link ? [] : [item]))
      : items.collections();
    const pageHere = (id: string): string | undefined =>
      pages.live(id)?.parentId === pageId ? pages.liveId(id) : undefined;
    order = new SiblingOrder(
      context.notion,
      pageId,
      siblings.map(({ id }) => ({ id, pageId: pageHere(id) })),
    );
    const listing = listings.get(pageId);
    if (listing) order.learn(listing);
    listings.delete(pageId);
    made.set(pageId, order);
    return order;
  };
}

/**
 * Creates the pages that are missing, and brings up to date those that are behind. Returns the ids of the items whose
 * page it created.
 */
export async function writePages(context: StageContext, loading: Loading): Promise<Set<string>> {
  const { stances, downloads } = loading;
  const { notion } = context;
  const due = loading.outline.items.filter(
    (target) =>
      !context.failed.has(target.id) && !context.scope.skipped.has(target.id) && needsWork(context, loading, target),
  );
  const downloading = new Set(due.map(({ id }) => id).filter((id) => downloads?.isDue(id)));
  const schedule = new Schedule(
    jobsFor(context.state, loading.outline, due, requestsPerFile(context.options)),
    downloading,
  );
  const created = new Set<string>();
  if (schedule.jobs.length === 0) return created;
  adviseOnPace(context, schedule.jobs);
  const destinationOf = destinations(context, loading);
  const isWritten = (id: string): boolean => context.state.pages.get(id)?.status === "written";
  const step = context.progress.step(
    `Writing ${plural(schedule.jobs.length, "page")}`,
    schedule.jobs.reduce((sum, job) => sum + job.cost, 0),
    true,
  );

  const create = async (job: Job): Promise<void> => {
    // A folder's text does not wait for the pages that it links to, since those may be waiting for the folder.
    await createPage(context, destinationOf(job), job.id, (id) => !job.container && schedule.isComing(id));
    created.add(job.id);
    if (job.container && !isWritten(job.id)) await reconcilePage(context, job.id);
  };
  const finish = async ({ id }: Job): Promise<void> => {
    const isNew = created.has(id);
    if (!(isNew && isWritten(id))) await reconcilePage(context, id, { isNew, ...stances.get(id) });
  };
  const upload = async ({ id }: Job): Promise<void> => {
    const expected = expectedPage(context.state, id);
    await storeFiles(context.store, filesToStore(context, expected, expected.body));
  };
  const link = async ({ id }: Job): Promise<void> => void (await repairFolderLinks(context, loading.outline, id));
  const work = async ({ job, step: kind }: Task): Promise<void> => {
    if (!context.failed.has(job.id))
      await isolateFailure(context, job.id, "load", () => ({ create, finish, link, upload })[kind](job));
    step.tick({ create: 1, finish: job.cost - Number(job.create), link: 0, upload: 0 }[kind]);
  };

  const writing = runSchedule(
    context,
    schedule,
    { workers: notion.workers, isIdle: () => notion.throttle.isIdle, mayHurry: () => !context.store.awaitsImports },
    work,
  );
  // Guru has a budget of its own, so its files are fetched meanwhile, in the order in which they will be needed.
  const fetching = downloads?.fetchAll(
    schedule.jobs.map(({ id }) => id).filter((id) => downloading.has(id)),
    { onFetched: (id) => schedule.filesArrived(id) },
  );
  await allOrAbort(context, [writing, fetching ?? Promise.resolve()]).finally(() => step.done());
  return created;
}
