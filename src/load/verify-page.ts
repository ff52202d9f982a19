// Sets Notion's own owner and verification on one page. What a person has set stays.

import { isDeepStrictEqual } from "node:util";
import { isFullPage, type UpdatePageParameters } from "@notionhq/client";
import { findPage } from "../notion/calls.ts";
import { RejectedError } from "../notion/errors.ts";
import { type NotionVerification, OWNER_ID, verificationOn } from "../notion/verification.ts";
import { peoplesVerification, reconcilePage } from "../pages/reconcile/index.ts";
import { attemptsFor } from "../plan/verification.ts";
import type { PageContext } from "../run.ts";
import type { WantedVerification } from "../state/index.ts";

export interface CardToVerify {
  id: string;
  /** This stands for the wiki or database that gives the page its properties. A page that leaves it leaves the values behind. */
  home: string;
  wanted: WantedVerification;
  /** The page has its verification, and lacks only its owner. */
  isOnlyOwner: boolean;
}

/** Each is why the page did not get that. */
export interface Refusals {
  owner?: string;
  verification?: string;
}

const NO_PROPERTY =
  "They have no such property. Only the pages in a wiki do, and the rows of a database to which a person has added Verification.";

/** Each method returns why Notion did not take the value, if it did not. */
class Verifying {
  shown: NotionVerification;
  readonly #context: PageContext;
  readonly #card: CardToVerify;

  constructor(context: PageContext, card: CardToVerify, shown: NotionVerification) {
    this.#context = context;
    this.#card = card;
    this.shown = shown;
  }

  /** Notion may answer that all is well and drop the value, so its reply is read. */
  async #send(properties: UpdatePageParameters["properties"], hasLanded: () => boolean): Promise<string | undefined> {
    const { notion, state } = this.#context;
    try {
      const reply = await notion.silently.updatePage({ page_id: state.pages.requireLiveId(this.#card.id), properties });
      this.shown = (isFullPage(reply) && verificationOn(reply)) || this.shown;
      this.#context.recordAction(this.#card.id, "update");
      return hasLanded() ? undefined : "Notion did not keep the value.";
    } catch (error) {
      if (!(error instanceof RejectedError)) throw error;
      return `Notion refused that (${error.message}).`;
    }
  }

  async setOwner(): Promise<string | undefined> {
    const { ownerId: id } = this.#card.wanted;
    const isSet = (): boolean => isDeepStrictEqual(this.shown.owners, [id]);
    return id && this.shown.owners && !isSet() ? this.#send({ [OWNER_ID]: { people: [{ id }] } }, isSet) : undefined;
  }

  /** Notion takes no owner in the same request. */
  async setVerification(): Promise<string | undefined> {
    let refusal: string | undefined;
    for (const { value, shows } of attemptsFor(this.#card.wanted)) {
      const isShown = (): boolean => this.shown.state === shows;
      if (shows === "unverified" && isShown()) return undefined;
      refusal = await this.#send({ [this.shown.propertyId]: { verification: value } }, isShown);
      if (!refusal) break;
    }
    return refusal;
  }
}

export async function verifyPage(context: PageContext, card: CardToVerify): Promise<Refusals> {
  const { notion, state } = context;
  const { id, home, wanted } = card;
  const page = await findPage(notion, state.pages.requireLiveId(id));
  if (!page || page.in_trash) return {};
  const shown = verificationOn(page);
  if (!shown) return { verification: NO_PROPERTY };
  // A write of ours will hide that a person edited the page, so what they did is looked at first.
  if (!notion.authors.mayBeUs(page.last_edited_by.id)) await reconcilePage(context, id, { looksAnyway: true });
  if (state.facts.get(id, "verification")?.home !== home) state.facts.set(id, "verification", undefined);
  const [theirs, verifying] = [peoplesVerification(context, id, page), new Verifying(context, card, shown)];
  const record = (done: WantedVerification | undefined): void =>
    state.facts.set(id, "verification", {
      ...state.facts.get(id, "verification"),
      ...(!theirs.owner && { owners: verifying.shown.owners }),
      ...(!theirs.verification && { mark: verifying.shown.mark }),
      home,
      done,
    });
  const owner = theirs.owner ? undefined : await verifying.setOwner();
  record(undefined);
  const verification = theirs.verification || card.isOnlyOwner ? undefined : await verifying.setVerification();
  record(verification ? undefined : { ...wanted, ownerId: owner ? undefined : wanted.ownerId });
  return { owner, verification };
}
