import { describePerson } from "../../core/model/items.ts";
import { plural } from "../../core/text/text.ts";
import { titleOf } from "../../extract/api/beyond-cards.ts";
import { date } from "../../extract/api/schemas.ts";
import { archivedMembers } from "../../extract/from-archive/replies.ts";
import type { ArchiveRecord, GuruJson } from "../format/records.ts";
import type { Catalogue, Catalogued, CataloguedCollection } from "./catalogue.ts";
import { grantsOf } from "./grants.ts";
import { receiptsOf } from "./other-pages.ts";

export interface Table {
  path: string;
  title: string;
  header: string[];
  rows: string[][];
}

/** The members of a larger group would not fit a spreadsheet's cell. */
const MEMBERS_IN_A_CELL = 200;

function grantRows({ account }: Catalogue, subject: string[], replies: readonly GuruJson[] | undefined): string[][] {
  if (!replies) return [[...subject, "Not known", "", ""]];
  return grantsOf(replies).map(({ name, role, groupId, person }) => {
    const people = person ? [person] : archivedMembers(account, groupId);
    const many =
      people && people.length > MEMBERS_IN_A_CELL
        ? `${plural(people.length, "person", "people")}: see groups.csv`
        : undefined;
    return [...subject, name, role, many ?? people?.map(describePerson).join(", ") ?? "Not known"];
  });
}

function collectionAccess(catalogue: Catalogue, collection: CataloguedCollection): string[][] {
  const { title, readers, folderById, folderReaders, id: collectionId } = collection;
  const own = grantRows(catalogue, ["Collection", title, title], readers);
  const ofFolders = [...folderById.values()].flatMap(({ id, title = "" }) =>
    grantRows(catalogue, ["Folder", title, catalogue.placeOf({ id, collectionId })], folderReaders[id]),
  );
  return [...(own.length > 0 ? own : [["Collection", title, title, "Its owners alone", "", ""]]), ...ofFolders];
}

/** Collects the rows of the CSV files, page by page. */
export class Tables {
  readonly #catalogue: Catalogue;
  readonly #access: string[][];
  readonly #receipts: string[][] = [];
  readonly #views: string[][] = [];

  constructor(catalogue: Catalogue) {
    this.#catalogue = catalogue;
    this.#access = catalogue.collections.flatMap((collection) => collectionAccess(catalogue, collection));
  }

  #addCard(page: Catalogued, { reply = {}, readers }: ArchiveRecord): void {
    const place = this.#catalogue.placeOf(page);
    const subject = ["Card", page.title, place];
    if (reply.shareStatus === "PUBLIC") this.#access.push([...subject, "Anybody who had its address", "", ""]);
    if (page.isPrivate) {
      const owner = reply.owner ? [{ user: reply.owner, role: "OWNER" }] : [];
      this.#access.push(...grantRows(this.#catalogue, subject, owner), ...grantRows(this.#catalogue, subject, readers));
    }
    const counts = this.#catalogue.account.views[page.id];
    const cells = [counts?.views, counts?.copies, counts?.favorites, counts?.followers].map((count) =>
      String(count ?? ""),
    );
    if (counts) this.#views.push([page.title, place, ...cells, page.id]);
  }

  add(page: Catalogued, record: ArchiveRecord): void {
    if (page.sort === "cards") this.#addCard(page, record);
    if (page.sort === "pages")
      this.#access.push(...grantRows(this.#catalogue, ["Page", page.title, ""], record.readers));
    const sent = date.parse(record.reply?.dateSent) ?? "";
    for (const { person, openedAt = "", readAt = "" } of page.sort === "announcements" ? receiptsOf(record) : [])
      this.#receipts.push([page.title, sent, person.name ?? "", person.email ?? "", openedAt, readAt, page.id]);
  }

  #groups(): string[][] {
    const { account, collections } = this.#catalogue;
    const grants = collections.flatMap(({ readers = [], folderReaders }) =>
      grantsOf([...readers, ...Object.values(folderReaders).flat()]),
    );
    const names = new Map(grants.map(({ groupId, name }) => [groupId, name]));
    for (const group of account.groups ?? []) names.set(String(group.id), titleOf(group));
    return [...names].flatMap(([id, group]) =>
      (archivedMembers(account, id) ?? []).map(({ name = "", email = "" }) => [group, name, email]),
    );
  }

  all(): Table[] {
    const table = (name: string, title: string, header: string, rows: string[][]): Table => ({
      path: `tables/${name}.csv`,
      title,
      header: header.split(", "),
      rows,
    });
    return [
      table("access", "Who could read what", "Kind, Title, Place, Open to, Role, People", this.#access),
      table("groups", "The members of each group", "Group, Name, E-mail", this.#groups()),
      table(
        "receipts",
        "Who read which announcement, and when",
        "Card, Sent, Name, E-mail, Opened, Read, Announcement ID",
        this.#receipts,
      ),
      table(
        "views",
        "How often each card was viewed",
        "Card, Place, Views, Copies, Favourites, Followers, Card ID",
        this.#views,
      ),
    ].filter(({ rows }) => rows.length > 0);
  }
}
