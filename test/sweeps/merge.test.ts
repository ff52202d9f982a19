// @module-tag sweep
import { test } from "vitest";
import { atEveryRequest } from "../support/faults.ts";
import { oneCard } from "../support/migrated.ts";

const list = (parent, child) => `<ul><li>${parent}</li><ul><li>${child}</li></ul></ul>`;

async function editedOnBothSides() {
  const world = await oneCard(["wait...", list("parent", "child"), "<hr>", "gone there", "gone here"], ({ notion }) => {
    notion.alter.text = (text) => text.replaceAll("...", "…");
  });
  await world.notion.retype(world.block("parent"), "mine");
  await world.notion.trash(world.block("gone here"));
  await world.notion.addBlock(world.notion.page("Card"), "note");
  world.write("wait... more", list("parent", "new child"), "<hr>", "<h2>new...</h2>", "<hr>", "gone here");
  return world;
}

test.each(["a 500", "a 503 after saving", "Ctrl-C", "a kill before saving", "a kill after saving"])(
  "%s at any request of a merge changes nothing in its result",
  (mishap) => atEveryRequest(mishap, editedOnBothSides, "sync", { validate: false }),
);
