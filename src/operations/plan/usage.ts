import { ItemFailure } from "../../core/errors.ts";
import { warning } from "../../core/model/findings.ts";
import { listViews, wholeList } from "../../extract/api/beyond-cards.ts";
import { GuruClient } from "../../extract/api/client.ts";
import { memberShape, parseEach } from "../../extract/api/schemas.ts";
import { archiveAmong, openFinishedArchive } from "../../extract/from-archive/index.ts";
import type { Run } from "../../run.ts";

/** What Guru tells of how its cards are used, and by whom. */
export interface Usage {
  views: ReadonlyMap<string, number | undefined>;
  /** The e-mail addresses of the team, in lower case. There are none where they are not known. */
  members: ReadonlySet<string>;
}

export const UNKNOWN_USAGE: Usage = { views: new Map(), members: new Set() };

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
  if (run.options.from.length > 0) return UNKNOWN_USAGE;
  const guru = new GuruClient(run);
  const [views, members] = [await listViews(guru), await wholeList(guru, "/members")];
  const usage = usageOf(views.entries, members instanceof ItemFailure ? [] : members);
  const gap = (message: string): void => void run.findings.push(warning("sheet-gap", message));
  if (views.failure) gap(`Guru does not tell how often all cards were viewed (${views.failure.message}).`);
  if (usage.members.size === 0) gap("Guru does not list its members, so no owner is marked as having left.");
  return usage;
}
