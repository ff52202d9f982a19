import { ItemFailure } from "../../core/errors.ts";
import { type Finding, warning } from "../../core/model/findings.ts";
import { listViews, wholeList } from "../../extract/api/beyond-cards.ts";
import { GuruClient } from "../../extract/api/client.ts";
import { memberShape, parseEach } from "../../extract/api/schemas.ts";
import { archiveAmong, openFinishedArchive } from "../../extract/from-archive/index.ts";
import type { Run } from "../../run.ts";

/** What Guru tells of how its cards are used, and by whom. */
export interface Usage {
  views: ReadonlyMap<string, number | undefined>;
  /** Why Guru has told the views of no cards, or of only some. */
  viewsFailure?: ItemFailure | undefined;
  /** The e-mail addresses of the team, in lower case. There are none where they are not known. */
  members: ReadonlySet<string>;
}

function usageOf(counts: readonly [string, Record<string, number>][], members: readonly unknown[]): Usage {
  const emails = parseEach(memberShape, members).flatMap(({ id, user }) => (user?.email ?? id)?.toLowerCase() ?? []);
  return {
    views: new Map(counts.map(([id, { views }]) => [id, views])),
    members: new Set(emails.filter((email) => email.includes("@"))),
  };
}

export async function readUsage(run: Run): Promise<Usage> {
  const archive = archiveAmong(run.options);
  if (archive) {
    const { views, members = [] } = openFinishedArchive(archive).account;
    return usageOf(Object.entries(views), members);
  }
  if (run.options.from.length > 0) return usageOf([], []);
  const guru = new GuruClient(run);
  const [views, members] = [await listViews(guru), await wholeList(guru, "/members")];
  return { ...usageOf(views.entries, members instanceof ItemFailure ? [] : members), viewsFailure: views.failure };
}

export function usageGaps({ viewsFailure, members }: Usage): Finding[] {
  return [
    viewsFailure && `Guru does not tell how often all cards were viewed (${viewsFailure.message}).`,
    members.size === 0 && "This source does not list the team's members, so no owner is marked as having left.",
  ].flatMap((message) => (message ? warning("sheet-gap", message) : []));
}
