// @module-tag sweep
import { test } from "vitest";
import { DROP, decide } from "../support/decisions.ts";
import { atEveryRequest } from "../support/faults.ts";
import { Guru, link } from "../support/guru.ts";
import { pilotWorld } from "../support/migrated.ts";

const LAYOUTS = ["pages", "database"];
const MISHAPS = ["a 503 after saving", "a kill before saving", "a kill after saving"];
const everything = ({ notion }) => notion.everything();

const wiki = () =>
  new Guru()
    .collection("Docs")
    .folder("X", "Docs")
    .card("A", "X", `<p>${link("B")}</p>`)
    .card("B", "Docs")
    .collection("Other")
    .card("C", "Other");

test.each(LAYOUTS.flatMap((layout) => MISHAPS.map((mishap) => [mishap, layout])))(
  "%s at any request changes nothing in what decisions make of the %s layout",
  async (mishap, layout) => {
    const prepare = async () => {
      const world = await pilotWorld(wiki(), layout);
      world.config.cleanup = [{ replace: "text", with: "words" }];
      await decide(world, {
        X: DROP,
        A: { title: "Ay", place: "Docs / New" },
        B: { into: "C" },
        Other: { into: "Docs" },
      });
      return world;
    };
    await atEveryRequest(mishap, prepare, "sync", { validate: false }, everything);
  },
);

test.each(LAYOUTS.flatMap((from) => LAYOUTS.flatMap((to) => MISHAPS.map((mishap) => [mishap, from, to]))))(
  "%s at any request changes nothing in a move from %s to %s",
  async (mishap, from, to) => {
    const prepare = async () => {
      const world = await pilotWorld(wiki(), from);
      world.env.NOTION_PARENT = world.notion.page("Wiki").id;
      return world;
    };
    await atEveryRequest(mishap, prepare, "sync", { layout: to, move: true, validate: false }, everything);
  },
);

test.each(MISHAPS)("%s at any request changes nothing when rows part ways", async (mishap) => {
  const prepare = async () => {
    const world = await pilotWorld(wiki(), "database");
    world.config.parents = { Docs: world.notion.page("Wiki").id };
    return world;
  };
  await atEveryRequest(mishap, prepare, "sync", { move: true, validate: false }, everything);
});
