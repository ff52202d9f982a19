import { rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { Guru, idOf, paragraphs, tangled } from "../support/guru.ts";
import { cleanDump, kinds, World } from "../support/world.ts";

describe("a lost state file", () => {
  async function migratedAndLost() {
    const world = new World(tangled());
    await world.run("migrate");
    rmSync(world.path("migrations.db"));
    return world;
  }

  test("makes no second copy, and says how to adopt the first", async () => {
    const { error, writes } = await (await migratedAndLost()).attempt("migrate");
    expect([error.message, writes]).toEqual([expect.stringMatching(/6 pages.*--adopt/), 0]);
  });

  test("is rebuilt from the Guru ids on the pages, without a write", async () => {
    const world = await migratedAndLost();
    world.hooks = { confirm: async () => true };
    expect((await world.run("migrate")).writes).toBe(0);
  });

  test("adopts pages whose cards have changed since, and leaves people's edits alone", async () => {
    const world = await migratedAndLost();
    const id = world.notion.page("Deep").id;
    world.guru
      .edit("Docs", { title: "Manual" })
      .edit("Deep", { title: "Shallow", content: "<p>new</p>" })
      .move("Deep", "Docs");
    await world.notion.retype(world.notion.block("Long", "line 3"), "mine");
    const { problems } = await world.finish("migrate", { adopt: true });
    expect([kinds(problems), problems[0].cardId]).toEqual([["conflict"], idOf("Long")]);
    expect([
      world.notion.page("Shallow").id,
      world.notion.page("Shallow").parent.id,
      world.notion.content("Shallow"),
    ]).toEqual([id, world.notion.page("Manual").id, ["p new"]]);
  });

  test("is not assumed because somebody has a page of the same name", async () => {
    const world = new World(tangled());
    await world.notion.addPage(world.notion.root, "Docs");
    await world.run("migrate");
    expect(world.notion.pages("Docs")).toHaveLength(2);
  });
});

test.each(["POST pages", "PATCH blocks/:id/children"])(
  "a %s that is saved after the tool has sent it again is not left twice",
  async (route) => {
    const guru = () => new Guru().collection("Docs").card("A", "Docs", paragraphs(120));
    const world = new World(guru());
    let struck = false;
    world.notion.fault = (call) => {
      if (struck || call.route !== route || !call.text.includes("line")) return undefined;
      struck = true;
      return { outcome: "dropped", saved: 150 };
    };
    await world.run("migrate", { validate: false });
    await sleep(200);
    await world.run("migrate");
    expect(world.notion.dump()).toEqual(await cleanDump(guru()));
  },
);
