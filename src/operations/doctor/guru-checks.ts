// This sends Guru each kind of request that a migration or an archive sends, once or for a few things.

import { type GuruJson, guruJson } from "../../archive/format/records.ts";
import { ItemFailure } from "../../core/errors.ts";
import { chooseCollections } from "../../core/model/choose-collections.ts";
import { shortIdOf } from "../../core/model/guru-urls.ts";
import { plural, quote } from "../../core/text/text.ts";
import { LISTED, LISTS, NOUNS, tolerantly } from "../../extract/api/beyond-cards.ts";
import type { ListedCard } from "../../extract/api/card-listing.ts";
import { fetchCard } from "../../extract/api/card-search.ts";
import { at } from "../../extract/api/client.ts";
import type { Account } from "../../extract/api/collections.ts";
import { folderShape, parseEach, threadShape } from "../../extract/api/schemas.ts";
import { CardListing, GuruClient, openAccount } from "../../extract/index.ts";
import { censusWarnings } from "../../plan/ledger.ts";
import { censusAdvice } from "../../report/ways-out.ts";
import { factOf } from "../../report/wording.ts";
import { type Check, check, fail, ok, type Setting, type Verdict, warn } from "./check.ts";
import { FieldCount } from "./guru-fields.ts";
import { FileSample } from "./guru-files.ts";

const ASK_ADMIN = "Use the user token of an admin who has access to every collection.";

class GuruChecks {
  readonly #setting: Setting;
  readonly #guru: GuruClient;
  readonly #account: Account;
  readonly #collections: Account["collections"];
  readonly #fields = new FieldCount();
  readonly #files = new FileSample();
  /** What the check at hand was refused, with Guru's reason. */
  readonly #refused: string[] = [];
  /** The requests that need a card or a folder are sent for these. */
  #cardId: string | undefined;
  #folderId: string | undefined;

  constructor(setting: Setting, guru: GuruClient, account: Account) {
    this.#setting = setting;
    this.#guru = guru;
    this.#account = account;
    this.#collections = chooseCollections(account.collections, setting.options.collections);
    this.#fields.add("account", [account.whoami]);
    this.#fields.add("collections", account.collections);
  }

