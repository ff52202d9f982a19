import { describe, expect, test } from "vitest";
import { migratedWorld } from "../support/migrated.ts";
import { cleanDump } from "../support/world.ts";

describe("rollback", () => {
  test("asks first, and shows the pages that people edited or added", async () => {
    const world = await migratedWorld();
    await world.notion.retype(world.notion.block("B", "text"), "mine");
    await world.notion.addPage(world.notion.page("Y"), "Ours");
    const { error, writes } = await world.attempt("rollback", { collection: ["Docs"] });
    expect([error.kind, writes]).toEqual(["not-confirmed", 0]);
    for (const words of [
      "Docs: its page, 2 folders and 3 cards",
      '"B": Its page was edited',
      '"Y": Somebody added a page',
    ])
      expect(error.message).toContain(words);
  });

  test("trashes only its own pages, wherever they stand, turns links back, and allows a new migration", async () => {
    const world = await migratedWorld();
    await world.notion.addPage(world.notion.root, "Ours");
    await world.notion.asPerson("POST", `pages/${world.notion.page("A").id}/move`, {
      parent: { page_id: world.notion.page("Ours").id },
    });
    await world.run("rollback", { collection: ["Docs"], yes: true });
    expect([world.notion.tree(), world.notion.content("D")]).toEqual([
      ["page Other", "  page D", "page Ours"],
      ["p d [C](guru)"],
    ]);
    await world.run("migrate");
    expect(world.notion.dump()).toEqual([...(await cleanDump(world.guru)), "page Ours"]);
  });

  test("spares the page of another collection that somebody dragged into one that goes", async () => {
    const world = await migratedWorld();
    await world.notion.move(world.notion.page("D"), world.notion.page("B"));
    await world.run("rollback", { collection: ["Docs"], yes: true });
    expect(world.notion.tree()).toEqual(["page Other", "page D"]);
  });

  test("of everything frees the state for another parent", async () => {
    const world = await migratedWorld();
    await world.run("rollback", { yes: true });
    const { id } = await world.notion.addPage(world.notion.root, "Second home");
    await world.run("migrate", { parent: id });
    expect(world.notion.tree().slice(0, 2)).toEqual(["page Second home", "  page Docs"]);
  });
});
