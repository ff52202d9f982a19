// @module-tag sweep
import { describe, test } from "vitest";
import { atEveryRequest } from "../support/faults.ts";
import { Guru, gallery, grid, picture } from "../support/guru.ts";
import { World } from "../support/world.ts";

const DEEP = "<ul><li>one</li><ul><li>two</li><ul><li>three</li></ul></ul></ul>";
const CONTENT = `${grid([DEEP, picture("left"), ""], ["", "", "c"])}<details><summary>More</summary>${gallery()}</details>`;

describe.each(["a connection", "a personal token"])("with %s", (token) => {
  function fresh() {
    const world = new World(new Guru().collection("Docs").card("Card", "Docs", CONTENT).upload("left").upload("right"));
    if (token === "a personal token") world.notion.usePersonalToken();
    return world;
  }

  /** The page has tables, as an earlier version wrote them. */
  async function withTables() {
    const world = fresh();
    world.notion.fault = ({ text }) => (text.includes("column_list") ? { outcome: 400 } : undefined);
    await world.run("migrate", { validate: false });
    world.notion.fault = () => undefined;
    world.sql("DELETE FROM substitutes");
    return world;
  }

  describe.each(["a 503 after saving", "a kill before saving", "a kill after saving"])(
    "%s at any request",
    (mishap) => {
      test("of writing columns changes nothing in the result", () => atEveryRequest(mishap, fresh, "migrate"));
      test("of turning tables into columns changes nothing in the result", () =>
        atEveryRequest(mishap, withTables, "sync"));
    },
  );
});
