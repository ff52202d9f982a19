import fc from "fast-check";
import { expect, test } from "vitest";
import { Guru, idOf, tangled } from "../support/guru.ts";
import { cleanDump, World } from "../support/world.ts";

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
