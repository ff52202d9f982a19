// What runs make of the user's decisions.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { agreed, followAdvice } from "../support/advice.ts";
import { DROP, decide, KEEP, rowsIn } from "../support/decisions.ts";
import { ANN, cardUrl, Guru, idOf, link } from "../support/guru.ts";
import { titleOf } from "../support/notion.ts";
import { kinds, World } from "../support/world.ts";

function wiki() {
  return new Guru()
    .collection("Docs")
    .folder("X", "Docs")
    .folder("Y", "X")
    .card("A", "X", `<p>See ${link("B", "there")}</p><p>More</p>`, { owner: ANN })
    .card("B", "Y")
    .card("C", "Docs")
    .collection("Other")
    .folder("Z", "Other")
    .card("D", "Z")
    .card("E", "Other");
}

const DECISIONS = {
  "a drop": { B: DROP },
  "a dropped folder with a card taken out": { X: DROP, B: { place: "Docs" } },
  "a dropped collection": { Other: DROP },
  "a dropped collection with a card taken out": { Other: DROP, D: { place: "Docs / X" } },
  "a chain of merges": { B: { into: "C" }, C: { into: "D" } },
  "a merged folder": { X: { into: "Z" } },
  "a merged collection": { Other: { into: "Docs" } },
  "a collection merged into a folder": { Other: { into: "Y" } },
  "new titles": { Docs: { title: "Handbook" }, X: { title: "Ex" }, B: { title: "Bee" } },
  "new places": { A: { place: "Other / New / Newer" }, Y: { place: "Other / New" } },
  "a folder that swaps with its own": { X: { place: "Docs / Y" }, Y: { place: "Docs" } },
  "a new owner of a folder": { X: { owner: "bo@example.com" } },
};

/** Pages come to a new place at its end, so the order of siblings is left out. So is a view that shows no row. */
function wikiIn({ notion }) {
  const pathOf = (node) => (node === notion.root ? "" : `${pathOf(node.parent)}/${titleOf(node)}`);
  const pages = notion.nodes().filter(({ type }) => type === "child_page");
  return pages
    .map((page) => {
      const lines = notion.dump(page).filter((line) => !/^ |^page |^database$/.test(line));
      return JSON.stringify([
        pathOf(page),
        lines,
        notion.store.sourceIn(page.parent) && notion.row(page),
        notion.shownOn(titleOf(page)),
      ]);
    })
    .sort();
}

async function migrated(layout, guru = wiki()) {
  const world = new World(guru);
  await world.run("migrate", { layout });
  return world;
}

async function expectSettled(world) {
  expect((await world.run("sync")).writes).toBe(0);
  expect((await agreed(world)).obstacles).toEqual([]);
}

