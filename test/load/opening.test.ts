import { copyFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { MISHAPS } from "../support/faults.ts";
import { Guru, link, paragraphs, picture } from "../support/guru.ts";
import { cleanDump, kinds, World } from "../support/world.ts";

const LISTS = 30;
const listsThenLink = (word) =>
  Array.from({ length: LISTS }, (_, index) => `<ul><li>${word} ${index}</li><ul><li>below ${index}</li></ul></ul>`)
    .concat(`<p>see ${link("B")}</p>`)
    .join("");

/** The cards link to each other, so the page of A is created without its end. The run is killed at the next write. */
async function killedHalfway(layout) {
  const guru = new Guru().collection("Docs").card("A", "Docs", listsThenLink("item")).card("B", "Docs", link("A"));
  const world = new World(guru);
  const strike = () => world.notion.pages("A").length > 0 && world.notion.calls.at(-1).writes;
  await MISHAPS["a kill before saving"](world, strike, "migrate", { layout });
  [world.hooks, world.notion.fault] = [{}, () => undefined];
  expect(world.notion.content("A").join()).toMatch(/below 29$/);
  return world;
}

describe.each(["pages", "database"])("in the %s layout, a page that a killed run left without its end", (layout) => {
  async function expectAsFresh(world) {
    const fresh = new World(world.guru);
    await fresh.run("migrate", { layout });
    expect(world.notion.content("A")).toEqual(fresh.notion.content("A"));
  }

  test("gets it without a reading of its nested blocks", async () => {
    const world = await killedHalfway(layout);
    const { calls } = await world.run("migrate", { validate: false });
    expect(calls.filter(({ writes }) => !writes).length).toBeLessThan(LISTS);
    await expectAsFresh(world);
    await world.run("validate", { full: true });
  });

  test("is merged if a person has edited it", async () => {
    const world = await killedHalfway(layout);
    await world.notion.retype(world.notion.block("A", "below 7"), "mine");
    await world.run("migrate", { validate: false });
    expect(world.sql("SELECT kind FROM findings WHERE kind = 'edit-merged'")).toHaveLength(1);
    expect(world.notion.content("A").join()).toMatch(/mine.*see/);
  });

  test("keeps a person's title", async () => {
    const world = await killedHalfway(layout);
    const page = world.notion.page("A");
    await world.notion.rename(page, "Mine");
    world.guru.edit("A", { title: "Theirs" });
    await world.finish("migrate");
    expect(world.notion.pages("Mine")).toEqual([page]);
  });

  test("keeps a title that a person gives it while its files are uploaded", async () => {
    const world = await killedHalfway(layout);
    const page = world.notion.page("A");
    world.guru.upload("fern");
    world.guru.edit("A", { title: "Theirs", content: listsThenLink("item") + picture("fern") });
    world.hooks.notionFetch = async (url, request) => {
      if (String(url).endsWith("/send")) await world.notion.rename(page, "Mine");
      return world.notion.fetch(url, request);
    };
    await world.finish("migrate");
    expect(world.notion.pages("Mine")).toEqual([page]);
  });

  test("is reported if it is in the trash, whoever Notion names as its last editor", async () => {
    const world = await killedHalfway(layout);
    const page = world.notion.page("A");
    await world.notion.trash(page);
    page.editedBy = page.createdBy;
    const { problems, calls } = await world.finish("migrate", { validate: false });
    expect([kinds(problems), calls.filter(({ id, writes }) => writes && id === page.id)]).toEqual([["trashed"], []]);
  });

  test("takes a change of its card's beginning", async () => {
    const world = await killedHalfway(layout);
    world.guru.edit("A", { content: listsThenLink("point") });
    await world.run("migrate");
    await expectAsFresh(world);
  });

  test("does not get it twice from a backup of the state", async () => {
    const world = await killedHalfway(layout);
    world.guru.remove("B");
    world.sql("PRAGMA wal_checkpoint(TRUNCATE)");
    copyFileSync(world.path("migrations.db"), world.path("backup.db"));
    await world.run("migrate");
    copyFileSync(world.path("backup.db"), world.path("migrations.db"));
    await world.run("migrate");
    await expectAsFresh(world);
  });
});

describe("a page whose creation had no clear outcome", () => {
  const guru = () => new Guru().collection("Docs").card("A", "Docs", listsThenLink("item") + paragraphs(120));
  const isCreation = ({ route, text }) => route === "POST pages" && text.includes("item 0");
  const isAppend = ({ route, text }) => route === "PATCH blocks/:id/children" && text.includes("line");

  async function killedAtCreation() {
    const world = new World(guru());
    await MISHAPS["a kill before saving"](world, () => isCreation(world.notion.calls.at(-1)), "migrate", {});
    [world.hooks, world.notion.fault] = [{}, () => undefined];
    expect(world.sql("SELECT 1 FROM pages WHERE status = 'creating'")).toHaveLength(1);
    return world;
  }

  test("is not searched for blocks that stand twice", async () => {
    const world = await killedAtCreation();
    const { calls } = await world.run("migrate", { validate: false });
    expect(calls.filter(({ writes }) => !writes).length).toBeLessThan(LISTS);
  });

  test.each(["a broken connection", "a kill"])("is, once %s has left a write of blocks unclear too", async (mishap) => {
    const world = await killedAtCreation();
    let lost = null;
    const strike = () => {
      if (lost || !isAppend(world.notion.calls.at(-1))) return false;
      lost = world.notion.calls.at(-1);
      return true;
    };
    if (mishap === "a kill") await MISHAPS["a kill before saving"](world, strike, "migrate", {});
    [world.hooks, world.notion.fault] = [{}, () => (strike() ? { outcome: "dropped" } : undefined)];
    await world.run("migrate", { validate: false });
    // Only now does Notion save the request that was lost.
    for (const block of JSON.parse(lost.text).children)
      world.notion.store.add(world.notion.page("A"), block.type, block[block.type]);
    await world.run("migrate");
    expect(world.notion.dump()).toEqual(await cleanDump(guru()));
  });
});
