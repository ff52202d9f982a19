// Writing the sheet and importing it. What a run makes of the decisions is in decisions.test.ts.

import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { DROP, decide, importSheets, KEEP, rowsIn, sheetOf, writtenSheet } from "../support/decisions.ts";
import { ANN, cardUrl, Guru, idOf, link, paragraphs, picture } from "../support/guru.ts";
import { pilotWorld } from "../support/migrated.ts";
import { GONE } from "../support/rows.ts";
import { kinds, World } from "../support/world.ts";

const daysAgo = (days) => new Date(Date.now() - days * 86_400_000).toISOString();
const stored = (world) => world.sql("SELECT * FROM decisions");

function wiki() {
  return new Guru()
    .collection("Docs")
    .folder("X", "Docs")
    .folder("Y", "X")
    .folder("Z", "Docs")
    .card("A", "X", `<p>${link("B")} ${link("B")}</p>`, { owner: ANN })
    .card("B", "Y", undefined, { owner: GONE })
    .card("C", "Docs")
    .collection("HR", { groups: ["Managers"] })
    .card("Pay", "HR");
}

describe("the sheet", () => {
  test("has the tree in order with what a person needs, and nothing of a private card", async () => {
    const world = new World(wiki().card("Diary", "Docs", "<p>secret</p>", { private: true }).edit("B", { views: 7 }));
    const rows = await writtenSheet(world);
    expect(Object.keys(rows)).toEqual(["Docs", "X", "Y", "B", "A", "Z", "C", "HR", "Pay"]);
    expect(rows.B).toMatchObject({
      Id: idOf("B"),
      Place: "Docs / X / Y",
      Owner: "Gil Left (gone@example.com)",
      "Last change": "2026-01-02",
      Views: "7",
      "Links to it": "1",
      Action: "",
    });
    expect([statSync(world.path("plan.csv")).mode & 0o777, world.notion.calls]).toEqual([0o600, []]);
  });

  test("suggests by text and use, never by title, and applies nothing", async () => {
    const guru = wiki()
      .card("Blank", "Docs", "<p>&nbsp;<br></p>")
      .card("Photo", "Docs", picture("p"))
      .card("Copy", "Docs", paragraphs(40).replaceAll("line", "<b>Li</b>ne"))
      .card("Near", "Docs", `${paragraphs(40)}<p>and more</p>`)
      .card("Original", "Docs", paragraphs(40), { verification: "TRUSTED" })
      .card("Unseen", "Docs", undefined, { lastViewed: daysAgo(400) })
      .card("Seen", "Docs", undefined, { lastViewed: daysAgo(300), views: 0 })
      .card("Overdue", "Docs", undefined, { verification: "NEEDS_VERIFICATION", lastVerified: daysAgo(400) })
      .card("Due", "Docs", undefined, { verification: "NEEDS_VERIFICATION", lastVerified: daysAgo(100) })
      .upload("p");
    for (let index = 0; index < 23; index++) guru.card(`Team ${index}`, "Z", undefined, { title: "Overview" });
    guru.members = { "All Members": [ANN] };
    const world = new World(guru);
    const rows = await writtenSheet(world);
    const suggested = rowsIn(world.path("plan.csv")).flatMap((row) =>
      row.Suggestion ? [[row.Title, row.Suggestion]] : [],
    );
    expect(Object.fromEntries(suggested)).toEqual({
      B: "new owner",
      Blank: "drop",
      Copy: "merge",
      Near: "merge",
      Unseen: "drop",
      Overdue: "review",
    });
    expect(rows.Near.Reason).toBe(`Nearly the same text as "Original", whose id is ${idOf("Original")}.`);
    expect(await importSheets(world, readFileSync(world.path("plan.csv")))).toMatchObject({
      rows: 0,
      error: undefined,
    });
  });

  test("marks no owner as gone where Guru lists no members, and names no twin with other readers", async () => {
    const guru = wiki()
      .collection("Board", { groups: ["Board"] })
      .card("Layoffs", "Board", "<p>Pay text</p>", { verification: "TRUSTED" });
    const rows = await writtenSheet(new World(guru));
    expect([rows.B.Suggestion, rows.Pay.Suggestion, rows.Pay.Reason.includes("Layoffs")]).toEqual(["", "merge", false]);
  });

  test("names no private twin, and says what could not be read", { tags: "sweep" }, async () => {
    const guru = wiki()
      .card("Diary", "Docs", "<p>Dear</p>", { private: true, verification: "TRUSTED" })
      .card("Notes", "Docs", "<p>Dear</p>", { private: true });
    const world = await new World(guru).serve();
    world.guruServer.intercept = (url) => (url.pathname.endsWith(`${idOf("Z")}/items`) ? 403 : undefined);
    const { json } = await world.cli("plan", "--out", "plan.csv", "--include-private", "--json");
    expect(kinds([...json.problems, ...json.warnings])).toContain("folder-unreadable");
    expect(rowsIn(world.path("plan.csv")).find(({ Title }) => Title === "Notes").Reason).toMatch(
      /a card with other readers/,
    );
  });

  test("shows the decisions so far, and importing it changes none", async () => {
    const world = new World(wiki());
    await decide(world, {
      A: { title: "=SUM(1); +2", place: "Docs / New / CI/CD", owner: "Bo@example.com" },
      B: { into: "C" },
      Z: DROP,
      Pay: { action: "publish", place: "Docs" },
    });
    const [before, rows] = [stored(world), await writtenSheet(world)];
    expect(rows.A).toMatchObject({ "New title": "'=SUM(1); '+2", "New place": "Docs / New / CI/CD" });
    expect(await importSheets(world, readFileSync(world.path("plan.csv")))).toMatchObject({ rows: 4, changed: 0 });
    expect(stored(world)).toEqual(before);
  });

  test("is written for each owner, comes back as a folder, and does not overwrite somebody's work", {
    tags: "sweep",
  }, async () => {
    const world = await new World(wiki().edit("C", { owner: { firstName: "../../x" } })).serve();
    expect((await world.cli("plan", "--out", "sheets", "--by-owner")).stdout).toContain("plan --import sheets");
    expect(readdirSync(world.path("sheets"))).toEqual([
      "ann@example.com.csv",
      "gone@example.com.csv",
      "no-owner.csv",
      "x.csv",
    ]);
    const path = world.path("sheets/ann@example.com.csv");
    expect(rowsIn(path).map(({ Title }) => Title)).toEqual(["A"]);
    writeFileSync(path, sheetOf({ A: DROP }));
    expect((await world.cli("plan", "--import", "sheets", "--json")).json.imported.changed).toBe(1);
    const { json } = await world.cli("plan", "--out", "sheets", "--by-owner", "--json");
    expect(json.sheets.flatMap(({ backup }) => (backup ? readFileSync(backup, "utf8") : []))).toEqual([
      sheetOf({ A: DROP }),
    ]);
  });

  test("leaves a pilot as it is, and its report without the titles of other collections", async () => {
    const world = new World(wiki());
    await world.run("migrate", { collection: ["Docs"] });
    await writtenSheet(world);
    const { writes } = await world.run("sync", { report: true });
    expect([writes, JSON.stringify(world.report()).includes("Pay")]).toEqual([0, false]);
    await world.run("migrate", { collection: ["HR"], full: true });
    expect(world.notion.content("Pay")).toEqual(["p Pay text"]);
  });
});

