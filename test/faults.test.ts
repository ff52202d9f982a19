import { rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { atEveryRequest, MISHAPS } from "./support/faults.ts";
import { Guru, idOf, paragraphs, tangled } from "./support/guru.ts";
import { cleanDump, kinds, World } from "./support/world.ts";

test.each(Object.keys(MISHAPS))("%s at any request of a migration changes nothing in its result", async (mishap) => {
  await atEveryRequest(mishap, () => new World(tangled()), "migrate", { validate: false });
});

test("any mix of faults gives the result of a clean run", async () => {
  const clean = await cleanDump(tangled());
  const fault = fc.record({ outcome: fc.constantFrom(409, 500, 503, 504, "dropped"), saved: fc.boolean() });
  const property = fc.asyncProperty(
    fc.array(fc.option(fault, { nil: undefined, freq: 2 }), { minLength: 12, maxLength: 40 }),
    async (faults) => {
      const world = new World(tangled());
      // No request fails more than a few times in a row.
      world.notion.fault = () => (world.notion.calls.length % 3 === 0 ? undefined : faults.pop());
      await world.run("migrate");
      expect(world.notion.dump()).toEqual(clean);
    },
  );
  await fc.assert(property, { seed: 7, numRuns: 12 });
});

test.each(["POST pages", "PATCH blocks/:id/children"])(
  "a %s that is saved after the tool has sent it again is not left twice",
  async (route) => {
    const guru = () => new Guru().collection("Docs").card("A", "Docs", paragraphs(120));
    const world = new World(guru());
    let struck = false;
    world.notion.fault = (call) => {
      if (struck || call.route !== route || !call.text.includes("line")) return undefined;
      struck = true;
      return { outcome: "dropped", saved: 150 };
    };
    await world.run("migrate", { validate: false });
    await sleep(200);
    await world.run("migrate");
    expect(world.notion.dump()).toEqual(await cleanDump(guru()));
  },
);

test("a pause that Notion asks for holds back every request", async () => {
  const world = new World(tangled());
  const times = [];
  world.notion.fault = () => (times.push(Date.now()) === 8 ? { outcome: 429, data: { retry_after: "1" } } : undefined);
  await world.run("migrate", { rate: 20, validate: false });
  expect(times.filter((time) => time > times[7] + 300 && time < times[7] + 950)).toEqual([]);
  expect(times.at(-1)).toBeGreaterThan(times[7] + 950);
});

test.each([
  ["everything", () => true],
  ["writing", ({ writes }) => writes],
])("a long outage of %s ends the run, ready to resume", async (_, isDown) => {
  const world = new World(tangled());
  world.config = { patienceSeconds: 0.2 };
  world.notion.fault = (call) => (world.notion.calls.length > 8 && isDown(call) ? { outcome: 503 } : undefined);
  const { error, problems } = await world.attempt("migrate");
  expect(error?.kind ?? problems[0].kind).toMatch(/outage|notion-error|file-not-stored/);
  world.notion.fault = () => undefined;
  await world.run("migrate");
  expect(world.notion.dump()).toEqual(await cleanDump(tangled()));
});

test("a card that always fails costs that card", async () => {
  const world = new World(new Guru().collection("Docs").card("A", "Docs", "<p>poison</p>").card("B", "Docs"));
  world.config = { patienceSeconds: 6 };
  world.notion.fault = ({ text }) => (text.includes("poison") ? { outcome: 500 } : undefined);
  expect((await world.finish("migrate")).problems).toMatchObject([{ cardId: idOf("A"), kind: "notion-error" }]);
  expect(world.notion.tree()).toEqual(["page Docs", "  page B"]);
});

describe("a lost state file", () => {
  async function migratedAndLost() {
    const world = new World(tangled());
    await world.run("migrate");
    rmSync(world.path("migrations.db"));
    return world;
  }

  test("makes no second copy, and says how to adopt the first", async () => {
    const { error, writes } = await (await migratedAndLost()).attempt("migrate");
    expect([error.message, writes]).toEqual([expect.stringMatching(/6 pages.*--adopt/), 0]);
  });

  test("is rebuilt from the Guru ids on the pages, without a write", async () => {
    const world = await migratedAndLost();
    world.hooks = { confirm: async () => true };
    expect((await world.run("migrate")).writes).toBe(0);
  });

  test("adopts pages whose cards have changed since, and leaves people's edits alone", async () => {
    const world = await migratedAndLost();
    const id = world.notion.page("Deep").id;
    world.guru
      .edit("Docs", { title: "Manual" })
      .edit("Deep", { title: "Shallow", content: "<p>new</p>" })
      .move("Deep", "Docs");
    await world.notion.retype(world.notion.block("Long", "line 3"), "mine");
    const { problems } = await world.finish("migrate", { adopt: true });
    expect([kinds(problems), problems[0].cardId]).toEqual([["conflict"], idOf("Long")]);
    expect([
      world.notion.page("Shallow").id,
      world.notion.page("Shallow").parent.id,
      world.notion.content("Shallow"),
    ]).toEqual([id, world.notion.page("Manual").id, ["p new"]]);
  });

  test("is not assumed because somebody has a page of the same name", async () => {
    const world = new World(tangled());
    await world.notion.addPage(world.notion.root, "Docs");
    await world.run("migrate");
    expect(world.notion.pages("Docs")).toHaveLength(2);
  });
});
