import { expect, test } from "vitest";
import { convert, migrate, Stop } from "../src/index.ts";
import { Guru } from "./support/guru.ts";
import { World } from "./support/world.ts";

test("a program can convert and migrate", async () => {
  expect(convert("**Hi**").blocks[0].paragraph.rich_text).toMatchObject([
    { text: { content: "Hi" }, annotations: { bold: true } },
  ]);
  const world = await new World(new Guru().collection("Docs").card("A", "Docs")).serve();
  await expect(migrate({ cwd: world.folder, env: {} })).rejects.toBeInstanceOf(Stop);
  expect(await migrate({ cwd: world.folder, env: world.env })).toMatchObject({
    problems: [],
    collections: [{ migrated: 1 }],
  });
  expect(world.notion.content("A")).toEqual(["p A text"]);
});
