import fc from "fast-check";
import { expect, test } from "vitest";
import { toTheEnd, useFakeClock } from "../support/clock.ts";
import { Guru, idOf, tangled } from "../support/guru.ts";
import { cleanDump, kinds, World } from "../support/world.ts";

test("any mix of faults gives the result of a clean run", { tags: "sweep" }, async () => {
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

test.each([
  ["everything", () => true],
  ["writing", ({ writes }) => writes],
])("a long outage of %s ends the run, ready to resume", { tags: "sweep" }, async (_, isDown) => {
  const guru = tangled();
  // So many cards cannot all use up their tries before the patience runs out.
  for (let index = 0; index < 40; index++) guru.card(`Card ${index}`, "Docs");
  const world = new World(guru);
  world.config = { patienceSeconds: 0.2 };
  world.notion.fault = (call) => (world.notion.calls.length > 8 && isDown(call) ? { outcome: 503 } : undefined);
  expect((await world.attempt("migrate")).error).toMatchObject({
    kind: "outage",
    message: expect.stringContaining("run the same command again"),
  });
  world.notion.fault = () => undefined;
  await world.run("migrate");
  expect(world.notion.dump()).toEqual(await cleanDump(guru));
});

test("writes that fail for less than the patience cost their cards, and the next run brings those", async () => {
  const world = new World(new Guru().collection("Docs").card("A", "Docs"));
  world.config = { patienceSeconds: 120 };
  world.notion.fault = ({ text }) => (text.includes("A text") ? { outcome: 503 } : undefined);
  useFakeClock();
  expect(kinds((await toTheEnd(world.finish("migrate"), 100)).problems)).toEqual(["notion-error"]);
  expect(world.notion.calls.filter(({ status }) => status === 503)).toHaveLength(9);
  world.notion.fault = () => undefined;
  await toTheEnd(world.run("migrate"), 100);
  expect(world.notion.content("A")).toEqual(["p A text"]);
});

test("a card that always fails costs that card", async () => {
  const world = new World(new Guru().collection("Docs").card("A", "Docs", "<p>poison</p>").card("B", "Docs"));
  world.config = { patienceSeconds: 6 };
  world.notion.fault = ({ text }) => (text.includes("poison") ? { outcome: 500 } : undefined);
  useFakeClock();
  expect((await toTheEnd(world.finish("migrate"))).problems).toMatchObject([
    { cardId: idOf("A"), kind: "notion-error" },
  ]);
  expect(world.notion.tree()).toEqual(["page Docs", "  page B"]);
});
