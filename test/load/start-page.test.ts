import { expect, test } from "vitest";
import { decide } from "../support/decisions.ts";
import { Guru } from "../support/guru.ts";
import { kinds, World } from "../support/world.ts";

const TITLE = "Moved from Guru";
const PILOT = { collection: ["Docs"] };

function company() {
  const guru = new Guru();
  for (const name of ["Docs", "Sales", "Attic"]) guru.collection(name).card(`Of ${name}`, name);
  const world = new World(guru.collection("Zebra", { groups: ["Managers"] }).card("Pay", "Zebra"));
  Object.assign(world.config, { startPage: true, restricted: "hold" });
  return world;
}

const linesOf = (world) => world.notion.content(TITLE).join("\n");

test("it says where each open collection stands and is, what is different, and where to report a fault", async () => {
  const world = company();
  world.config.cleanup = [{ replace: "Guru", with: "Notion" }];
  await world.addParent("Private", "Zebra");
  await world.run("migrate", { collection: ["Docs", "Zebra"], excludeCollection: ["Attic"] });
  expect(linesOf(world)).toMatch(
    /Docs.*page Docs.*is copied.*\n.*Sales.*not moved yet.*\n.*Attic.*not going to move[\s\S]*What is different[\s\S]*grey line[\s\S]*Report a fault/,
  );
  expect([world.notion.page(TITLE).parent, /zebra/i.test(linesOf(world))]).toEqual([world.notion.root, false]);
  await decide(world, { Sales: { into: "Docs" } });
  await world.run("migrate");
  await world.run("cutover", { finish: true, yes: true });
  expect(linesOf(world)).toMatch(/Docs.*is moved.*edit it in Notion.*\n.*Sales.*is part of.*page Docs/);
});

test("it does not name a restricted collection that an open one is merged into", async () => {
  const world = company();
  await world.addParent("Private", "Zebra");
  await decide(world, { Sales: { into: "Zebra" } });
  await world.run("migrate");
  expect([/Sales.*no collection of its own/.test(linesOf(world)), /zebra/i.test(linesOf(world))]).toEqual([
    true,
    false,
  ]);
});

test("a collection that becomes restricted leaves it", async () => {
  const world = company();
  await world.run("migrate");
  world.guru.edit("Sales", { groups: ["Managers"] });
  await world.finish("sync");
  expect(linesOf(world)).not.toContain("Sales");
});

test.each([
  ["a connection's token", () => {}],
  ["a personal token", (world) => world.notion.usePersonalToken()],
])("with %s, what people add, edit and comment stays, and is no obstacle", async (_, prepare) => {
  const world = company();
  prepare(world);
  await world.run("migrate", { ...PILOT, excludeCollection: ["Zebra"] });
  const { notion } = world;
  await notion.addBlock(notion.page(TITLE), "The logo is missing");
  await notion.addBlock(notion.page(TITLE), "Ask Bo about Sales", notion.block(TITLE, "Sales"));
  await notion.retype(notion.block(TITLE, "Attic"), "Attic is Bo's");
  for (const name of ["Docs", "} is not moved"]) await notion.comment(notion.block(TITLE, name), "When?");
  await world.run("migrate");
  expect(linesOf(world)).toMatch(/Sales.*is copied[\s\S]*Ask Bo[\s\S]*Attic is Bo's[\s\S]*logo is missing$/);
  const { assessment, warnings } = await world.run("cutover", { finish: true, yes: true });
  expect([assessment.ready, kinds(warnings).filter((kind) => /edit|start/.test(kind))]).toEqual([true, []]);
  expect([linesOf(world), notion.store.comments.some(({ page }) => page.trashed)]).toEqual([
    expect.stringMatching(/Docs.*is moved[\s\S]*Attic is Bo's[\s\S]*logo is missing$/),
    false,
  ]);
});

test("the plan and a dry run foresee it, and a run with nothing new does not touch it", { tags: "sweep" }, async () => {
  const world = company();
  const actionsIn = ({ changes }) => changes.find(({ title }) => title === TITLE)?.actions;
  const planned = async () => actionsIn((await (await world.serve()).cli("plan", "--json")).json);
  await world.run("extract");
  expect([await planned(), actionsIn(await world.run("migrate", { dryRun: true }))]).toEqual([["create"], ["create"]]);
  await world.run("migrate", PILOT);
  expect([await planned(), actionsIn(await world.run("migrate", { dryRun: true }))]).toEqual([["update"], ["update"]]);
  await world.run("migrate");
  expect([await planned(), (await world.run("sync")).writes]).toEqual([undefined, 0]);
});

test.each([
  ["a lost answer", { outcome: 503, saved: true }],
  ["a refused token", { outcome: 401, saved: true }],
])("it is made once, in spite of %s or a lost state", async (_, fault) => {
  const world = company();
  const faults = [fault];
  world.notion.fault = ({ route, text }) => (route === "POST pages" && text.includes(TITLE) ? faults.pop() : undefined);
  await world.attempt("migrate", PILOT);
  await world.run("migrate", PILOT);
  await world.notion.addBlock(world.notion.page(TITLE), "The logo is missing");
  world.loseState();
  await world.run("migrate", { adopt: true });
  expect(linesOf(world)).toMatch(/Sales.*is copied[\s\S]*logo is missing$/);
  expect(linesOf(world)).not.toContain("not moved yet");
});

test("a person's own page of that name is left alone", async () => {
  const world = company();
  const { id } = await world.notion.addPage(world.notion.root, TITLE);
  await world.run("migrate");
  expect([world.notion.store.find(id).children, world.notion.pages(TITLE).length]).toEqual([[], 2]);
});

test("it follows a move, and goes with the last collection's rollback, after a word on people's work", async () => {
  const world = company();
  await world.run("migrate");
  const { id } = await world.notion.addPage(world.notion.root, "New home");
  world.env.NOTION_PARENT = id;
  await world.run("sync", { move: true });
  expect([world.notion.page(TITLE).parent.id, (await world.run("sync")).writes]).toEqual([id, 0]);
  await world.notion.addBlock(world.notion.page(TITLE), "The logo is missing");
  await world.run("rollback", { ...PILOT, yes: true });
  expect(linesOf(world)).toMatch(/Docs.*not moved yet/);
  const { warnings } = await world.run("rollback", { yes: true });
  expect([world.notion.tree(), warnings.find(({ kind }) => kind === "edited-page").message]).toEqual([
    ["page New home"],
    expect.stringContaining(TITLE),
  ]);
  world.env.NOTION_PARENT = world.notion.parentId;
  await world.run("migrate");
  expect(world.notion.page(TITLE).parent).toBe(world.notion.root);
});

test("one that people have deleted is warned of, and is made anew only when it is asked for again", async () => {
  const world = company();
  await world.run("migrate", PILOT);
  await world.notion.trash(world.notion.page(TITLE));
  expect([kinds((await world.run("migrate")).warnings), world.notion.pages(TITLE)]).toEqual([
    expect.arrayContaining(["start-page"]),
    [],
  ]);
  for (const startPage of [false, true]) {
    world.config.startPage = startPage;
    expect(kinds((await world.run("sync")).warnings)).not.toContain("start-page");
  }
  expect(linesOf(world)).toContain("Sales");
});
