// @module-tag sweep
import { readdirSync, readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { readSample } from "../../src/sandbox/sample-workspace.ts";
import { ANN, Guru, idOf, link, tangled } from "../support/guru.ts";
import { kinds, World } from "../support/world.ts";

describe("audit", () => {
  test("counts what there is and what needs a decision, with no Notion and no state left behind", async () => {
    const guru = tangled()
      .collection("Board", { groups: ["Founders"] })
      .card("Minutes", "Board", `<p>${link("Long")} ${link("Gone")}</p>`, {
        modified: "2020-01-01T00:00:00Z",
        verification: "NEEDS_VERIFICATION",
      })
      .card("Secret", "Board", "", { private: true });
    const world = await new World(guru).serve();
    const { code, json } = await world.cli("audit", "--json");
    expect([code, json.cardsInScope, json.cardsLeftOut, json.duplicateTitles]).toEqual([
      0,
      5,
      1,
      [{ title: "Twin", cardIds: [idOf("Twin 1"), idOf("Twin 2")] }],
    ]);
    expect(json.collections).toMatchObject([
      { cards: 4, folders: 1, folderDepth: 1, files: 1, links: { within: 3, across: 0, dead: 0 }, restricted: false },
      {
        cards: 1,
        links: { within: 0, across: 1, dead: 1 },
        stale: 1,
        unverified: 1,
        private: 1,
        readers: ["Founders"],
      },
    ]);
    expect([kinds(json.warnings), json.phases.map(({ name }) => name)]).toEqual([
      ["free-plan-uploads", "restricted-collection"],
      ["Docs", "Board"],
    ]);
    expect([
      world.notion.calls,
      readdirSync(world.folder),
      world.guruServer.requests.filter((each) => each.includes("/files/")),
    ]).toEqual([[], ["config.json", "migrations.log"], []]);
    expect((await world.cli("audit", "--json", "--folder", "Shelf")).json).toMatchObject({
      cardsInScope: 3,
      problems: [],
    });
  });

  test("finds duplicates by their text, names owners, and offers no stale, synced or Guru-made pilot", async () => {
    const fresh = { modified: new Date().toISOString() };
    const guru = new Guru()
      .collection("Old")
      .card("Lore", "Old", "Same", { modified: "2020-01-01T00:00:00Z", owner: ANN })
      .collection("Zendesk", { type: "EXTERNAL" })
      .card("Macro", "Zendesk", undefined, { ...fresh, title: "Overview" })
      .collection("Welcome", { type: "WELCOME" })
      .card("Hello", "Welcome", undefined, { ...fresh, title: "Overview" })
      .collection("Support", { groups: ["All Members", "Leads"], ownerGroup: "Leads" })
      .card("Refunds", "Support", "Same", fresh)
      .card("Returns", "Support", undefined, fresh);
    const { json } = await (await new World(guru).serve()).cli("audit", "--json");
    expect(json.duplicates).toEqual([{ title: "Refunds", cardIds: [idOf("Refunds"), idOf("Lore")] }]);
    expect(json.collections.map(({ owners }) => owners)).toEqual([["Ann Lee (ann@example.com)"], [], [], ["Leads"]]);
    expect(json.phases.filter(({ reason }) => reason.includes("pilot")).map(({ name }) => name)).toEqual(["Support"]);
  });

  test("finds the records of the sample, and expects about the requests that its migration makes", async () => {
    const world = await new World(readSample()).serve();
    const { json } = await world.cli("audit", "--json");
    expect(json.collections[2].recordLike.map(({ template, cardIds }) => `${cardIds.length} ${template}`)).toEqual([
      "3 company",
      "3 contact",
      "3 deal",
    ]);
    const { notionRequests } = (await world.cli("migrate", "--json")).json;
    expect(Math.abs(json.estimate.requests / notionRequests - 1)).toBeLessThan(0.15);
  });
});

test("audit --out writes the stale cards, duplicates and dead links as CSV, by owner", async () => {
  const [zoe, modified] = [{ email: "zoe@example.com", firstName: "=Zoe" }, new Date().toISOString()];
  const guru = new Guru()
    .collection("Docs")
    .card("Loose", "Docs", `<p>${link("Gone")}</p>`, { modified, public: true })
    .card("Old", "Docs", "", { owner: ANN, modified: "2020-01-01T00:00:00Z" })
    .card("Twin 1", "Docs", "Same", { owner: zoe, title: "Twin", modified })
    .card("Twin 2", "Docs", "Same", { owner: ANN, title: "twin", modified });
  const world = await new World(guru).serve();
  for (const [out, file] of [
    ["list.csv", "list.csv"],
    ["todo", "todo/work-list.csv"],
  ]) {
    expect((await world.cli("audit", "--out", out, "--json")).json.collections[0].public).toBe(1);
    const rows = parse(readFileSync(world.path(file)), { bom: true, columns: true });
    expect(rows.map(({ Owner, Task, Card }) => [Owner, Task, Card])).toEqual([
      ["'=Zoe", "duplicate", "Twin"],
      ["Ann Lee", "stale", "Old"],
      ["Ann Lee", "duplicate", "twin"],
      ["", "dead link", "Loose"],
    ]);
  }
});
