// These run whole commands on a fake clock, to show that every request to either service goes through its queue.
import { expect, test } from "vitest";
import { GuruStandIn } from "../../src/sandbox/guru.ts";
import { gapsIn, toTheEnd, useFakeClock } from "../support/clock.ts";
import { Guru } from "../support/guru.ts";
import { World } from "../support/world.ts";

/** Returns a world, and the times at which each service gets a request. */
function timedWorld() {
  const guru = new Guru().collection("Docs");
  for (let index = 0; index < 12; index++) guru.folder(`F${index}`, "Docs").card(`C${index}`, `F${index}`);
  const [world, now, times] = [new World(guru), useFakeClock(), { notion: [], guru: [] }];
  const { transport } = new GuruStandIn(guru);
  world.hooks = {
    notionFetch: (...request) => times.notion.push(now()) && world.notion.fetch(...request),
    guruTransport: (...request) => times.guru.push(now()) && transport(...request),
  };
  return { world, times };
}

test.each([
  [3, 4],
  [10, 2],
])("a migration keeps to %i requests a second for Notion, and %i for Guru", async (rate, guruRate) => {
  const { world, times } = timedWorld();
  await toTheEnd(world.run("migrate", { rate, guruRate }));
  // The shortest time that one request more than the rate takes is just over a second.
  for (const shortest of [Math.min(...gapsIn(times.notion, rate)), Math.min(...gapsIn(times.guru, guruRate))]) {
    expect(shortest).toBeGreaterThan(1000);
    expect(shortest).toBeLessThan(1020);
  }
});

test("a pause that Notion asks for holds back every request", async () => {
  const { world, times } = timedWorld();
  world.notion.fault = () =>
    world.notion.calls.length === 8 ? { outcome: 429, data: { retry_after: "5" } } : undefined;
  await toTheEnd(world.run("migrate", { rate: 3, validate: false }));
  expect(times.notion[8] - times.notion[7]).toBeGreaterThanOrEqual(5000);
});
