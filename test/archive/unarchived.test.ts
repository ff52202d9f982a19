import { renameSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { BO, comment, EVERYTHING, everything, pathOf, servedWorld } from "../support/archives.ts";
import { idOf } from "../support/guru.ts";
import { kinds, World } from "../support/world.ts";

const lost = async (world, flags = {}) =>
  Object.fromEntries((await world.run("cutover", flags)).unarchived.map(({ what, ids }) => [what, ids.length]));
const NOTHING_KEPT = {
  cards: 2,
  comments: 2,
  versions: 5,
  templates: 1,
  drafts: 2,
  announcements: 2,
  pages: 1,
  permissions: 2,
  views: 1,
};

async function migratedAndArchived() {
  const world = await servedWorld();
  await world.run("migrate");
  await world.archive({ ...EVERYTHING, includePrivate: true });
  return world;
}

test("cutover names what is in neither Notion nor an archive, and its advice keeps all of it", {
  tags: "sweep",
}, async () => {
  const world = await new World(everything()).serve();
  await world.run("migrate");
  expect(await lost(world)).toEqual(NOTHING_KEPT);
  const { stdout, code } = await world.cli("cutover");
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/Gone when Guru is cancelled.*1 template.*before you cancel/s),
  ]);
  const advice = (await world.run("cutover")).warnings.filter(({ kind }) => kind === "not-archived");
  for (const warning of new Map(advice.map((each) => [each.message.split("Run")[1], each])).values())
    await world.obey(warning);
  const { unarchived, decisions, warnings } = await world.run("cutover");
  expect([unarchived, kinds(warnings).includes("not-archived")]).toEqual([[], false]);
  expect(decisions.filter(({ inArchive }) => inArchive).map(({ kind }) => kind)).toEqual([
    "private",
    "archived",
    "comments",
  ]);
});

test("what has changed since the archive was written does not count as archived", async () => {
  const world = await migratedAndArchived();
  world.guru.edit("Old", { content: "<p>changed</p>" }).get("Refunds").comments[1].replies = [comment("late reply")];
  world.guru.templates[0].content = "<p>changed</p>";
  world.guru.announcements[0].readCount = 2;
  world.guru.drafts.push({ id: "new", title: "New", user: BO });
  world.guru.pages[0].lastModified = "2026-09-01T00:00:00.000+0000";
  expect(await lost(world)).toEqual({
    cards: 1,
    comments: 1,
    versions: 1,
    templates: 1,
    drafts: 1,
    announcements: 1,
    pages: 1,
  });
});

test("a damaged archive does not count, until the advised run has mended it", { tags: "sweep" }, async () => {
  const world = await (await migratedAndArchived()).serve();
  writeFileSync(world.path(`backup/${pathOf(world, "files/")}`), "rot");
  const { warnings } = await world.run("cutover");
  expect(await lost(world)).toEqual(NOTHING_KEPT);
  await world.obey(
    warnings.find(({ kind }) => kind === "archive"),
    "archive",
  );
  expect(await lost(world)).toEqual({});
});

test("an archive that has moved counts when --archive names it", async () => {
  const world = await migratedAndArchived();
  renameSync(world.path("backup"), world.path("vault"));
  expect([await lost(world), await lost(world, { archives: [world.path("vault")] })]).toEqual([NOTHING_KEPT, {}]);
  await expect(world.run("cutover", { archives: [world.path("backup")] })).rejects.toMatchObject({ kind: "usage" });
});

test("a template in Notion needs no archive, and what Guru does not list is never taken for kept", async () => {
  const world = await servedWorld();
  await world.run("migrate", { includeTemplates: true });
  world.guruServer.intercept = ({ pathname }) => (pathname.includes("/announcements") ? 403 : undefined);
  const { templates: _, ...rest } = NOTHING_KEPT;
  expect(await lost(world)).toEqual({ ...rest, announcements: 0 });
});

test("a card whose file the archive lacks is not kept", async () => {
  const world = await servedWorld();
  await world.run("migrate");
  world.guru.files.delete(idOf("zebra"));
  await world.archive({ ...EVERYTHING, includePrivate: true });
  expect(await lost(world)).toEqual({ cards: 1, versions: 1 });
});

test("an old version's file and an archived card's comments count as kept only once the archive has them", async () => {
  const world = await servedWorld();
  await world.run("migrate");
  world.guruServer.intercept = ({ pathname }) =>
    [idOf("old chart"), `${idOf("Old")}/comments`].some((end) => pathname.endsWith(end)) ? 403 : undefined;
  await world.archive({ ...EVERYTHING, includePrivate: true });
  expect(await lost(world)).toEqual({ comments: 1, versions: 1 });
  world.guruServer.intercept = () => undefined;
  await world.archive();
  expect(await lost(world)).toEqual({});
});

test("audit counts the same things in Guru and in an archive, and says what it could not count", {
  tags: "sweep",
}, async () => {
  const world = await new World(everything()).serve();
  await world.archive({ ...EVERYTHING, includePrivate: true });
  const counts = {
    archivedCards: 1,
    earlierVersions: 1,
    resolvedThreads: 1,
    templates: 1,
    drafts: 2,
    announcements: 2,
    pages: 1,
    cardsWithViewCounts: 1,
  };
  for (const flags of [[], ["--from", "backup"]])
    expect((await world.cli("audit", "--json", ...flags)).json.beyondCards).toEqual({
      ...counts,
      versionsAreEstimated: false,
      gaps: [],
    });
  world.guruServer.intercept = ({ pathname }) => (/drafts|versions/.test(pathname) ? 403 : undefined);
  const { code, stdout } = await world.cli("audit");
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/versions +not known.*Templates +1.*Drafts +not known.*HTTP 403/s),
  ]);
});
