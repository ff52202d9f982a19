import { expect, test } from "vitest";
import { servedWorld } from "../support/archives.ts";
import { idOf } from "../support/guru.ts";
import { kinds } from "../support/world.ts";

const includeTemplates = true;

test.each(["pages", "database"])(
  "in the layout %s, templates are pages in a folder of their own, and stay in step",
  async (layout) => {
    const world = await servedWorld();
    await world.run("migrate", { layout });
    expect(world.notion.pages("policy")).toEqual([]);
    await world.run("migrate", { includeTemplates, full: true });
    expect(world.notion.page("policy").parent).toBe(world.notion.page("Templates"));
    expect(JSON.stringify(world.notion.dump())).toMatch(/Template in Guru · For rules.*template words/);
    expect((await world.run("sync", { prune: true })).writes).toBe(0);
    world.guru.templates[0].content = "<p>other words</p>";
    await world.run("sync");
    expect(world.notion.content("policy")).toEqual(["p other words"]);
    world.guru.edit("Refunds", { template: undefined }).templates = [];
    await world.run("sync", { prune: true });
    expect(world.notion.pages("policy")).toEqual([]);
    await world.run("cutover");
  },
);

test("a template that was adopted is not taken for a deleted card", async () => {
  const world = await servedWorld();
  await world.run("migrate", { includeTemplates });
  const before = world.notion.dump();
  world.loseState();
  await world.run("migrate", { adopt: true });
  await world.run("sync", { prune: true, full: true });
  expect(world.notion.dump()).toEqual(before);
});

test("a template whose listing has no content is asked for, a private one stays out, and a homeless one is reported", async () => {
  const world = await servedWorld();
  const collection = { id: idOf("Docs") };
  world.guru.templates.push(
    { id: "secret", templateTitle: "Secret", shareStatus: "PRIVATE", content: "x", collection },
    { id: "loose", content: "y" },
  );
  const listing = world.guru.templates.map(({ content: _, ...rest }) => rest);
  world.guruServer.intercept = ({ pathname }) => (pathname.endsWith("/templates/cards") ? listing : undefined);
  expect(kinds((await world.run("migrate", { includeTemplates })).warnings)).toContain("templates-unlisted");
  expect([world.notion.content("policy")[0], world.notion.pages("Secret")]).toEqual(["p template words", []]);
});

test("templates that Guru refuses are a problem, and their pages stay", async () => {
  const world = await servedWorld();
  await world.run("migrate", { includeTemplates });
  world.guruServer.intercept = ({ pathname }) => (pathname.includes("/templates") ? 403 : undefined);
  expect(await world.finish("sync", { prune: true })).toMatchObject({
    writes: 0,
    problems: [{ kind: "templates-unlisted", collectionId: idOf("Docs") }],
  });
});
