// @module-tag sweep
import { expect, test } from "vitest";
import { atEveryRequest, MISHAPS } from "../support/faults.ts";
import { Guru } from "../support/guru.ts";
import {
  annotatedCards,
  COMPANIES,
  comment,
  company,
  DATABASE,
  deals,
  sales,
  withAnn,
  worldWithRecords,
} from "../support/rows.ts";
import { World } from "../support/world.ts";

test.each(Object.keys(MISHAPS))("%s at any request changes nothing in a database", async (mishap) => {
  const guru = () => annotatedCards().move("B", "X").remove("X 2").edit("B", { title: "A" });
  await atEveryRequest(
    mishap,
    () => withAnn(guru()),
    "migrate",
    { ...DATABASE, validate: false },
    ({ notion }) => notion.everything(),
  );
});

test.each(["a 503 after saving", "a 500", "a kill after saving"])(
  "%s at any request changes nothing in related databases",
  async (mishap) => {
    const prepare = () =>
      worldWithRecords(
        company(sales("<p>With: Co</p>"), "Co").remove("Guide"),
        deals({ With: { type: "relation", to: "Companies" } }),
        COMPANIES,
      );
    await atEveryRequest(mishap, prepare, "migrate", { validate: false }, ({ notion }) => notion.everything());
  },
);

test.each(["a 503 after saving", "a dropped connection", "a kill after saving"])(
  "two comments that read the same both arrive, once each, after %s",
  async (mishap) => {
    const guru = () =>
      new Guru().collection("Docs").card("A", "Docs", "", {
        comments: [comment("+1", { replies: [comment("+1", { id: "r1" }), comment("+1", { id: "r2" })] })],
      });
    await atEveryRequest(
      mishap,
      () => new World(guru()),
      "migrate",
      { validate: false },
      ({ notion }) => notion.threads("A"),
    );
    const world = new World(guru());
    await world.run("migrate");
    expect(world.notion.threads("A")[0]).toHaveLength(3);
  },
);
