// Before a rollback, this looks for what people have done to the pages that are to go.

import { notionUrl } from "../../core/blocks/links.ts";
import { flatten } from "../../core/blocks/tree.ts";
import { ItemFailure, orFailure } from "../../core/errors.ts";
import { type Finding, warning } from "../../core/model/findings.ts";
import { forEachConcurrently } from "../../core/net/concurrency.ts";
import { formatDuration } from "../../core/text/text.ts";
import { findBlock } from "../../notion/calls.ts";
import { listWork } from "../../pages/reconcile/index.ts";
import { type Inspection, inspectPage, type Shortcuts } from "../../pages/reconcile/inspect-page.ts";
import type { StageContext } from "../../run.ts";
import type { Database, LivePage } from "../../state/index.ts";
import { listingCost, MarkdownCheck } from "../../validate/index.ts";

/** A look that takes longer than this is announced. */
const NOTABLE_SECONDS = 60;

export interface Inspected {
  record: LivePage;
  found: Inspection | undefined;
  unread?: boolean;
}

/** A page that cannot be read does not keep the others from going. What the state knows has to stand in for it. */
async function inspect(context: StageContext, record: LivePage, shortcuts: Shortcuts): Promise<Inspected> {
  const { pages, databases } = context.state;
  const inspection = await orFailure(inspectPage(context, record, shortcuts));
  if (!(inspection instanceof ItemFailure)) return { record, found: inspection };
  const holds = pages.heldBy(record.pageId);
  const inside: Database[] = [];
  for (const database of databases.all()) {
    const parent = (await findBlock(context.notion, database.databaseId))?.parent;
    if (parent?.type === "page_id" && parent.page_id === record.pageId) inside.push(database);
  }
  const found = { work: [], added: [], holds, databases: inside, parentId: undefined, commentsUnseen: false };
  return { record, found, unread: true };
}

export function warningsFor({ record, found, unread }: Inspected): Finding[] {
  if (!found) return [];
  const link = notionUrl(record.pageId);
  if (unread)
    return [
      warning(
        "page-unread",
        `Its page cannot be read, so it goes to the trash with whatever people did there: ${link}`,
      ),
    ];
  const edited =
    found.work.length > 0
      ? [
          warning(
            "edited-page",
            `Its page was edited in Notion, and goes to the trash with ${listWork(found.work)}. ${link}`,
          ),
        ]
      : [];
  const added = found.added.map(({ id, database }) =>
    warning(
      "added-page",
      `Somebody added a ${database ? "database" : "page"} under its page, which goes to the trash with it: ${notionUrl(id)}`,
    ),
  );
  return [...edited, ...added];
}

/** Comments come back from the trash with their page, so a user who asks no question is spared the search for them. */
function quickLook(context: StageContext): Shortcuts {
  const { items, pages } = context.state;
  const markdown = new MarkdownCheck(context, { skipsFiles: true });
  return {
    skipsComments: true,
    // The Markdown shows a page or database at any depth, so one that agrees has none in it.
    isAsWritten: async (record, page, listed) =>
      record.status === "written" &&
      items.require(record.itemId).kind === "card" &&
      markdown.confirms(record, pages.body(record.itemId), page.last_edited_by.id, listed),
  };
}

function announceLongLook({ state, options, progress }: StageContext, records: readonly LivePage[]): void {
  let requests = 0;
  for (const { itemId } of records) {
    const body = state.pages.body(itemId);
    requests += 2 + Math.max(1, listingCost(body)) + flatten(body).length;
  }
  const [whole, quick] = [requests / options.rate, (2.5 * records.length) / options.rate];
  if (whole > NOTABLE_SECONDS && !options.dryRun)
    progress.info(
      `Looking for people's work takes about ${formatDuration(whole)}, with a request for the comments on each block. ` +
        `You are asked after that, and Ctrl-C changes nothing. With --yes it takes about ${formatDuration(quick)}, ` +
        "asks nothing, and does not look for comments.",
    );
}

export async function lookAtAll(
  context: StageContext,
  records: readonly LivePage[],
  isQuick: boolean,
): Promise<Inspected[]> {
  if (!isQuick) announceLongLook(context, records);
  const shortcuts = isQuick ? quickLook(context) : {};
  const inspected: Inspected[] = [];
  const step = { label: "Looking for people's edits", workers: context.notion.workers };
  await forEachConcurrently(context, step, records, async (record) =>
    inspected.push(await inspect(context, record, shortcuts)),
  );
  return inspected;
}
