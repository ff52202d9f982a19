import type { RecordRule, RowSettings } from "../../core/config/schema.ts";
import { GuruStandIn, type StandInCard } from "../../sandbox/guru.ts";
import { readSample } from "../../sandbox/sample-workspace.ts";

const RECORDS: Omit<RecordRule, "match"> = {
  title: "guru-to-notion write test records",

  properties: {
    Stage: { type: "status", options: ["Open", "Closed"], board: true },
    Partner: { type: "relation", to: "guru-to-notion write test records", backlink: "Partner of" },
    Amount: { type: "number" },
    Signed: { type: "checkbox" },
    Due: { type: "date" },
    Site: { type: "url" },
    "E-mail": { type: "email" },
    Phone: { type: "phone" },
  },
};

/** The write test migrates this invented collection, and changes it in each way that a sync has a request for. */
export class TestWorkspace {
  readonly #workspace = readSample("write-test");
  readonly transport = new GuruStandIn(this.#workspace).transport;

  #named<T extends { title: string }>(items: readonly T[], title: string): T {
    const item = items.find((each) => each.title === title);
    if (!item) throw new Error(`The write test's sample has nothing called ${title}.`);
    return item;
  }

  #card(title: string): StandInCard {
    return this.#named(this.#workspace.cards, title);
  }

  /** One of these cards is verified, and the other overdue. */
  readonly reviewed = { current: this.idOf("First"), overdue: this.idOf("Second") };

  idOf(title: string): string {
    return this.#card(title).id;
  }

  /** Returns the settings that make rows of two cards, with this user of Notion's as their owner. */
  rowSettings(userId: string | undefined): RowSettings {
    const email = this.#card("Record one").owner?.email;
    const records = [{ ...RECORDS, match: { folder: this.#named(this.#workspace.folders, "Records").id } }];
    return {
      database: { title: "guru-to-notion write test rows" },
      records,
      people: userId && email ? { [email]: userId } : undefined,
    };
  }

  /** Edits, renames, reorders and archives. */
  change(): void {
    const [blocks, pruned] = [this.#card("Every kind of block"), this.#card("Pruned and restored")];
    blocks.content = blocks.content
      .replace("<p>This line is removed by the sync.</p>", "")
      .replace("A quote", "A changed quote")
      .replace("<td>A</td>", "<td>Changed</td>")
      .replace("<hr>", "<hr><p>This line is added by the sync.</p>");
    for (const comment of blocks.comments ?? []) comment.content = "An edited comment.";
    this.#card("First").title = "First, renamed";
    Object.assign(this.#card("Record one"), { verification: "TRUSTED", tags: ["Changed"] });
    this.#named(this.#workspace.folders, "Records").title = "Records, renamed";
    const shelf = this.#named(this.#workspace.folders, "Shelf");
    shelf.items = shelf.items.filter((id) => id !== pruned.id).reverse();
    pruned.archived = true;
  }

  restore(): void {
    const pruned = this.#card("Pruned and restored");
    pruned.archived = false;
    this.#named(this.#workspace.folders, "Shelf").items.push(pruned.id);
  }
}
