// With `notionVerification`, pages get Notion's own owner and verification, so that Notion reminds people to review.

import { groupBy } from "../core/group.ts";
import { warning } from "../core/model/findings.ts";
import { plural } from "../core/text/text.ts";
import { conditionOf } from "../plan/condition.ts";
import { rowSettingsOf } from "../plan/database-specs.ts";
import type { Outline } from "../plan/outline.ts";
import { parentOf } from "../plan/parents.ts";
import type { Synced } from "../plan/targets.ts";
import { wantedVerification } from "../plan/verification.ts";
import { forEachIsolated, type StageContext } from "../run.ts";
import type { State } from "../state/index.ts";
import { type CardToVerify, type Refusals, verifyPage } from "./verify-page.ts";

/** If this many pages that are alike all fail, the others are not tried. */
const PAGES_TRIED = 3;

type Card = CardToVerify & Pick<Synced, "root">;

function cardToVerify(state: State, outline: Outline, { id, root }: Synced): Card[] {
  const [wanted, given] = [wantedVerification(state, id), state.facts.get(id, "verification")];
  const home = `${parentOf(state, root)} ${outline.databaseKeys.get(id) ?? ""}`;
  const done = given?.home === home ? given.done : undefined;
  const isOnlyOwner = done?.status === wanted.status && done.start === wanted.start && done.end === wanted.end;
  return isOnlyOwner && done.ownerId === wanted.ownerId ? [] : [{ id, root, home, wanted, isOnlyOwner }];
}

/** The pages of one collection or database all have the properties or all lack them. An owner is taken on all, or on none. */
function likenessOf({ root, home, isOnlyOwner, wanted }: Card): string {
  return `${root} ${home} ${isOnlyOwner && wanted.ownerId}`;
}

async function verifyAlike(context: StageContext, cards: readonly Card[]): Promise<void> {
  const refused: Refusals[] = [];
  const verifyAll = (some: readonly Card[]): Promise<void> =>
    forEachIsolated(context, "Setting owners and verification", "arrange", some, async (card) => {
      const refusals = await verifyPage(context, card);
      if (refusals.owner || refusals.verification) refused.push(refusals);
    });
  await verifyAll(cards.slice(0, PAGES_TRIED));
  const isHopeless = refused.filter(({ verification }) => verification || cards[0]?.isOnlyOwner).length === PAGES_TRIED;
  if (!isHopeless) await verifyAll(cards.slice(PAGES_TRIED));
  const [first] = refused;
  if (!first) return;
  const [what, pages] = [
    first.verification ? "verification" : "owner",
    plural(isHopeless ? cards.length : refused.length, "page"),
  ];
  const message = `Notion's own ${what} was not set on ${pages}. ${first.verification ?? first.owner} The next run tries again.`;
  context.findings.push(warning("verification-not-set", message, { itemId: cards[0]?.root }));
}

export function wantsVerification(context: StageContext): boolean {
  // The sandbox of a dry run cannot know which parents are wikis.
  return !!rowSettingsOf(context).notionVerification && !context.options.dryRun;
}

export async function setVerifications(context: StageContext, outline: Outline): Promise<void> {
  const { state, failed, scope } = context;
  const isAtRest = (id: string): boolean =>
    state.pages.live(id)?.status === "written" &&
    !failed.has(id) &&
    !scope.skipped.has(id) &&
    !conditionOf(state, id).isInTrash;
  const due = outline.items.flatMap((target) =>
    target.kind === "card" && isAtRest(target.id) ? cardToVerify(state, outline, target) : [],
  );
  for (const cards of groupBy(due, likenessOf).values()) await verifyAlike(context, cards);
}
