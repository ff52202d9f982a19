import { describe, expect, test } from "vitest";
import { ANN, cardUrl, fileUrl, idOf, shortIdOf } from "../support/guru.ts";
import { FINISH, tiedGuru, tiedWorld } from "../support/tied.ts";
import { kinds, World } from "../support/world.ts";

const TEAM = { ...FINISH, collection: ["Docs"] };
const linkedText = (content, url) => [{ text: { content, link: { url } } }];

describe.each(["pages", "database"])("in the %s layout", (layout) => {
  test("--finish leaves no link into Guru, and validation goes on without Guru", { tags: "sweep" }, async () => {
    const world = await tiedWorld({ layout });
    expect(world.notion.guruLinks().length).toBeGreaterThan(10);
    const picture = world.notion.block("B", "image");
    await world.run("cutover", { ...FINISH, report: true });
    expect([world.notion.guruLinks(), world.notion.block("B", "image"), world.report().verdict.level]).toEqual([
      [],
      picture,
      "proven",
    ]);
    expect(world.notion.content("A")[0]).toBe(`p a [@](page B) Secret (Guru card ${shortIdOf("Secret")})`);
    expect(world.notion.content("B").slice(-2)).toEqual(["p https://app.getguru.com/page/1", "p home (Guru /page/2)"]);
    expect([(await world.run("sync")).writes, (await world.run("cutover", FINISH)).writes]).toEqual([0, 0]);

    world.env.GURU_TOKEN = "";
    expect((await world.attempt("sync")).error.kind).toBe("guru-token");
    expect(await world.run("validate", { full: true })).toMatchObject({
      warnings: [],
      validation: { cards: 3, present: 3 },
    });
    // The connection is the last editor here, so this is no person's edit.
    const block = world.notion.block("D", "[@]");
    block.json = block.json.replace('"d "', '"corrupted "');
    expect(kinds((await world.finish("validate", { full: true })).problems)).toEqual(["text-differs"]);
  });

  test("the pages are adopted after a lost state, and stay the people's", async () => {
    const world = await tiedWorld({ layout });
    await world.run("cutover", FINISH);
    await world.notion.retype(world.notion.block("A", "one"), "mine");
    world.guru.edit("D", { content: "<p>changed in Guru</p>" });
    const before = world.notion.everything();
    world.loseState();
    const { writes } = await world.run("migrate", { layout, adopt: true });
    expect([writes, world.notion.everything()]).toEqual([0, before]);
    await world.run("validate", { full: true });
  });

  test("a team's pages are its own, and only their links into later collections change", async () => {
    const world = await tiedWorld({ layout, collection: ["Docs"] });
    await world.run("cutover", TEAM);
    expect(world.notion.guruLinks()).toEqual([cardUrl("D")]);
    const { notion, guru } = world;
    await notion.asPerson("PATCH", `blocks/${notion.block("A", "later").id}`, {
      paragraph: { rich_text: linkedText("my words", cardUrl("D")) },
    });
    await notion.addBlock(notion.page("A"), "a note");
    await notion.rename(notion.page("B"), "Ours");
    await notion.move(notion.page("Ours"), notion.root);
    await notion.trash(notion.block("Ours", "home"));
    expect(kinds((await world.run("validate", { full: true })).warnings)).toEqual(["not-migrated"]);

    const comments = [{ id: "c2", content: "Late", owner: ANN, date: "2026-02-03T00:00:00Z" }];
    guru.edit("A", { content: "<p>changed</p>" }).edit("B", { comments }).card("New", "Shelf");
    const synced = await world.run("sync", { prune: true, full: true });
    const changed = synced.warnings.filter(({ kind }) => kind === "changed-after-handover").map(({ cardId }) => cardId);
    expect([synced.writes, changed]).toEqual([0, ["A", "B", "New"].map(idOf)]);
    expect((await world.attempt("sync", { force: ["A"] })).error.message).toContain("handed over");

    await world.run("migrate", { full: true });
    expect(notion.content("A").slice(-2)).toEqual(["p [my words](page D)", "p a note"]);
    expect([notion.content("D"), notion.pages("New")]).toEqual([["p d [@](page A)"], []]);
    expect((await world.run("cutover", FINISH)).decisions).toContainEqual(
      expect.objectContaining({ kind: "handed-over", ids: changed }),
    );
    expect(notion.guruLinks()).toEqual([]);
  });
});