describe.each(["pages", "database"])("in the %s layout", (layout) => {
  test.each(Object.entries(DECISIONS))(
    "%s ends the same before a pilot and after, and can be taken back",
    { tags: "sweep" },
    async (_, decisions) => {
      const [early, late] = [new World(wiki()), await migrated(layout)];
      const [original, pages] = [
        wikiIn(late),
        new Set(late.notion.nodes().filter(({ type }) => type === "child_page")),
      ];
      for (const world of [early, late]) await decide(world, decisions);
      await early.run("migrate", { layout });
      const { changes } = await late.run("sync");
      expect(wikiIn(late)).toEqual(wikiIn(early));
      expect(wikiIn(late)).not.toEqual(original);
      expect(changes.filter(({ id, actions }) => actions.includes("create") && !id.startsWith("made-"))).toEqual([]);
      for (const world of [early, late]) {
        await expectSettled(world);
        await decide(world, Object.fromEntries(Object.keys(decisions).map((key) => [key, KEEP])));
        await world.run("migrate");
        expect(wikiIn(world)).toEqual(original);
        await expectSettled(world);
      }
      expect(
        late.notion
          .nodes()
          .filter((node) => node.type === "child_page" && !pages.has(node))
          .map(titleOf),
      ).toEqual([]);
    },
  );

  test("people's work moves along, and Guru's later changes arrive under the new title and place", async () => {
    const world = await migrated(layout);
    const { notion, guru } = world;
    const page = notion.page("A");
    await notion.addBlock(page, "Ours");
    await notion.comment(page, "Why?");
    await decide(world, { A: { title: "Ay", place: "Other / New" }, Y: DROP, Z: { into: "X" } });
    await world.run("sync");
    guru.edit("A", { title: "A2", content: "<p>Later</p>" }).move("A", "Docs").card("F", "Y").card("G", "Z");
    await world.run("sync", { keep: true });
    expect([notion.page("Ay"), notion.content("Ay"), notion.threads(page), notion.pages("F")]).toEqual([
      page,
      ["p Later", "p Ours"],
      [["Why?"]],
      [],
    ]);
    const homeOf = (title) =>
      layout === "pages" ? titleOf(notion.page(title).parent) : notion.row(title).Folder.slice(1, -1);
    expect([homeOf("Ay"), homeOf("G")]).toEqual(["New", "X"]);
    await expectSettled(world);
  });

  test("a dropped page with people's work stays until the advice is followed", { tags: "sweep" }, async () => {
    const world = await migrated(layout);
    await world.notion.addBlock(world.notion.page("B"), "Ours");
    await decide(world, { X: DROP });
    for (let run = 0; run < 3; run++) await world.finish("sync");
    const { problems, assessment } = await world.finish("sync");
    expect(assessment.obstacles[0].next).toEqual(["sync", "--keep", idOf("B")]);
    expect([world.notion.pages("A"), world.notion.content("B").at(-1)]).toEqual([[], "p Ours"]);
    expect((await agreed(world)).ready).toBe(false);
    await world.follow(
      problems.find(({ cardId }) => cardId),
      "--force",
    );
    await world.run("sync");
    expect(world.notion.pages("X")).toEqual([]);
    await expectSettled(world);
  });

  test("after the state is lost, the sheet and --adopt lead to the same pages", async () => {
    const world = await migrated(layout);
    const decisions = { ...DECISIONS["new places"], B: { title: "Bee" }, C: DROP, E: { into: "D" } };
    await decide(world, decisions);
    await world.run("sync");
    const before = [world.notion.nodes().filter(({ type }) => type === "child_page"), wikiIn(world)];
    world.loseState();
    await decide(world, decisions);
    await world.run("migrate", { layout, adopt: true });
    expect([world.notion.nodes().filter(({ type }) => type === "child_page"), wikiIn(world)]).toEqual(before);
    await expectSettled(world);
  });

  test("a pilot makes the pages above its cards' new places, and a rollback takes no card of another collection", {
    tags: "sweep",
  }, async () => {
    const world = new World(wiki());
    await decide(world, { A: { place: "Other / Z / New" }, E: { place: "Docs / X" } });
    await world.run("migrate", { layout, collection: ["Docs"] });
    expect(["A", "New", "D", "E"].map((title) => world.notion.pages(title).length)).toEqual([1, 1, 0, 0]);
    expect([(await world.run("sync")).writes, (await agreed(world)).ready]).toEqual([0, false]);
    await world.run("migrate");
    await expectSettled(world);
    await world.finish("rollback", { collection: ["Docs"], yes: true });
    expect(["A", "B", "D", "E"].map((title) => world.notion.pages(title).length)).toEqual([0, 0, 1, 1]);
    await world.run("migrate");
    await expectSettled(world);
  });

  test("the ties are cut on the wiki as it was decided", async () => {
    const world = await migrated(layout);
    await decide(world, { B: DROP, C: { place: "Other / New" }, Z: { into: "X" } });
    await world.run("sync");
    const { decisions } = await world.run("cutover", { finish: true, yes: true });
    expect(decisions).toContainEqual({ kind: "dropped", ids: [idOf("B")], message: '1 card is dropped: "B".' });
    expect([world.notion.guruLinks(), (await world.run("sync", { full: true })).writes]).toEqual([[], 0]);
  });
});

test("a decision that is not carried out yet keeps every verdict from being green", { tags: "sweep" }, async () => {
  for (const decisions of Object.values(DECISIONS)) {
    const world = await migrated("pages");
    await decide(world, decisions);
    const { followed, ready } = await followAdvice(world);
    expect([followed.length, ready], JSON.stringify(decisions)).toEqual([1, true]);
  }
});

