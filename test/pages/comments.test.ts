import { expect, test } from "vitest";
import { cardUrl, Guru, idOf } from "../support/guru.ts";
import { comment, GONE } from "../support/rows.ts";
import { kinds, World } from "../support/world.ts";

const replies = ["one", "two", "three"].map((text, index) =>
  comment(text, { owner: GONE, date: `2026-02-0${index + 4}T11:30:00Z` }),
);
const discussed = () =>
  new Guru().collection("Docs").card("A", "Docs", "", {
    comments: [
      comment("why?", { replies: [...replies] }),
      comment("done", { resolved: true, date: "2026-03-01T00:00:00Z" }),
    ],
  });
const THREAD = [
  "Ann Lee · 2026-02-03 10:00 UTC\nwhy?",
  "Gil Left · 2026-02-04 11:30 UTC\none",
  "Gil Left · 2026-02-05 11:30 UTC\ntwo",
  "Gil Left · 2026-02-06 11:30 UTC\nthree",
];

test("an open thread arrives with its replies in order, under their authors' names, and grows with a sync", async () => {
  const world = new World(discussed());
  await world.run("migrate");
  expect([world.notion.threads("A"), world.notion.store.comments[1].author]).toEqual([[THREAD], "Gil Left"]);
  world.guru.get("A").comments[0].replies.push(comment("four", { date: "2026-04-01T00:00:00Z" }));
  expect((await world.run("sync")).writes).toBe(1);
  expect(world.notion.threads("A")).toEqual([[...THREAD, "Ann Lee · 2026-04-01 00:00 UTC\nfour"]]);
});

test("one that is edited in Guru is rewritten in its place, once", async () => {
  const world = new World(discussed());
  await world.run("migrate");
  world.guru.get("A").comments[0].content = "why not?";
  expect([(await world.run("sync")).writes, (await world.run("sync")).writes]).toEqual([1, 0]);
  expect(world.notion.threads("A")).toEqual([THREAD.with(0, "Ann Lee · 2026-02-03 10:00 UTC\nwhy not?")]);
});

test("an edit that Notion refuses is reported, and not sent again", async () => {
  const world = new World(discussed());
  await world.run("migrate");
  world.guru.get("A").comments[0].content = "/etc/hosts";
  world.notion.fault = ({ text }) => (text.includes("/etc/hosts") ? { outcome: 403, html: true } : undefined);
  await world.run("sync");
  const { warnings, writes } = await world.run("sync");
  expect([kinds(warnings), writes, world.notion.threads("A")]).toEqual([["comment-outdated"], 0, [THREAD]]);
});

test("a link in one is mended by the run that brings its target, and goes back with a rollback", async () => {
  const guru = new Guru().collection("Docs").collection("Later").card("B", "Later", "");
  const world = new World(guru.card("A", "Docs", "", { comments: [comment(`see ${cardUrl("B")}`)] }));
  const target = () => world.notion.store.comments[0].text.at(-1).text.link.url;
  await world.run("migrate", { collection: ["Docs"] });
  expect(target()).toBe(cardUrl("B"));
  await world.run("migrate", { collection: ["Later"] });
  expect(target()).toContain(world.notion.page("B").id.replaceAll("-", ""));
  await world.run("rollback", { collection: ["Later"], yes: true });
  expect(target()).toBe(cardUrl("B"));
});

test("validation names one that Notion no longer shows", async () => {
  const world = new World(discussed());
  expect((await world.run("migrate")).warnings).toEqual([]);
  world.notion.store.comments.splice(2, 1);
  expect((await world.run("validate", { full: true })).warnings).toMatchObject([
    { kind: "comment-differs", cardId: idOf("A"), message: expect.stringContaining("Gil Left · 2026-02-05") },
  ]);
});

test("can be switched off, which is remembered, and resolved ones come on request", async () => {
  const world = new World(discussed());
  await world.run("migrate", { comments: false });
  await world.run("sync");
  expect(world.notion.threads("A")).toEqual([]);
  await world.run("sync", { includeResolvedComments: true });
  expect(world.notion.threads("A")).toEqual([THREAD, ["Ann Lee · 2026-03-01 00:00 UTC · resolved in Guru\ndone"]]);
});

test("a missing capability is one warning, and they arrive once it is there", async () => {
  const world = new World(discussed().card("B", "Docs", "", { comments: [comment("b")] }));
  world.notion.fault = ({ route }) => (route.includes("comments") ? { outcome: 403 } : undefined);
  expect(kinds((await world.run("migrate")).warnings)).toEqual(["comments-not-allowed"]);
  world.notion.fault = () => undefined;
  await world.run("sync");
  expect(world.notion.threads("A")).toEqual([THREAD]);
});

test("are read card by card where Guru will not list them all", async () => {
  const world = new World(discussed());
  (await world.serveGuru()).intercept = (url) => (url.pathname === "/api/v1/comments" ? 403 : undefined);
  await world.run("migrate");
  expect(world.notion.threads("A")).toEqual([THREAD]);
});

test("one that Notion refuses leaves a note in its thread", async () => {
  const world = new World(discussed());
  world.notion.fault = ({ text }) => (text.includes('"two"') ? { outcome: 403, html: true } : undefined);
  expect(kinds((await world.finish("migrate")).problems)).toEqual(["comment-refused"]);
  expect(world.notion.threads("A")).toEqual([THREAD.with(2, expect.stringContaining("Notion refused"))]);
});