describe("an import", () => {
  test.each([
    ["an unknown id", { Nobody: DROP }, /in "Id" is no card/],
    ["an unknown action", { A: { action: "dorp" } }, /is no action.*drop/],
    ["a merge into nothing", { A: { action: "merge" } }, /needs an id/],
    ["a drop that also merges", { A: { action: "drop", into: "B" } }, /"Merge into" is filled/],
    ["a merge that also moves", { A: { into: "B", place: "Docs" } }, /not both/],
    ["a merge of a card into a folder", { A: { into: "X" } }, /cannot be merged into a folder/],
    ["a merge into itself", { A: { into: "A" } }, /inside itself/],
    ["a circle of merges", { A: { into: "B" }, B: { into: "A" } }, /inside itself/],
    ["a folder below itself", { X: { place: "Docs / X / Y / Deeper" } }, /inside itself/],
    ["two folders in each other", { X: { place: "Docs / Z" }, Z: { place: "Docs / X" } }, /inside itself/],
    ["a merge into a dropped card", { A: { into: "B" }, B: DROP }, /is dropped/],
    ["a merge into a card of a dropped folder", { A: { into: "B" }, Y: DROP }, /is dropped/],
    ["a place in a dropped folder", { A: { place: "Docs / Z / New" }, Z: DROP }, /is dropped/],
    ["an ambiguous place", { A: { place: "Docs / x" }, Z: { title: "X" } }, /ambiguous/],
    ["a place in no collection", { A: { place: "Dogs / X" } }, /Did you mean "Docs"/],
    ["a place for a collection", { Docs: { place: "HR" } }, /has no "New place"/],
    ["an owner who is no address", { A: { owner: "Ann" } }, /not an e-mail/],
    ["a restricted card in the open", { Pay: { place: "Docs / New" } }, /"publish"/],
    ["a restricted collection merged into the open", { HR: { into: "X" } }, /"publish"/],
  ])("refuses %s, and stores nothing", async (_, decisions, message) => {
    const world = new World(wiki());
    const { error } = await importSheets(world, sheetOf({ C: { place: "Docs / Fine" } }), sheetOf(decisions));
    expect(error.wrongRows[0]).toEqual({
      file: world.path("sheet-2.csv"),
      line: 2,
      message: expect.stringMatching(message),
    });
    expect([stored(world), world.sql("SELECT id FROM items WHERE id LIKE 'made-%' OR dropped IS NOT NULL")]).toEqual([
      [],
      [],
    ]);
  });

  test("names every wrong row, also of two sheets that disagree, and ends with 2", { tags: "sweep" }, async () => {
    const world = await new World(wiki()).serve();
    writeFileSync(world.path("a.csv"), sheetOf({ A: DROP, B: { action: "no" }, C: DROP, Pay: { place: "Docs" } }));
    writeFileSync(world.path("b.csv"), sheetOf({ C: DROP, A: KEEP }));
    const { code, stderr } = await world.cli("plan", "--import", "a.csv", "b.csv");
    expect([code, stderr.match(/^ {2}\S+, line \d/gm)]).toEqual([
      2,
      ["  a.csv, line 2", "  a.csv, line 3", "  a.csv, line 5", "  b.csv, line 3"],
    ]);
  });

  test("refuses a row that would undo an earlier decision on another card", async () => {
    const world = new World(wiki());
    await decide(world, { A: { into: "B" } });
    await expect(decide(world, { C: DROP, Y: DROP })).rejects.toThrow(/line 3: With this, the earlier decision on "A"/);
  });

  test("does not let a folder's consent cover a card that is put into it", async () => {
    const world = new World(wiki().folder("Forms", "HR"));
    await decide(world, { Forms: { action: "publish", place: "Docs" } });
    await expect(decide(world, { Pay: { place: "Docs / Forms" } })).rejects.toThrow(/"publish"/);
  });

  test("asks for consent where a card leaves its own parent for a namesake of its readers under the common one", async () => {
    const world = new World(wiki().collection("Board", { groups: ["Managers"] }));
    await world.addParent("Managers only", "HR");
    await world.run("migrate");
    await expect(decide(world, { Pay: { place: "Board" } })).rejects.toThrow(/"publish"/);
  });

  test("refuses a merge into a card of a collection that is excluded", async () => {
    const world = new World(wiki());
    await writtenSheet(world);
    await world.run("migrate", { excludeCollection: ["HR"] });
    await expect(decide(world, { A: { into: "Pay" } })).rejects.toThrow(/excluded/);
  });

  test("refuses to change what was handed over", async () => {
    const world = new World(wiki());
    await world.run("migrate");
    await world.run("cutover", { collection: ["Docs"], finish: true, yes: true });
    await expect(decide(world, { A: DROP })).rejects.toThrow(/handed over/);
    await expect(decide(world, { Pay: { action: "publish", place: "Docs / X" } })).rejects.toThrow(/handed over/);
  });

  test.each([
    [
      "Excel's semicolons under a title",
      `\ufeffReview;;\r\n\r\nnew title;ID;action\r\n"A; b";${idOf("A")}; Keep \r\n;;\r\n`,
    ],
    ["tabs in UTF-16", Buffer.from(`\ufeffNotes\tId\tNew title\nok\t${idOf("A").toUpperCase()}\tA; b\n`, "utf16le")],
    ["an address for an id", `Id,New title\n${cardUrl("A")},A; b\nunknown,\n`],
  ])("takes %s", async (_, text) => {
    const world = new World(wiki());
    await importSheets(world, text);
    expect(stored(world).map(({ item_id, record }) => [item_id, record])).toEqual([[idOf("A"), '{"title":"A; b"}']]);
  });

  test.each([
    ["no header", "Title,Action\nA,drop", /no header row/],
    ["a column twice", "Id,Action,Action\n", /2 columns called "Action"/],
    ["a mistyped column", "Id,Action,New titel\n", /Did you mean "New title"/],
    ["a comma without quotes", `Id,New title\n${idOf("A")},One, two`, /line 2: Its cells do not fit/],
  ])("refuses a file with %s", async (_, text, message) => {
    expect((await importSheets(new World(wiki()), text)).error).toMatchObject({
      kind: "sheet",
      message: expect.stringMatching(message),
    });
  });

  test("finds a place by the titles and the tree that Notion will have, in any case and order", async () => {
    const world = new World(wiki().folder("In/Out", "Docs"));
    const { newFolders } = await decide(world, {
      C: { place: "handbook/z/ex/y" },
      A: { place: "Handbook / in/out / New" },
      X: { title: "Ex", place: "Handbook / Z" },
      Docs: { title: "Handbook" },
    });
    await world.run("migrate", { collection: ["Docs"] });
    expect([newFolders, world.notion.tree().map((line) => line.replace("page ", ""))]).toEqual([
      ["Handbook / In/Out / New"],
      ["Handbook", "  Z", "    Ex", "      Y", "        B", "        C", "  In/Out", "    New", "      A"],
    ]);
  });

  test("lets an empty row change nothing, any other replace the decision, and a bare keep take it back", async () => {
    const world = new World(wiki());
    await decide(world, { A: DROP, B: { title: "Bee" }, C: DROP });
    expect(await decide(world, { A: {}, B: { owner: "bo@example.com" }, C: KEEP })).toMatchObject({
      changed: 1,
      takenBack: 1,
    });
    expect(stored(world).map(({ record }) => JSON.parse(record))).toEqual([
      { drop: true },
      { owner: { email: "bo@example.com" } },
    ]);
  });
});