test("maxPrune holds dropped pages back too", async () => {
  const world = await migrated("pages");
  world.config.maxPrune = 2;
  await decide(world, { X: DROP });
  expect([kinds((await world.finish("sync")).problems), world.notion.pages("B").length]).toEqual([
    ["too-many-to-prune"],
    1,
  ]);
});

test("a merge whose survivor Guru deletes lapses, so that the text is not lost with both", async () => {
  const world = await migrated("pages");
  await decide(world, { B: { into: "C" } });
  await world.run("sync");
  world.guru.remove("C");
  await world.run("sync", { prune: true });
  expect([world.notion.content("B"), kinds((await agreed(world)).obstacles)]).toEqual([
    ["p B text"],
    ["decision-lapsed"],
  ]);
  await decide(world, { B: KEEP });
  await expectSettled(world);
});

test("new cards of a merged collection that has become restricted do not come into the open", async () => {
  const world = await migrated("pages");
  world.config.restricted = "hold";
  await decide(world, { Other: { into: "Docs" } });
  await world.run("sync");
  world.guru.edit("Other", { groups: ["Managers"] }).card("Secret", "Other");
  await world.finish("sync");
  expect([world.notion.pages("Secret"), (await agreed(world)).ready]).toEqual([[], false]);
});

test("the report, the mapping and the checklist speak of the decided wiki, and the archive of Guru's", async () => {
  const world = new World(
    wiki()
      .collection("HR", { groups: ["Managers"] })
      .card("Pay", "HR"),
  );
  await world.addParent("Managers only", "HR");
  await decide(world, {
    A: { title: "Ay" },
    B: { into: "D" },
    C: DROP,
    Y: { into: "Z" },
    Pay: { action: "publish", place: "Docs / New" },
  });
  await world.run("migrate", { report: true });
  const mapped = (file) => Object.fromEntries(rowsIn(world.path(`report/${file}.csv`)).map((row) => [row.Title, row]));
  const [cards, folders] = [mapped("mapping"), mapped("mapping-folders")];
  expect([cards.B["Notion URL"], folders.Y["Notion URL"]]).toEqual([cards.D["Notion URL"], folders.Z["Notion URL"]]);
  expect([cards.B.Status, cards.C.Status, cards.Ay.Status, cards.Pay.Collection, folders.New.Path]).toEqual([
    "left out (merged)",
    "left out (dropped)",
    "verified",
    "Docs",
    "Docs / New",
  ]);
  expect(world.notion.content("Ay")[0]).toContain("page D");
  const [common] = world.report().sharing;
  expect([common.isMixed, common.collections[0].guests]).toMatchObject([true, [{ name: "HR", cards: 1 }]]);
  const { archive } = await world.archive();
  expect([archive.cards, readFileSync(archive.index, "utf8").includes("Ay")]).toEqual([6, false]);
  const { decisions } = await world.run("cutover", { archives: [archive.folder] });
  expect(decisions.filter(({ inArchive }) => inArchive).map(({ kind }) => kind)).toEqual(["dropped", "merged"]);
});