test("links in people's own text and on kept pages are cut too, and their words stay", async () => {
  const world = await tiedWorld();
  const { notion } = world;
  const children = [
    {
      paragraph: { rich_text: [...linkedText("to D", cardUrl("D")), ...linkedText(" and Secret", cardUrl("Secret"))] },
    },
  ];
  await notion.asPerson("PATCH", `blocks/${notion.page("A").id}/children`, { children });
  await notion.retype(notion.block("A", "one"), "mine");
  world.guru.remove("B");
  await world.run("sync", { keep: ["A", "B"] });
  await world.run("cutover", FINISH);
  expect(notion.guruLinks()).toEqual([]);
  expect(notion.content("A")).toEqual(
    expect.arrayContaining([
      expect.stringContaining("mine"),
      `p [to D](page D) and Secret (Guru card ${shortIdOf("Secret")})`,
    ]),
  );
  await world.run("validate", { full: true });
});

test("a bookmark that a person made of a Guru address stays, with a warning that says where", async () => {
  const world = await tiedWorld();
  await world.notion.asPerson("PATCH", `blocks/${world.notion.page("D").id}/children`, {
    children: [{ bookmark: { url: cardUrl("Secret") } }],
  });
  await world.run("sync", { keep: ["D"] });
  await world.archive({ versions: true, includePrivate: true });
  const { warnings } = await world.run("cutover", FINISH);
  expect([world.notion.guruLinks(), warnings]).toEqual([
    [cardUrl("Secret")],
    [expect.objectContaining({ kind: "guru-link", cardId: idOf("D") })],
  ]);
});

test("an embed of a Guru address stays if it carries a person's comment", async () => {
  const world = await tiedWorld();
  const embed = world.notion.page("B").children.find(({ json }) => json.includes("getguru.com/page/1"));
  await world.notion.comment(embed, "mine");
  expect([kinds((await world.run("cutover", FINISH)).warnings), embed.trashed]).toEqual([
    expect.arrayContaining(["guru-link"]),
    false,
  ]);
});

test("the note for a file that was accepted as lost loses its link", async () => {
  const world = new World(tiedGuru().edit("D", { content: `<img src="${fileUrl("none")}">` }));
  await world.finish("migrate");
  await world.run("cutover", { ...FINISH, accept: ["file-missing"] });
  expect(world.notion.guruLinks()).toEqual([]);
  await world.run("validate", { full: true });
});

test("a link that waits for a collection is cut once that is excluded", async () => {
  const world = await tiedWorld({ collection: ["Docs"] });
  await world.run("cutover", TEAM);
  await world.run("sync", { excludeCollection: ["Other"] });
  expect(world.notion.guruLinks()).toEqual([]);
});

test("a link on a team's page follows its target through a rollback and a second migration", async () => {
  const world = await tiedWorld();
  await world.run("cutover", TEAM);
  await world.run("rollback", { collection: ["Other"], yes: true });
  expect(world.notion.content("A").at(-1)).toBe("p later [D](guru)");
  await world.run("migrate", { full: true });
  expect(world.notion.content("A").at(-1)).toBe("p later [D](page D)");
});

test("a page that was handed over stays as it is when its card moves to a collection that is still synced", async () => {
  const world = await tiedWorld();
  await world.run("cutover", TEAM);
  world.guru.move("A", "Other").edit("A", { content: "<p>changed</p>" }).move("D", "Shelf");
  const { writes, warnings } = await world.run("sync", { full: true });
  expect([writes, kinds(warnings)]).toEqual([expect.any(Number), ["changed-after-handover", "changed-after-handover"]]);
  expect([world.notion.topOf("A"), world.notion.content("A")[1]]).toEqual(["Docs", expect.stringContaining("one")]);
  await world.run("cutover", FINISH);
});

