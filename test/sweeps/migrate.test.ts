// @module-tag sweep
import { test } from "vitest";
import { atEveryRequest, MISHAPS } from "../support/faults.ts";
import { ANN, Guru, tangled } from "../support/guru.ts";
import { withAnn } from "../support/rows.ts";
import { World } from "../support/world.ts";

test.each(Object.keys(MISHAPS))("%s at any request of a migration changes nothing in its result", async (mishap) => {
  await atEveryRequest(mishap, () => new World(tangled()), "migrate", { validate: false });
});

test.each(["a 503 after saving", "a dropped connection", "a kill before saving", "a kill after saving"])(
  "%s at any request changes nothing in a wiki, its verification or its start page",
  async (mishap) => {
    const fields = {
      owner: ANN,
      verification: "TRUSTED",
      lastVerified: "2026-01-01T00:00:00Z",
      nextVerification: "2099-01-01T00:00:00Z",
    };
    const prepare = () => {
      const world = withAnn(new Guru().collection("Docs").card("A", "Docs", "<p>a</p>", fields));
      world.env.NOTION_PARENT = world.notion.addWiki().id;
      Object.assign(world.config, { startPage: true, notionVerification: true });
      return world;
    };
    await atEveryRequest(mishap, prepare, "migrate", { validate: false }, ({ notion }) => [
      notion.dump(),
      notion.page("A").json,
    ]);
  },
);
