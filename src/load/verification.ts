// With `notionVerification`, this sets Notion's own owner and verification, so that Notion reminds people to review.

import { isDeepStrictEqual } from "node:util";
import { isFullPage, type PageObjectResponse, type UpdatePageParameters } from "@notionhq/client";
import { groupBy } from "../core/group.ts";
import { warning } from "../core/model/findings.ts";
import { plural } from "../core/text/text.ts";
import { findPage } from "../notion/calls.ts";
import { RejectedError } from "../notion/errors.ts";
import { type NotionVerification, OWNER_ID, verificationOn } from "../notion/verification.ts";
import { peoplesVerification, reconcilePage } from "../pages/reconcile/index.ts";
import { conditionOf } from "../plan/condition.ts";
import { rowSettingsOf } from "../plan/database-specs.ts";
import type { Outline } from "../plan/outline.ts";
import { parentOf } from "../plan/parents.ts";
import type { Synced } from "../plan/targets.ts";
import { attemptsFor, wantedVerification } from "../plan/verification.ts";
import { forEachIsolated, type StageContext } from "../run.ts";
import type { WantedVerification } from "../state/index.ts";

/** Once this many pages of a collection or database have failed, and none has worked, the others are not tried. */
const PAGES_TRIED = 3;

const NO_PROPERTY =
  "They have no such properties. Only the pages in a wiki do, and the rows of a database to which a person has added Verification.";

/** `home` stands for the wiki or database that gives a page the properties. A page that leaves it leaves the values behind. */
type Card = Synced & { home: string; wanted: WantedVerification };

class Verifying {
  /** Why Notion did not take something. */
  refusal: string | undefined;
  readonly #context: StageContext;
  readonly #card: Card;
  readonly #pageId: string;
  #shown: NotionVerification;

  constructor(context: StageContext, card: Card, page: PageObjectResponse, shown: NotionVerification) {
    this.#context = context;
    this.#card = card;
    this.#pageId = page.id;
    this.#shown = shown;
  }

  /** Notion may answer that all is well and drop the value, so its reply is read. */
  async #send(properties: UpdatePageParameters["properties"], hasLanded: () => boolean): Promise<boolean> {
    const { notion } = this.#context;
    try {
      const reply = await notion.silently.updatePage({ page_id: this.#pageId, properties });
      this.#shown = (isFullPage(reply) && verificationOn(reply)) || this.#shown;
      this.#context.recordAction(this.#card.id, "update");
      this.refusal = hasLanded() ? undefined : "Notion did not keep the value.";
    } catch (error) {
      if (!(error instanceof RejectedError)) throw error;
      this.refusal = `Notion refused that (${error.message}).`;
    }
    return !this.refusal;
  }

  /** Returns the owners that the page has afterwards. */
  async setOwner(): Promise<string[] | undefined> {
    const { ownerId: id } = this.#card.wanted;
    const isSet = (): boolean => isDeepStrictEqual(this.#shown.owners, [id]);
    if (id && this.#shown.owners && !isSet()) await this.#send({ [OWNER_ID]: { people: [{ id }] } }, isSet);
    return this.#shown.owners;
  }

  /** Returns the mark of the verification that the page has afterwards. Notion takes no owner in the same request. */
  async setVerification(): Promise<string> {
    const ofOwner = this.refusal;
    for (const { value, shows } of attemptsFor(this.#card.wanted)) {
      const isShown = (): boolean => this.#shown.state === shows;
      this.refusal = undefined;
      if (shows === "unverified" && isShown()) break;
      if (await this.#send({ [this.#shown.propertyId]: { verification: value } }, isShown)) break;
    }
    this.refusal ??= ofOwner;
    return this.#shown.mark;
  }
}

/** Returns why the page did not get them, if it did not. What a person has set stays. */
async function verify(context: StageContext, card: Card): Promise<string | undefined> {
  const { state, notion } = context;
  const page = await findPage(notion, state.pages.requireLiveId(card.id));
  if (!page || page.in_trash) return undefined;
  const shown = verificationOn(page);
  if (!shown) return NO_PROPERTY;
  // A write of ours will hide that a person edited the page, so what they did is looked at first.
  if (!notion.authors.mayBeUs(page.last_edited_by.id)) await reconcilePage(context, card.id, { looksAnyway: true });
  if (state.facts.get(card.id, "verification")?.home !== card.home) state.facts.set(card.id, "verification", undefined);
  const [theirs, verifying] = [peoplesVerification(context, card.id, page), new Verifying(context, card, page, shown)];
  let given = { ...state.facts.get(card.id, "verification"), home: card.home, wanted: undefined };
  if (!theirs.owner) {
    given = { ...given, owners: await verifying.setOwner() };
    state.facts.set(card.id, "verification", given);
  }
  if (!theirs.verification) given = { ...given, mark: await verifying.setVerification() };
  state.facts.set(card.id, "verification", { ...given, wanted: verifying.refusal ? undefined : card.wanted });
  return verifying.refusal;
}

/** The pages of one collection, or the rows of one database, all have the properties or all lack them. */
async function verifyAlike(context: StageContext, cards: readonly Card[]): Promise<void> {
  const reasons: string[] = [];
  const verifyAll = (some: readonly Card[]): Promise<void> =>
    forEachIsolated(context, "Setting owners and verification", "arrange", some, async (card) => {
      const reason = await verify(context, card);
      if (reason) reasons.push(reason);
    });
  await verifyAll(cards.slice(0, PAGES_TRIED));
  const isHopeless = reasons.length === PAGES_TRIED;
  if (!isHopeless) await verifyAll(cards.slice(PAGES_TRIED));
  if (reasons.length === 0) return;
  const pages = plural(isHopeless ? cards.length : reasons.length, "page");
  const message = `Notion's own owner and verification were not set on ${pages}. ${reasons[0]} The next run tries again.`;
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
  const isDone = ({ id, home, wanted }: Card): boolean => {
    const given = state.facts.get(id, "verification");
    return given?.home === home && JSON.stringify(given.wanted) === JSON.stringify(wanted);
  };
  const due = outline.items
    .filter(({ id, kind }) => kind === "card" && isAtRest(id))
    .map((target): Card => {
      const home = `${parentOf(state, target.root)} ${outline.databaseKeys.get(target.id) ?? ""}`;
      return { ...target, home, wanted: wantedVerification(state, target.id) };
    })
    .filter((card) => !isDone(card));
  for (const cards of groupBy(due, ({ root, home }) => `${root} ${home}`).values()) await verifyAlike(context, cards);
}
