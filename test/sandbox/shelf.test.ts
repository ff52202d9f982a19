import { expect, test } from "vitest";
import { tangled } from "../support/guru.ts";
import { World } from "../support/world.ts";

test("a sandbox that keeps no page in memory answers as one that keeps all", async () => {
  const play = async (options) => {
    const world = new World(tangled(), options);
    const first = await world.run("migrate");
    world.guru.edit("Twin 2", { content: "<ul><li>new</li><ul><li>deep</li></ul></ul>" }).move("Deep", "Docs");
    const second = await world.run("sync", { full: true });
    const inMemory = world.notion.nodes().length;
    for (const page of world.notion.nodes()) world.notion.store.block(page.id);
    return { inMemory, requests: [first, second].map(({ calls }) => calls.length), dump: world.notion.dump() };
  };
  const [whole, shelved] = [await play({}), await play({ pagesInMemory: 0 })];
  expect([shelved.requests, shelved.dump]).toEqual([whole.requests, whole.dump]);
  expect(shelved.inMemory).toBeLessThan(whole.inMemory / 4);
});
