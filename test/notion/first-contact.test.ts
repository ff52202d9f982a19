import { describe, expect, test } from "vitest";
import { paragraphs } from "../support/guru.ts";
import { oneCard } from "../support/migrated.ts";
import { PERSON_ID } from "../support/notion.ts";
import { annotatedCards, DATABASE, withAnn } from "../support/rows.ts";
import { cleanDump, kinds, World } from "../support/world.ts";

const NOISY = /^(POST pages|PATCH pages\/:id|PATCH blocks\/:id\/children)$/;
const isSilent = ({ text }) => text.includes('"notifications":{"mode":"silent"}');

describe("writes", () => {
  async function migrateAndSync(fault) {
    const world = withAnn(annotatedCards().edit("A", { content: paragraphs(120) }));
    world.notion.fault = fault;
    const { warnings } = await world.run("migrate", DATABASE);
    world.guru.edit("B", { title: "Bee" });
    await world.run("sync");
    return { warnings, writes: world.notion.calls.filter(({ route }) => NOISY.test(route)) };
  }

  test("are silent", async () => {
    const { writes } = await migrateAndSync(() => undefined);
    expect([new Set(writes.map(({ route }) => route)).size, writes.every(isSilent)]).toEqual([3, true]);
  });

  test.each(["body.notifications should be not present.", "Invalid request."])(
    "go on loudly if Notion says: %s",
    async (message) => {
      const { warnings } = await migrateAndSync((call) => (isSilent(call) ? { outcome: 400, message } : undefined));
      expect(kinds(warnings).filter((kind) => kind !== "person-not-in-notion")).toEqual(["writes-not-silent"]);
    },
  );

  test("stay silent after a refusal that was chance", async () => {
    let creates = 0;
    const { writes } = await migrateAndSync(({ route }) =>
      route === "POST pages" && creates++ === 0 ? { outcome: 400 } : undefined,
    );
    expect(writes.filter((call) => !isSilent(call))).toHaveLength(1);
  });
});

describe("a token whose writes are in another name than its own", () => {
  test.each(["pages", "database"])(
    "doubles nothing in the %s layout when every first try is saved and fails",
    async (layout) => {
      for (const namesItsOwner of [true, false]) {
        const world = new World(annotatedCards());
        world.config.patienceSeconds = 0.2;
        world.notion.usePersonalToken();
        if (!namesItsOwner) world.notion.rewrite = undefined;
        let creates = 0;
        world.notion.fault = ({ route }) =>
          route === "POST pages" && creates++ % 2 === 0 ? { outcome: 504, saved: true } : undefined;
        await world.run("migrate", { layout, full: true });
        expect(world.notion.tree().sort()).toEqual(
          (await cleanDump(world.guru, { layout })).filter((line) => /^ *(page|database)\b/.test(line)).sort(),
        );
      }
    },
  );

  test("does not take its owner's edits for its own", async () => {
    const world = await oneCard(["one"], ({ notion }) => notion.usePersonalToken(PERSON_ID));
    await world.notion.retype(world.block("one"), "mine");
    world.write("theirs");
    expect(await world.finish("sync")).toMatchObject({ problems: [{ kind: "conflict" }], writes: 0 });
  });
});