  #note(what: string, answer: unknown): void {
    if (answer instanceof ItemFailure) this.#refused.push(`${what} (${answer.message})`);
  }

  /** Returns the first page of a list, or undefined if Guru does not give it. */
  async #ask(what: string, path: string): Promise<GuruJson[] | undefined> {
    const answer = await tolerantly(this.#guru.pages(path, guruJson, "dispensable").next());
    this.#note(what, answer);
    return answer instanceof ItemFailure ? undefined : (answer.value ?? []);
  }

  /** Ends a check. A collection token is not expected to be told much, and an export needs none of it. */
  #verdict(success: string, consequence: string, { isGrave = false } = {}): Verdict {
    const refused = this.#refused.splice(0);
    if (refused.length === 0) return ok(success);
    const named = refused.length > 5 ? [...refused.slice(0, 4), `${refused.length - 4} more`] : refused;
    const message = `Guru does not give ${named.join(", ")}. ${consequence} ${ASK_ADMIN}`;
    return isGrave && !this.#account.limited && this.#setting.options.from.length === 0 ? fail(message) : warn(message);
  }

  async #take(cards: readonly ListedCard[]): Promise<void> {
    this.#fields.add(
      "cards",
      cards.flatMap(({ reply, card }) => (card.archived ? [] : reply)),
    );
    for (const { card, collectionId } of cards) {
      if (card.archived || card.shareStatus === "PRIVATE" || !this.#collections.some(({ id }) => id === collectionId))
        continue;
      this.#cardId ??= card.id;
      this.#files.add(card);
    }
  }

  /** Lists all cards, to hold them against Guru's count for the team. */
  async cards(): Promise<Verdict> {
    const reading = { ...this.#setting, guru: this.#guru, account: this.#account };
    const listing = new CardListing(reading, (cards) => this.#take(cards));
    const unlisted = await listing.listLive();
    for (const { id, title } of this.#collections) this.#note(`the cards of ${quote(title)}`, unlisted.get(id));
    const { census, entries } = await listing.count();
    this.#note("the archived cards", await listing.listArchived());
    const single = this.#cardId && (await fetchCard(this.#guru, this.#cardId));
    this.#note("a card by its id", single);
    if (single && !(single instanceof ItemFailure)) this.#fields.add("single cards", [single]);

    const seen = `The token sees ${plural(census.listed, "card")}`;
    const verdict = this.#verdict(`${seen}, which is all that Guru counts for the team.`, "Those may not come over.");
    const gaps = censusWarnings(census, entries);
    if (!gaps[0]) return verdict;
    const said = [
      ...gaps.map((gap) => `${factOf(gap)} ${censusAdvice(gap)}`),
      ...(verdict.status === "ok" ? [] : [verdict.message]),
    ];
    return { ...warn(`${seen}. ${said.join(" ")}`), kind: gaps[0].kind };
  }

  async folders(): Promise<Verdict> {
    let isGrave = false;
    for (const { id, title, homeBoardSlug } of this.#collections) {
      const listed = await this.#ask(`the folders of ${quote(title)}`, at`/folders?collection=${id}`);
      isGrave ||= !listed;
      this.#fields.add("folders", listed ?? []);
      const folders = parseEach(folderShape, listed);
      const homeId = folders.find(({ home }) => home)?.id ?? shortIdOf(homeBoardSlug);
      const top = homeId && (await this.#ask(`the home folder of ${quote(title)}`, at`/folders/${homeId}/items`));
      this.#fields.add("entries of folders", top || []);
      this.#folderId ??= folders.find((folder) => folder.id !== homeId)?.id;
    }
    if (this.#folderId) {
      const entries = await this.#ask("what is in a folder", at`/folders/${this.#folderId}/items`);
      isGrave ||= !entries;
      this.#fields.add("entries of folders", entries ?? []);
      this.#note("a folder by its id", await tolerantly(this.#guru.one(at`/folders/${this.#folderId}`, guruJson)));
    }
    const success = `The folders of ${plural(this.#collections.length, "collection")} can be listed.`;
    return this.#verdict(success, "Their order and nesting may be lost.", { isGrave });
  }

  async sharing(): Promise<Verdict> {
    let [groupId, told]: [unknown, number] = [undefined, 0];
    for (const { id, title } of this.#collections) {
      const grants = await this.#ask(`the groups of ${quote(title)}`, at`/collections/${id}/groups`);
      const groups = (grants ?? []).map(({ group, groupId: id, groupName: name }) => ({
        id,
        name,
        ...guruJson.safeParse(group).data,
      }));
      this.#fields.add("groups of collections", groups);
      groupId ??= groups[0]?.id;
      if (grants) told++;
    }
    const consequence =
      told < this.#collections.length && !this.#account.limited
        ? "A collection whose groups are not known counts as restricted, and may be held back."
        : "The checklist for sharing will lack them.";
    if (this.#folderId) await this.#ask("the grants on a folder", at`/folders/${this.#folderId}/permissions`);
    await this.#ask("the list of groups", "/groups");
    if (typeof groupId === "string") await this.#ask("the members of a group", at`/groups/${groupId}/members`);
    this.#fields.add("members", (await this.#ask("the list of members", "/members")) ?? []);
    return this.#verdict("Groups, members and grants can be read.", consequence, { isGrave: told === 0 });
  }

  async comments(): Promise<Verdict> {
    const threads = (await this.#ask("the list of comments", "/comments?status=OPEN")) ?? [];
    this.#fields.add("comments", threads);
    const [thread] = parseEach(threadShape, threads);
    const cardId = thread?.card?.id ?? this.#cardId;
    if (cardId) await this.#ask("a card's comments", at`/cards/${cardId}/comments?status=RESOLVED`);
    if (thread?.card)
      await this.#ask("a comment's replies", at`/cards/${thread.card.id}/comments/${thread.id}/replies`);
    return this.#verdict("Comments can be read.", "Unless they are switched off in Guru, some may not come over.");
  }

  files(): Promise<Verdict> {
    return this.#files.verdict(this.#setting, this.#guru);
  }

  async extras(): Promise<Verdict> {
    const { teamId } = this.#account;
    if (teamId) await this.#ask("the categories of tags", at`/teams/${teamId}/tagcategories`);
    if (this.#cardId) await this.#ask("a card's versions", at`/cards/${this.#cardId}/versions`);
    await this.#ask("the view counts", "/search/cardmgr");
    for (const sort of LISTED) this.#note(`all ${NOUNS[sort]}s`, (await LISTS[sort](this.#guru)).failure);
    const success = "Tags, versions, views, templates, drafts, announcements and Pages can be read.";
    return this.#verdict(success, "The archive will lack them.");
  }

  async fields(): Promise<Verdict> {
    return this.#fields.verdict(this.#guru);
  }
}

export async function checkGuru(setting: Setting): Promise<Check[]> {
  const guru = new GuruClient(setting);
  let opened: GuruChecks | undefined;
  const checks = [
    await check("Guru cards", async () => {
      opened = new GuruChecks(setting, guru, await openAccount(guru));
      return opened.cards();
    }),
  ];
  for (const part of ["folders", "sharing", "comments", "files", "extras", "fields"] as const) {
    const work = opened?.[part].bind(opened);
    if (work) checks.push(await check(`Guru ${part}`, work));
  }
  return checks;
}
