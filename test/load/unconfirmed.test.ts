import { describe, expect, test } from "vitest";
import { html } from "../support/migrated.ts";
import { COMPANIES, company, deals, sales, withAnn, worldWithRecords } from "../support/rows.ts";
import { kinds } from "../support/world.ts";

describe("the other side of a relation", () => {
  async function related() {
    const properties = { Company: { type: "relation", to: "Companies", backlink: "Deals" } };
    const world = worldWithRecords(company(sales(html("Company: Acme")), "Acme"), deals(properties), COMPANIES);
    await world.run("migrate");
    const side = () => world.notion.source("Companies").properties.find(({ type }) => type === "relation");
    return { world, properties, side };
  }

  test("gets its name, though Notion chooses another, and keeps that of people until the config has a new one", async () => {
    const { world, properties, side } = await related();
    expect(side().name).toBe("Deals");
    side().name = "Ours";
    await world.run("sync");
    expect(side().name).toBe("Ours");
    properties.Company.backlink = "Sales";
    await world.run("sync");
    expect(side().name).toBe("Sales");
  });

  test("keeps the name of people where a released version has made it", async () => {
    const { world, side } = await related();
    side().name = "Ours";
    for (const { record } of world.sql("SELECT record FROM databases")) {
      const older = JSON.stringify(JSON.parse(record), (key, value) => (key === "otherSide" ? undefined : value));
      world.sql(`UPDATE databases SET record = '${older}' WHERE record = '${record}'`);
    }
    await world.run("sync");
    expect(side().name).toBe("Ours");
  });

  test("is nobody's work under any name", async () => {
    const { world, side } = await related();
    side().name = "Ours";
    const row = world.notion.page("Acme");
    row.json = JSON.stringify({ ...JSON.parse(row.json), [side().id]: [world.notion.page("Deal").id] });
    expect((await world.attempt("rollback")).error.message).not.toContain("Warning");
  });
});

test.each([
  ["decoded", /"%3A\w{6}"/, 0],
  ["encoded", /":\w{6}"/, 1],
])("views and boards are made if Notion wants the ids of properties %s", async (_, refused, refusalsEach) => {
  const world = worldWithRecords(sales(html("Stage: Won")), deals({ Stage: { type: "status", board: true } }));
  const isRefused = ({ route, text }) => route.includes("views") && refused.test(text);
  world.notion.fault = (call) => (isRefused(call) ? { outcome: 400 } : undefined);
  const { warnings, calls } = await world.run("migrate");
  const { views } = world.notion.store;
  expect([
    warnings,
    views.some(({ type }) => type === "board"),
    views.every(({ configuration }) => configuration),
  ]).toEqual([[], true, true]);
  expect(calls.filter(isRefused)).toHaveLength(refusalsEach * views.length);
});

test.each(["archived", "in trash"])(
  "a refusal to edit a block that is %s means that it is in the trash",
  async (words) => {
    const world = withAnn();
    await world.run("migrate");
    world.guru.edit("B", { content: html("new") });
    const message = `Can't edit block that is ${words}. You must restore it before editing.`;
    world.notion.fault = ({ writes }) => (writes ? { outcome: 400, message } : undefined);
    expect(kinds((await world.finish("sync", { validate: false })).problems)).toEqual(["trashed"]);
  },
);
