import { test } from "vitest";
import { atEveryRequest, MISHAPS } from "../support/faults.ts";
import { tangled } from "../support/guru.ts";
import { World } from "../support/world.ts";

test.each(Object.keys(MISHAPS))("%s at any request of a migration changes nothing in its result", async (mishap) => {
  await atEveryRequest(mishap, () => new World(tangled()), "migrate", { validate: false });
});
