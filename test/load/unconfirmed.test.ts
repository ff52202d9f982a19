import { describe, expect, test } from "vitest";
import { html } from "../support/migrated.ts";
import { COMPANIES, company, DATABASE, deals, sales, withAnn, worldWithRecords } from "../support/rows.ts";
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

  test("is nobody's work under any name", async () => {
    const { world, side } = await related();
    side().name = "Ours";
    const row = world.notion.page("Acme");
    row.json = JSON.stringify({ ...JSON.parse(row.json), [side().id]: [world.notion.page("Deal").id] });
    expect((await world.attempt("rollback")).error.message).not.toContain("Warning");
  });
});

test("a view is arranged also if Notion wants the ids of properties encoded", async () => {
  const world = withAnn();
  const send = world.notion.fetch;
  const swapped = (body) => body.replace(/"(%3A|:)(?=\w{6}")/g, (_, start) => (start === ":" ? '"%3A' : '":'));
  world.hooks.notionFetch = (url, init) =>
    send(url, url.includes("/views") && init.body ? { ...init, body: swapped(init.body) } : init);
  const { warnings } = await world.run("migrate", DATABASE);
  expect([
    kinds(warnings).includes("addition-refused"),
    world.notion.store.views.every(({ configuration }) => configuration),
  ]).toEqual([false, true]);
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
