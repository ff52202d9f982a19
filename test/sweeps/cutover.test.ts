// @module-tag sweep
import { test } from "vitest";
import { atEveryRequest } from "../support/faults.ts";
import { FINISH, tiedWorld } from "../support/tied.ts";

const CASES = [
  ["pages", "a kill before saving"],
  ["pages", "a kill after saving"],
  ["pages", "a dropped connection after saving"],
  ["database", "a kill after saving"],
];

test.each(CASES)(
  "in the %s layout, %s at any request of cutover --finish changes nothing in its result",
  async (layout, mishap) => {
    const prepare = async () => {
      const world = await tiedWorld({ layout });
      const { id } = world.notion.block("A", "later");
      const rich_text = [{ text: { content: "mine", link: { url: "https://app.getguru.com/page/3" } } }];
      await world.notion.asPerson("PATCH", `blocks/${id}`, { paragraph: { rich_text } });
      await world.run("sync", { keep: ["A"], validate: false });
      return world;
    };
    await atEveryRequest(mishap, prepare, "cutover", FINISH, ({ notion }) => [notion.everything(), notion.guruLinks()]);
  },
);
