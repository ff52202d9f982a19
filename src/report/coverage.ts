import { notionUrl } from "../core/blocks/links.ts";
import { hasTrait, type Kind } from "../core/kinds.ts";
import type { ItemFinding } from "../core/model/findings.ts";
import type { CollectionStatus } from "../core/model/result.ts";
import { plural } from "../core/text/text.ts";
import { reachablePage } from "../plan/condition.ts";
import { survivorOf } from "../plan/decided.ts";
import { ledgerOf, unseenCards } from "../plan/ledger.ts";
import type { State } from "../state/index.ts";

/** `inNotion` is false for a dry run, whose page ids lead nowhere. */
export function collectionStatus(state: State, id: string, inNotion = true): CollectionStatus {
  const { folders, cards, migrated, leftOut } = state.items.tally(id);
  const pageId = inNotion ? reachablePage(state, survivorOf(state, id)) : undefined;
  const { listed, landed } = state.items.watermark(id);
  const { readAt = null, inStepAt = null } = state.ledger.get(id) ?? {};
  return {
    id,
    name: state.items.require(id).title,
    notionUrl: pageId ? notionUrl(pageId) : null,
    folders,
    cards,
    migrated,
    leftOut,
    problems: state.findings.problemsWithin(id).length,
    watermark: listed,
    landedUpTo: landed,
    guruReadAt: readAt,
    inStepAt,
    handedOverAt: state.facts.get(id, "handover")?.at ?? null,
  };
}

/** Tells whether a finding is about something of Guru that may not be in Notion, and that no decision covers. */
export function isOpenGap(state: State, finding: ItemFinding): boolean {
  return hasTrait(finding.kind, "leavesGap") && !state.findings.isAccepted(finding);
}

/** Returns a few words on why a migration with these gaps does not cover Guru, or undefined if there are none. */
export function describeGaps(state: State, gaps: readonly ItemFinding[]): string | undefined {
  const open = gaps.filter((gap) => isOpenGap(state, gap));
  const count = (kind: Kind): number => open.filter((gap) => gap.kind === kind).length;
  const [lines, census] = [ledgerOf(state), state.settings.get("census")];
  const waiting = count("not-migrated");
  if (count("run-unfinished") > 0) return "The last run did not finish, so Notion may be behind Guru";
  if (waiting > 0) {
    return `${waiting} of ${plural(lines.length, "collection")} ${waiting === 1 ? "is" : "are"} not in Notion`;
  }
  if (count("cards-unseen") > 0 && census)
    return `Guru holds ${plural(unseenCards(census, lines) + census.strays, "card")} that this migration cannot reach`;
  if (count("cards-uncounted") > 0) return "Nobody knows whether the token sees all of Guru";
  const kinds = [...new Set(open.map(({ kind }) => kind))];
  return kinds.length > 0 ? `Not all of Guru is known to be in Notion (${kinds.join(", ")})` : undefined;
}