test("a page that its team has deleted is a warning, and the verdict does not count it as found", async () => {
  const world = await tiedWorld();
  await world.run("cutover", FINISH);
  await world.notion.trash(world.notion.page("D"));
  const { warnings, validation } = await world.run("validate", { full: true, report: true });
  expect([kinds(warnings), validation.present]).toEqual([["trashed"], 2]);
  expect(world.report().verdict.headline).toMatch(/1 .*deleted/);
  expect((await world.run("cutover")).decisions).toContainEqual(
    expect.objectContaining({ kind: "handed-over", ids: [idOf("D")] }),
  );
});

test.each([
  ["was cut short", 401],
  ["had writes refused", 400],
])("a --finish that %s goes on, even when Guru is gone by then", async (_, outcome) => {
  const world = await tiedWorld();
  let writes = 0;
  world.notion.fault = (call) => (call.writes && ++writes > 3 ? { outcome } : undefined);
  expect((await world.attempt("cutover", FINISH)).finished).toBeFalsy();
  world.notion.fault = () => undefined;
  world.env.GURU_TOKEN = "";
  expect([(await world.run("cutover", FINISH)).finished, world.notion.guruLinks()]).toEqual([true, []]);
});

test.each([
  [undefined, ["not-migrated", "guru-unread"]],
  [["Other"], ["not-migrated", "guru-unread"]],
  [["Docs"], []],
])(
  "a finish for one team that goes on without Guru answers for that team alone (asked about %s)",
  async (collection, obstacles) => {
    const world = await tiedWorld({ collection: ["Docs"] });
    world.notion.fault = ({ writes }) => (writes ? { outcome: 401 } : undefined);
    await world.attempt("cutover", TEAM);
    [world.notion.fault, world.env.GURU_TOKEN] = [() => undefined, ""];
    const { problems, finished } = await world.finish("cutover", { finish: true, collection });
    expect([kinds(problems), finished]).toEqual([obstacles, true]);
  },
);

test("so it does where the other collections have moved, and may have changed in Guru", async () => {
  const world = await tiedWorld();
  world.notion.fault = ({ writes }) => (writes ? { outcome: 401 } : undefined);
  await world.attempt("cutover", TEAM);
  [world.notion.fault, world.env.GURU_TOKEN] = [() => undefined, ""];
  expect(kinds((await world.finish("cutover", FINISH)).problems)).toEqual(["guru-unread"]);
});

test("a conflict of a card that was private at the hand-over does not come back with the card", async () => {
  const world = await tiedWorld();
  await world.notion.retype(world.notion.block("D", "[@]"), "mine");
  world.guru.edit("D", { content: "<p>theirs</p>" });
  await world.finish("sync");
  world.guru.edit("D", { private: true });
  await world.run("sync", { keep: ["D"] });
  await world.run("cutover", FINISH);
  world.guru.edit("D", { private: false });
  await world.run("sync");
});

test("a kept row of a deleted card loses its Guru URL, also if it was adopted", async () => {
  const world = await tiedWorld({ layout: "database" });
  world.guru.remove("B");
  world.loseState();
  await world.run("migrate", { layout: "database", adopt: true });
  await world.run("sync", { keep: ["B"] });
  await world.run("cutover", FINISH);
  expect(world.notion.guruLinks()).toEqual([]);
});

test("an address that a person set in a property is not emptied", async () => {
  const world = await tiedWorld({ layout: "database" });
  await world.notion.setValues(world.notion.page("D"), { "Guru URL": { url: cardUrl("Secret") } });
  await world.run("sync", { keep: ["D"] });
  const { warnings } = await world.run("cutover", FINISH);
  expect([world.notion.guruLinks(), kinds(warnings)]).toEqual([
    [cardUrl("Secret")],
    expect.arrayContaining(["guru-link"]),
  ]);
  expect((await world.run("sync")).calls.filter(({ id }) => id === world.notion.page("D").id)).toEqual([]);
});
