import { describe, expect, test } from "vitest";
import { SILENT } from "../../src/core/progress.ts";
import { cardUrl, fileUrl, Guru, idOf, link } from "../support/guru.ts";
import { FINISH } from "../support/tied.ts";
import { kinds, World } from "../support/world.ts";

const nested = (text) => `<ul><li>item</li><ul><li>${text}</li></ul></ul>`;
const lists = Array.from({ length: 12 }, (_, index) => nested(`under ${index}`)).join("");
const CARDS = 10;

/** Each page takes 14 requests or more to list. */
async function deepWorld() {
  const guru = new Guru().collection("Docs").collection("Other").card("Stranger", "Other").upload("p");
  for (let index = 0; index < CARDS; index++)
    guru.card(
      `C${index}`,
      "Docs",
      `${lists}${nested(link("Gone"))}${nested(link("Stranger"))}<img src="${fileUrl("p")}">`,
    );
  const world = new World(guru);
  await world.run("migrate", { validate: false });
  return world;
}

const readsPerCard = ({ calls, writes }) => (calls.length - writes) / CARDS;

describe("cutover --finish", () => {
  test("lists only the blocks that lead to a link into Guru", async () => {
    const world = await deepWorld();
    const before = world.notion.content("C0");
    expect(readsPerCard(await world.run("cutover", FINISH))).toBeLessThan(8);
    expect([world.notion.guruLinks(), world.notion.content("C0").length]).toEqual([[], before.length]);
    await world.run("validate", { full: true });
  });

  test("cuts a link that somebody puts deep into a page while the question is open", async () => {
    const world = await deepWorld();
    world.hooks.confirm = async () => {
      const rich_text = [{ text: { content: "mine", link: { url: cardUrl("Late") } } }];
      await world.notion.asPerson("PATCH", `blocks/${world.notion.block("C3", "under 5").id}`, {
        bulleted_list_item: { rich_text },
      });
      return true;
    };
    await world.run("cutover", { finish: true });
    expect([world.notion.guruLinks(), !!world.notion.block("C3", "mine")]).toEqual([[], true]);
  });

  test("reads all of a page whose difference was accepted, whoever Notion names as its editor", async () => {
    const world = await deepWorld();
    await world.run("validate", { full: true });
    const rich_text = [{ text: { content: "under 5", link: { url: cardUrl("Late") } } }];
    world.notion.block("C3", "under 5").json = JSON.stringify({ rich_text });
    await world.finish("cutover", { ...FINISH, accept: ["link-differs"] });
    expect(world.notion.guruLinks()).toEqual([]);
  });

  test("still knows the links in what it did not list, should their target go", async () => {
    const world = await deepWorld();
    await world.run("cutover", { ...FINISH, collection: ["Docs"] });
    await world.run("rollback", { collection: ["Other"], yes: true });
    expect(world.notion.content("C0").join()).not.toContain("trashed");
  });
});

describe("rollback --yes", () => {
  const rollBack = (world) => world.run("rollback", { collection: ["Docs"], yes: true });

  test("takes few requests a card, asks for no comment, and says so", async () => {
    const result = await rollBack(await deepWorld());
    expect(readsPerCard(result)).toBeLessThan(3);
    expect([result.calls.filter(({ route }) => route === "GET comments"), result.warnings]).toEqual([
      [],
      [expect.objectContaining({ message: expect.stringContaining("comments were not looked for") })],
    ]);
  });

  test("still names an edit and an added page, deep in a page", async () => {
    const world = await deepWorld();
    await world.notion.retype(world.notion.block("C1", "under 3"), "mine");
    world.notion.addOddBlock(world.notion.block("C2", "under 3"), "child_page", { title: [] });
    const { warnings } = await rollBack(world);
    expect(warnings.map(({ kind, cardId }) => [kind, cardId])).toEqual(
      expect.arrayContaining([
        ["edited-page", idOf("C1")],
        ["added-page", idOf("C2")],
      ]),
    );
  });

  test.each([true, false])("spares another collection's page deep in one that goes (Markdown: %s)", async (works) => {
    const world = await deepWorld();
    // Notion may not count this as an edit of the page.
    world.notion.store.move(world.notion.page("Stranger"), world.notion.block("C2", "under 3"));
    if (!works) world.notion.fault = ({ route }) => (route.endsWith("markdown") ? { outcome: 400 } : undefined);
    expect([kinds((await rollBack(world)).warnings), world.notion.tree()]).toEqual([
      ["comments-unseen"],
      ["page Other", "page Stranger"],
    ]);
  });
});

test("a rollback without --yes says how long its look takes before it begins", async () => {
  const world = await deepWorld();
  const said = [];
  const stopper = new AbortController();
  const info = (line) => {
    said.push(line);
    stopper.abort();
  };
  world.hooks = { progress: { ...SILENT, info }, signal: stopper.signal };
  const { calls } = await world.attempt("rollback", { rate: 3 });
  expect([said, calls.length < 5]).toEqual([[expect.stringMatching(/takes about \d min.*With --yes/)], true]);
});
