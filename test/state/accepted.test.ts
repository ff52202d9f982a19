// State format 5 knows an accepted obstacle by its sentence. Each sentence here is as that release wrote it.
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { migrateSchema } from "../../src/state/open.ts";
import { MIGRATIONS } from "../../src/state/schema.ts";
import { agreed } from "../support/advice.ts";
import { ANN, fileUrl, idOf } from "../support/guru.ts";
import { migratedWorld, twoCollections } from "../support/migrated.ts";

/** Returns the key that the migration to the present format makes of a sentence. */
function migrated(kind, sentence) {
  const database = new Database(":memory:");
  migrateSchema(database, MIGRATIONS.slice(0, 5));
  database.prepare("INSERT INTO accepted VALUES ('', ?, ?)").run(kind, sentence);
  migrateSchema(database);
  return database.prepare("SELECT key FROM accepted").pluck().get();
}

const comment = { id: "1", content: "Why?", date: "2026-03-01T00:00:00Z", owner: ANN };

test.each([
  ["behind", "B", 'Its page is behind Guru. Run "sync".', ({ guru }) => guru.edit("B", { content: "<p>new</p>" })],
  ["behind", "New", 'It has no finished page in Notion. Run "sync".', ({ guru }) => guru.card("New", "X")],
  ["behind", "B", 'It has moved in Guru, and its page has not. Run "sync".', ({ guru }) => guru.move("B", "Y")],
  ["behind", "X", 'Its cards, or their order, have changed in Guru. Run "sync".', ({ guru }) => guru.move("B", "X", 0)],
  [
    "not-migrated",
    "Late",
    'It is not in Notion, and has 1 card. Move it with "migrate --collection 1".',
    ({ guru }) => guru.collection("Late").card("E", "Late"),
  ],
  [
    "comments-missing",
    "B",
    "Its page lacks 1 comment, or the last changes to them. Let the Notion connection…",
    ({ guru }) => guru.edit("B", { comments: [comment] }),
  ],
  [
    "gone-deleted",
    "B",
    'It was deleted in Guru. Its page is still in Notion, and "sync --prune" trashes it: …',
    ({ guru }) => guru.remove("B"),
  ],
  [
    "trashed",
    "B",
    "Its page, or one above it, is in Notion's trash or no longer shared. Restore it…",
    ({ notion }) => notion.trash(notion.page("B")),
  ],
  [
    "page-moved",
    "B",
    "Its page is not where it belongs. Leave it there with…",
    ({ notion }) => notion.move(notion.page("B"), notion.root),
  ],
  [
    "text-differs",
    "B",
    'The text reads "Ours" in Notion, and "B text" in Guru.',
    ({ notion }) => notion.retype(notion.block("B", "text"), "Ours"),
  ],
  [
    "file-missing",
    "B",
    `The file "${idOf("absent")}" could not be fetched: HTTP 404, No such file. The next run tries again.`,
    (world) => world.guru.edit("B", { content: `<img src="${fileUrl("absent")}">` }) && world.finish("sync"),
  ],
])("%s of %s stays accepted", { tags: "sweep" }, async (kind, key, sentence, change) => {
  const world = await migratedWorld(twoCollections());
  await change(world);
  expect((await agreed(world)).obstacles).toMatchObject([{ kind }]);
  world.sql(
    `INSERT INTO accepted VALUES ('${idOf(key)}', '${kind}', '${migrated(kind, sentence).replaceAll("'", "''")}')`,
  );
  expect((await agreed(world)).obstacles).toEqual([]);
});

test("a count that was accepted covers no other count", () => {
  expect([
    migrated("cards-unseen", "Guru counts 1,204 more cards than it shows this token. Not even an admin…"),
    migrated(
      "cards-unseen",
      "Guru shows this token 2 cards in no collection that it lists, and such cards do not move.",
    ),
    migrated("staged-files-left", "3 files on the way to Notion may still be public in s3://a/b/."),
  ]).toEqual(["hidden 1204", "strays 2", "3"]);
});