describe.each(["pages", "database"])("beside people's work in the %s layout", (layout) => {
  test("a mention and a comment's link lead to the card that stays, and a renamed card is still mentioned", async () => {
    const comments = [{ id: "c", content: `See ${cardUrl("B")}`, date: "2026-03-01T00:00:00Z", owner: ANN }];
    const world = await migrated(layout, wiki().edit("A", { content: `<p>${link("B")} ${link("C")}</p>`, comments }));
    await decide(world, { B: { into: "D" }, C: { title: "Sea" } });
    await world.run("sync", { full: true });
    expect(world.notion.content("A")).toEqual(["p [@](page D) [@](page Sea)"]);
    expect(JSON.stringify(world.notion.store.comments[0].text)).toContain(
      world.notion.page("D").id.replaceAll("-", ""),
    );
    await expectSettled(world);
  });

  test("a page that people added to a merged folder is not trashed with it", async () => {
    const world = await migrated(layout);
    await world.notion.addPage(world.notion.page("Z"), "Ours");
    await decide(world, { Z: { into: "X" } });
    await world.finish("sync");
    expect([(await followAdvice(world)).ready, world.notion.pages("Ours").length]).toEqual([true, 1]);
  });

  test("a new title that a person has typed already is no conflict, and another one is", async () => {
    const world = await migrated(layout);
    await world.notion.rename(world.notion.page("A"), "Ay");
    await world.notion.rename(world.notion.page("B"), "Ours");
    await decide(world, { A: { title: "Ay" }, B: { title: "Bee" } });
    const { problems } = await world.finish("sync");
    expect(problems.map(({ kind, cardId }) => [kind, cardId])).toEqual([["conflict", idOf("B")]]);
  });

  test("a dropped page that people have trashed already, or dragged away, ends in the trash with no obstacle", {
    tags: "sweep",
  }, async () => {
    const world = await migrated(layout);
    await world.notion.trash(world.notion.page("B"));
    await world.notion.move(world.notion.page("C"), world.notion.root);
    await world.finish("validate");
    await decide(world, { B: DROP, C: DROP });
    await world.run("sync");
    await expectSettled(world);
    // Taking a drop back undoes what the tool did, and not what people did.
    await decide(world, { B: KEEP, C: KEEP });
    const { problems } = await world.finish("sync");
    expect([kinds(problems), world.notion.pages("B"), world.notion.pages("C").length]).toEqual([["trashed"], [], 1]);
    await world.follow(problems[0], "--force");
    await expectSettled(world);
  });

  test("a dry run shows the decisions' effect, and leaves them to the real one", async () => {
    const world = await migrated(layout);
    await decide(world, { B: DROP, A: { place: "Other / New" }, Z: { into: "X" } });
    const done = ({ changes }) => changes.map(({ title, actions }) => `${title} ${actions.toSorted()}`).sort();
    const rehearsed = await world.run("sync", { dryRun: true });
    expect(done(rehearsed)).toEqual(done(await world.run("sync")));
  });

  test("a card does not make a restricted collection's page in the open by moving into it", async () => {
    const world = new World(
      wiki()
        .collection("HR", { groups: ["Managers"] })
        .folder("Layoffs", "HR")
        .card("Pay", "Layoffs"),
    );
    world.config.restricted = "hold";
    await decide(world, { C: { place: "HR / Layoffs" } });
    await world.finish("migrate", { layout });
    expect(["HR", "Layoffs", "Pay", "C"].flatMap((title) => world.notion.pages(title))).toEqual([]);
    await world.addParent("Managers only", "HR");
    await world.run("migrate");
    expect(world.notion.topOf("C")).toBe("Managers only");
    await expectSettled(world);
  });

  test("a published card of a collection that is held back comes with that collection, and alone into the open", async () => {
    const world = new World(
      wiki()
        .collection("HR", { groups: ["Managers"] })
        .card("Pay", "HR")
        .card("Leave", "HR"),
    );
    world.config.restricted = "hold";
    await decide(world, { Leave: { action: "publish", place: "Docs" } });
    const { warnings } = await world.run("migrate", { layout });
    expect([world.notion.pages("Pay"), world.notion.pages("HR"), kinds(warnings).includes("not-migrated")]).toEqual([
      [],
      [],
      true,
    ]);
    await world.addParent("Managers only", "HR");
    await world.run("migrate");
    expect(["Leave", "Pay"].map((title) => world.notion.topOf(title) === "Managers only")).toEqual([false, true]);
  });
});

test("an obstacle that was accepted does not cover a decision that is made later", async () => {
  const world = await migrated("pages");
  world.guru.edit("A", { content: "<p>Later</p>" });
  await world.run("cutover", { accept: ["behind"] });
  await decide(world, { A: { title: "Ay" } });
  expect(kinds((await agreed(world)).obstacles)).toEqual(["behind"]);
});

test("a bare --keep does not save a dropped page that nobody has worked on", async () => {
  const world = await migrated("pages");
  await decide(world, { B: DROP });
  await world.run("sync", { keep: true });
  expect(world.notion.pages("B")).toEqual([]);
});

test("the new title of a card that went private is erased with the rest", async () => {
  const world = await migrated("pages");
  await decide(world, { B: { title: "Bee" } });
  await world.run("sync");
  world.guru.edit("B", { private: true });
  await world.run("sync", { prune: true });
  expect(JSON.stringify(world.sql("SELECT record FROM decisions"))).not.toContain("Bee");
});
