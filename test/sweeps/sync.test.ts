// @module-tag sweep
import { test } from "vitest";
import { atEveryRequest, MISHAPS } from "../support/faults.ts";
import { migratedWorld, twoCollections } from "../support/migrated.ts";

test.each(Object.keys(MISHAPS))("%s at any request of a sync changes nothing in its result", async (mishap) => {
  const prepare = async () => {
    const world = await migratedWorld(twoCollections());
    world.guru
      .edit("A", { content: "<p>a</p><h1>new</h1>", title: "Ay" })
      .move("C", "X", 1)
      .file("B", "Y")
      .edit("D", { archived: true });
    return world;
  };
  await atEveryRequest(mishap, prepare, "sync", { validate: false, prune: true });
});

test.each(["a 503 after saving", "a kill after saving", "a kill before saving"])(
  "%s at any request of a rollback changes nothing in its result",
  async (mishap) => {
    await atEveryRequest(mishap, migratedWorld, "rollback", { collection: ["Docs"], yes: true });
  },
);
