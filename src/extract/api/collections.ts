import { ItemFailure, orFailure, Stop } from "../../core/errors.ts";
import { chooseCollections, foldName } from "../../core/model/choose-collections.ts";
import { warning } from "../../core/model/findings.ts";
import { isUuid } from "../../core/model/guru-urls.ts";
import type { Details } from "../../core/model/items.ts";
import { emojiOf } from "../../core/text/emoji.ts";
import { isExcluded, recordChoices } from "../../plan/admission.ts";
import { hasMoved, ledgerOf } from "../../plan/ledger.ts";
import type { State } from "../../state/index.ts";
import type { ExtractContext } from "../context.ts";
import type { Extracted } from "../snapshot.ts";
import { at, type GuruClient, isDenial } from "./client.ts";
import { type ApiCollection, cardShape, collectionShape } from "./schemas.ts";

export interface Account {
  whoami: Record<string, unknown>;
  /** The token is a collection token, which Guru may deny anything but cards. */
  limited: boolean;
  team: string | undefined;
  teamId: string | undefined;
  everybodyId: string | undefined;
  collections: (ApiCollection & { title: string })[];
}

/** No run can do without the collections or the cards, so a refusal ends it. One that is `tolerated` gives undefined. */
export async function unlessDenied<T>(request: Promise<T>, tolerated: boolean): Promise<T | undefined> {
  const answer = await orFailure(request);
  if (!(answer instanceof ItemFailure)) return answer;
  if (tolerated && isDenial(answer)) return undefined;
  throw new Stop(
    "guru-access",
    `Guru refused a listing (${answer.message}), so nothing was changed in Notion. Check that the token is still valid and may read these collections, then run the command again.`,
  );
}

export async function openAccount(guru: GuruClient): Promise<Account> {
  const me = await guru.whoami();
  const limited = me.tokenType === "COLLECTION" || me.collection !== undefined;
  const listed = (await unlessDenied(guru.all("/collections", collectionShape, "essential"), limited)) ?? [];
  const own = me.collection && [listed.find(({ id }) => id === me.collection?.id) ?? me.collection];
  const collections = (own ?? listed).map((collection) => ({ ...collection, title: collection.name ?? "Untitled" }));
  return {
    whoami: me,
    limited,
    team: me.team?.name,
    teamId: me.team?.id,
    everybodyId: me.team?.allMembersGroupId,
    collections,
  };
}

/** An export does not hold its collection's id. One of its cards, or else its name, tells which collection it was. */
export async function identifyExported(
  state: State,
  collections: Account["collections"],
  collectionOfCard: (cardId: string) => Promise<string | undefined>,
): Promise<void> {
  const { items } = state;
  for (const { id, title } of items.collections().filter((each) => items.require(each.id).details.provisional)) {
    const unclaimed = collections.filter((collection) => !items.get(collection.id));
    const named = unclaimed.filter((collection) => foldName(collection.title) === foldName(title));
    let match = named.length === 1 ? named[0] : undefined;
    for (const card of items
      .within(id)
      .filter((item) => item.kind === "card" && isUuid(item.id))
      .slice(0, 5)) {
      if (match) break;
      const home = await collectionOfCard(card.id);
      match = unclaimed.find((collection) => collection.id === home);
    }
    const realId = match?.id;
    if (!realId) continue;
    state.transaction(() => {
      items.rekey(id, realId);
      state.ledger.rekey(id, realId);
      const item = items.require(realId);
      items.put({ ...item, details: { ...item.details, provisional: undefined } });
    });
  }
}

/** Gives every collection that Guru lists its entry in the ledger, and notes those that it lists no more. */
function recordListing(state: State, { collections, limited }: Account): void {
  const { ledger } = state;
  for (const entry of ledger.all().filter(({ id }) => !collections.some((collection) => collection.id === id))) {
    const namesake = collections.find(({ title }) => foldName(title) === foldName(entry.title));
    if (entry.source === "export" && !state.items.get(entry.id) && namesake) ledger.rekey(entry.id, namesake.id);
    // A collection token says nothing about the others, and Guru nothing about an export from elsewhere.
    else if (!limited && entry.source !== "export") ledger.update(entry.id, { unlisted: true, unfinished: undefined });
  }
  const source = limited ? "collection-token" : "user-token";
  for (const { id, title, slug, cards } of collections)
    ledger.update(id, {
      title,
      slug,
      source,
      cardCount: cards,
      unlisted: undefined,
      fromArchive: undefined,
      from: undefined,
    });
}

/** Returns the collections to extract. `migratedOnly` leaves out those that have no page in Notion yet. */
export async function chooseFromAccount(
  context: Pick<ExtractContext, "state" | "options" | "findings">,
  guru: GuruClient,
  account: Account,
  migratedOnly: boolean,
): Promise<Account["collections"]> {
  const { state, options } = context;
  await identifyExported(state, account.collections, async (cardId) => {
    const card = await orFailure(guru.one(at`/cards/${cardId}`, cardShape));
    return card instanceof ItemFailure ? undefined : card.collection?.id;
  });
  state.transaction(() => recordListing(state, account));
  const named = chooseCollections(account.collections, options.collections);
  recordChoices(context);
  const chosen = named.filter(({ id }) => !isExcluded(state, id));
  if (!migratedOnly) return chosen;
  for (const { id, standing } of options.collections.length > 0 ? [] : ledgerOf(state)) {
    if (standing !== "migrated" || named.some((collection) => collection.id === id)) continue;
    const message =
      'Guru does not list it: it was deleted, or this token cannot read it. Its pages stay as they are; "rollback" removes them.';
    const finding = warning("collection-unlisted", message, { key: "", itemId: id });
    context.findings.push(finding);
    // A later run for one collection does not look, and must not end this.
    state.findings.addOnce(id, "extract", finding);
  }
  return chosen.filter(({ id }) => hasMoved(state, id));
}

function originOf({ collectionType, collectionTypeDetail: detail = "", madeByGuru }: ApiCollection): Details["origin"] {
  if (collectionType === "EXTERNAL" || /^(EXTERNAL|SOURCE)$/.test(detail)) return "synced";
  return madeByGuru === true || /^(ONBOARDING|FRAMEWORK|WELCOME)/.test(detail) ? "guru" : undefined;
}

export function collectionItem(state: State, collection: Account["collections"][number]): Extracted {
  const { id, title, slug, cards, emoji, description = "" } = collection;
  const readers = state.ledger.get(id)?.readers?.map(({ name }) => name);
  return {
    id,
    kind: "collection",
    collectionId: id,
    title,
    details: { slug, cardCount: cards, readers, emoji: emojiOf(emoji), origin: originOf(collection) },
    content: description,
  };
}
