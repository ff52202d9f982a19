import type { BlockObjectResponse } from "@notionhq/client";
import { ItemFailure } from "../core/errors.ts";
import type { ItemSummary } from "../core/model/items.ts";
import { plural } from "../core/text/text.ts";
import type { Downloads } from "../extract/index.ts";
import { expectedPage } from "../pages/plan/expected-page.ts";
import type { Outline } from "../pages/plan/outline.ts";
import { filesToStore, isCurrent, reconcilePage, storeFiles } from "../pages/reconcile/index.ts";
import { allOrAbort, type Connection, isolateFailure, type Run } from "../run.ts";
import { repairFolderLinks } from "./arrange.ts";
import { createPage, type Rest } from "./create-page.ts";
import { type Destination, inDatabase } from "./destination.ts";
import { type Job, jobsFor } from "./jobs.ts";
import { runSchedule, Schedule, type Task } from "./schedule.ts";
import { SiblingOrder } from "./sibling-order.ts";
import { adviseOnPace } from "./speed-advice.ts";

export interface Loading {
  run: Run;
  connection: Connection;
  outline: Outline;
  /** What the pages of earlier runs hold, by page id, where a page is to be added to them. */
  listings: Map<string, BlockObjectResponse[]>;
  forced: ReadonlySet<string>;
  /** Set where the files are still being fetched from Guru. */
  downloads: Downloads | undefined;
}

function isDue({ run, connection, forced, downloads }: Loading, id: string): boolean {
  if (!run.state.pages.liveId(id) || forced.has(id) || downloads?.missing(id).length) return true;
  const expected = expectedPage(run.state, id);
  if (!isCurrent(run, connection, expected)) return true;
  run.state.findings.replace(id, "load", expected.findings);
  return false;
}

/** Gives the page or database that an item's page goes into. */
function destinations({ run, connection, outline, listings }: Loading): (job: Job) => Destination {
  const { pages, items } = run.state;
  const made = new Map<string, SiblingOrder>();
  return ({ id: itemId, parent }) => {
    const databaseKey = outline.databaseKeys.get(itemId);
    if (databaseKey) return inDatabase(run.state.databases.require(databaseKey));
    const pageId = parent ? pages.liveId(parent) : connection.workspace.parentId;
    if (!pageId)
      throw new ItemFailure("no-parent", "The page of its folder could not be made. The next run tries again.");
    let order = made.get(pageId);
    if (order) return order;
    const siblings: ItemSummary[] = parent
      ? (outline.places.get(parent) ?? []).flatMap(({ item, link }) => (link ? [] : [item]))
      : items.collections();
    const pageHere = (id: string): string | undefined =>
      pages.live(id)?.parentId === pageId ? pages.liveId(id) : undefined;
    order = new SiblingOrder(
      connection.notion,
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

/** Creates the pages that are missing, and brings up to date those that are behind. */
export async function writePages(loading: Loading): Promise<void> {
  const { run, connection, forced, downloads } = loading;
  const { notion } = connection;
  const due = loading.outline.items.filter(
    ({ id }) => !run.failed.has(id) && !run.skipped.has(id) && isDue(loading, id),
  );
  const downloading = new Set(due.map(({ id }) => id).filter((id) => downloads?.missing(id).length));
  const schedule = new Schedule(jobsFor(run.state, loading.outline, due), downloading);
  if (schedule.jobs.length === 0) return;
  adviseOnPace(run, connection, schedule.jobs);
  const destinationOf = destinations(loading);
  const rests = new Map<string, Rest>();
  const step = run.progress.step(
    `Writing ${plural(schedule.jobs.length, "page")}`,
    schedule.jobs.reduce((sum, job) => sum + job.cost, 0),
    true,
  );

  const create = async (job: Job): Promise<void> => {
    // A folder's text does not wait for the pages that it links to, since those may be waiting for the folder.
    const rest = await createPage(
      run,
      connection,
      destinationOf(job),
      job.id,
      (id) => !job.container && schedule.isComing(id),
    );
    if (job.container && rest !== "nothing") await reconcilePage(run, connection, job.id);
    rests.set(job.id, job.container ? "nothing" : rest);
  };
  const finish = async ({ id }: Job): Promise<void> => {
    const rest = rests.get(id);
    rests.delete(id);
    if (rest !== "nothing")
      await reconcilePage(run, connection, id, { opening: rest === "look" ? undefined : rest, reread: forced.has(id) });
  };
  const upload = async ({ id }: Job): Promise<void> => {
    const expected = expectedPage(run.state, id);
    await storeFiles(connection, filesToStore(run, connection, expected, expected.body));
  };
  const link = async ({ id }: Job): Promise<void> =>
    void (await repairFolderLinks(run, connection, loading.outline, id));
  const work = async ({ job, step: kind }: Task): Promise<void> => {
    if (!run.failed.has(job.id))
      await isolateFailure(run, job.id, "load", () => ({ create, finish, link, upload })[kind](job));
    step.tick({ create: 1, finish: job.cost - Number(job.create), link: 0, upload: 0 }[kind]);
  };

  const writing = runSchedule(run, schedule, { workers: notion.workers, isIdle: () => notion.throttle.isIdle }, work);
  // Guru has a budget of its own, so its files are fetched meanwhile, in the order in which they will be needed.
  const fetching = downloads?.fetchAll(
    schedule.jobs.map(({ id }) => id).filter((id) => downloading.has(id)),
    { onFetched: (id) => schedule.filesArrived(id) },
  );
  await allOrAbort(run, [writing, fetching ?? Promise.resolve()]).finally(() => step.done());
}