describe("plan alone", () => {
  test("repeats a flag whose value is the word plan", { tags: "sweep" }, async () => {
    const world = await new World(new Guru().collection("plan").card("A", "plan")).serve();
    await writtenSheet(world);
    const { json } = await world.cli("--json", "plan", "--collection", "plan");
    expect(json.next).toEqual(["migrate", "--collection", "plan"]);
  });

  test("shows a move and new rules without recording either, and its next command carries them out", {
    tags: "sweep",
  }, async () => {
    const world = await pilotWorld(wiki(), "pages");
    world.config.cleanup = [{ replace: "C text", with: "new" }];
    await world.serve();
    const flags = ["--move", "--parent", world.notion.page("Wiki").id];
    const { json } = await world.cli("plan", "--json", ...flags);
    expect(json.changes.map(({ title, actions }) => `${title} ${actions}`)).toEqual([
      "Docs move",
      "C update",
      "HR move",
    ]);
    expect((await world.cli("plan", "--json")).json.changes).toHaveLength(1);
    expect([(await world.cli(...json.next)).code, world.notion.topOf("C")]).toEqual([0, "Wiki"]);
  });

  test("leaves out a collection that is held back, until it is published", { tags: "sweep" }, async () => {
    const world = new World(wiki());
    world.config.restricted = "hold";
    await world.serve();
    await writtenSheet(world);
    const isPlanned = async () => (await world.cli("plan")).stdout.includes("Pay");
    expect(await isPlanned()).toBe(false);
    await world.run("migrate");
    expect((await world.cli("plan", "--json")).json.next).toEqual(["status"]);
    await decide(world, { HR: { action: "publish" } });
    expect(await isPlanned()).toBe(true);
    await world.run("migrate");
    expect(world.notion.topOf("Pay")).toBe("HR");
  });

  test.each(["pages", "database"])(
    "says what the next run does in the %s layout, and about what it costs",
    { tags: "sweep" },
    async (layout) => {
      const world = await new World(wiki()).serve();
      await world.cli("plan", "--out", "plan.csv");
      const foretold = async (command, ...flags) => {
        const [{ json }, status] = [await world.cli("plan", "--json", ...flags), await world.cli("status", "--json")];
        expect([json.next[0], json.assessment]).toEqual([command, status.json.assessment]);
        const { changes, notionRequests } = (await world.cli(command, "--json", ...flags)).json;
        const ofCards = (list) =>
          list.flatMap(({ kind, title, actions }) => (kind === "card" ? `${title} ${actions[0]}` : [])).sort();
        expect(ofCards(json.changes)).toEqual(ofCards(changes));
        expect(Math.abs(Math.log2(json.estimate.requests / notionRequests))).toBeLessThan(1);
      };
      await foretold("migrate", "--layout", layout);
      await decide(world, { A: { title: "Ay" }, C: DROP, Pay: { action: "publish", place: "Docs / New" } });
      const calls = world.notion.calls.length;
      expect((await world.cli("plan")).stdout).toMatch(
        /card "C": drop\n.*trash +card +C\n.*About \d+ requests.*\nNext: guru-to-notion sync\n/s,
      );
      expect(world.notion.calls).toHaveLength(calls);
      await foretold("sync");
      expect((await world.cli("plan", "--json")).json).toMatchObject({ changes: [], estimate: { requests: 0 } });
    },
  );
});
