import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { SILENT } from "../../src/core/progress.ts";
import { ANN, Guru, idOf, link } from "../support/guru.ts";
import { kinds, World } from "../support/world.ts";

const BO = { email: "bo@example.com", firstName: "Bo", lastName: "Ng" };

function company(config = {}) {
  const guru = new Guru()
    .collection("Docs")
    .card("Guide", "Docs", `<p>see ${link("Pay")}</p>`)
    .collection("HR", { groups: ["Managers"] })
    .folder("Forms", "HR", { groups: ["Payroll"] })
    .card("Pay", "Forms", `<p>salaries ${link("Guide")}</p>`);
  const world = new World(Object.assign(guru, { members: { Managers: [ANN], Payroll: [BO] } }));
  Object.assign(world.config, config);
  return world;
}

describe.each(["pages", "database"])("in the %s layout", (layout) => {
  const expectApart = (world) => {
    expect([world.notion.topOf("Pay"), world.notion.topOf("Guide") === "Managers only"]).toEqual([
      "Managers only",
      false,
    ]);
    expect([world.notion.content("Guide"), world.notion.content("Pay")]).toEqual([
      ["p see [Pay](page Pay)"],
      [expect.stringMatching(/^p salaries \[(@|Guide)\]\(page Guide\)$/)],
    ]);
  };

  test("a restricted collection waits for a parent of its own, as its warning advises", { tags: "sweep" }, async () => {
    const world = await company({ layout, restricted: "hold" }).serve();
    const { warnings } = (await world.cli("migrate", "--json")).json;
    expect([kinds(warnings), world.notion.pages("Pay")]).toEqual([
      ["restricted-collection", "not-migrated", "link-not-moved"],
      [],
    ]);
    const files = readdirSync(world.path("report"), { recursive: true }).filter((name) => name.includes("."));
    expect(files.filter((name) => readFileSync(world.path(`report/${name}`)).includes("salaries"))).toEqual([]);
    await world.addParent("Managers only", "hr");
    expect((await world.cli("migrate", "--dry-run")).code).toBe(0);
    expect((await world.obey(warnings[1])).code).toBe(0);
    expectApart(world);
    world.config = {};
    expect([
      (await world.run("sync", { full: true })).writes,
      (await world.run("sync", { dryRun: true })).changes,
    ]).toEqual([0, []]);
  });

  test("two states of the earlier runbook are joined with parents and --adopt", async () => {
    const world = company({ layout });
    const own = await world.addParent("Managers only");
    await world.run("migrate", { collection: ["Docs"] });
    await world.run("migrate", { collection: ["HR"], parent: own.id, state: "hr.db" });
    const pay = world.notion.page("Pay");
    world.config.parents = { HR: own.id };
    expect((await world.attempt("migrate")).error.kind).toBe("earlier-migration");
    await world.run("migrate", { adopt: true, full: true });
    expectApart(world);
    expect([world.notion.page("Pay"), (await world.run("sync")).writes]).toEqual([pay, 0]);
  });

  test("a lost state is adopted under every parent, even one that is named like its collection", async () => {
    const world = company({ layout });
    await world.addParent("HR", "HR");
    await world.run("migrate");
    const before = world.notion.everything();
    world.loseState();
    await world.run("migrate", { adopt: true, full: true });
    expect(world.notion.everything()).toEqual(before);
  });

  test("a card that moves into a restricted collection leaves the common parent", async () => {
    const world = company({ layout });
    await world.addParent("Managers only", "HR");
    await world.run("migrate");
    world.guru.move("Guide", "Forms");
    await world.run("sync", { full: true });
    expect(world.notion.topOf("Guide")).toBe("Managers only");
  });

  test("another parent for a migrated collection is refused, until the advised --move", async () => {
    const world = await company({ layout }).serve();
    await world.run("migrate");
    await world.addParent("Managers only", "HR");
    const { error, writes } = await world.attempt("migrate");
    expect([error.kind, writes]).toEqual(["other-parent", 0]);
    expect(error.message).toContain("--move");
    await world.run("migrate", { move: true, full: true });
    expectApart(world);
  });

  test("no common parent is needed if every collection has its own", async () => {
    const world = company({ layout });
    world.env.NOTION_PARENT = undefined;
    await world.addParent("Managers only", "HR");
    const { error, writes } = await world.attempt("migrate");
    expect([error.message, writes]).toEqual([expect.stringContaining('"Docs" has no parent'), 0]);
    await world.addParent("Everybody", "Docs");
    await world.run("migrate", { full: true });
    expectApart(world);
    await world.run("rollback", { yes: true });
    expect(world.notion.tree()).toEqual(["page Managers only", "page Everybody"]);
  });
});

describe("a restricted collection", () => {
  test.each([403, 500])("is any whose readers Guru does not tell (%i)", async (status) => {
    const world = company({ restricted: "hold" });
    (await world.serveGuru()).intercept = (url) => url.pathname.endsWith("/groups") && status;
    const { problems, writes } = await world.finish("migrate");
    expect([writes, kinds(problems).filter((kind) => kind === "restricted-collection").length]).toEqual([0, 2]);
  });

  test("is extracted, and held back by load, with no preview in the report", async () => {
    const world = company({ restricted: "hold" });
    await world.run("extract");
    expect(kinds((await world.run("load")).warnings)).toContain("restricted-collection");
    await world.run("validate", { report: true });
    expect([world.notion.pages("Pay"), world.report().cards.map(({ preview }) => !!preview)]).toEqual([
      [],
      [true, false],
    ]);
  });

  test.each([
    ["without the key", {}, {}],
    ['with "migrate"', { restricted: "migrate" }, {}],
    ["when it is named", { restricted: "hold" }, { collection: ["HR"] }],
  ])("moves %s, after a warning that comes before the first write", async (_, config, flags) => {
    const world = company(config);
    const writesBefore = [];
    const info = (line) =>
      line.includes("only Managers") && writesBefore.push(world.notion.calls.filter(({ writes }) => writes).length);
    world.hooks = { progress: { ...SILENT, info } };
    await world.run("migrate", flags);
    expect([writesBefore, world.notion.pages("Pay").length]).toEqual([[0], 1]);
  });

  test.each([true, false])("is asked about on a terminal, and the answer counts (%s)", async (answer) => {
    const world = company();
    const questions = [];
    world.hooks = { canAsk: true, confirm: async (question) => questions.push(question) > 0 && answer };
    await world.run("migrate");
    expect([questions, world.notion.pages("Pay").length]).toEqual([
      [expect.stringContaining("only Managers")],
      Number(answer),
    ]);
  });

  test("is never held if an export or a collection token names it", async () => {
    const byExport = company({ restricted: "hold" });
    await byExport.run("migrate");
    writeFileSync(byExport.path("hr.csv"), `ID,Title,Content,Collection\n${idOf("Pay")},Pay,salaries,HR\n`);
    expect(kinds((await byExport.run("migrate", { from: ["hr.csv"] })).warnings)).not.toContain("not-migrated");
    await byExport.run("sync", { full: true });
    const byToken = company({ restricted: "hold" });
    const whoami = { tokenType: "COLLECTION", collection: { id: idOf("HR") } };
    (await byToken.serveGuru()).intercept = (url) => url.pathname.endsWith("/whoami") && whoami;
    await byToken.run("migrate");
    expect([byExport, byToken].map(({ notion }) => notion.pages("Pay").length)).toEqual([1, 1]);
  });

  test("is not published by a typing error in parents, or a parent that is not shared", async () => {
    for (const [parents, message] of [
      [{ "H R": "a".repeat(32) }, /no collection "H R"/],
      [{ HR: "a".repeat(32) }, /cannot find the parent page.*"parents"/],
    ]) {
      const { error, writes } = await company({ parents }).attempt("migrate");
      expect([error.message, writes]).toEqual([expect.stringMatching(message), 0]);
    }
  });
});

test("a page of a restricted collection that was dragged into one that is rolled back returns under its own parent", async () => {
  const world = company();
  await world.addParent("Managers only", "HR");
  await world.run("migrate");
  await world.notion.move(world.notion.page("Pay"), world.notion.page("Docs"));
  await world.run("rollback", { collection: ["Docs"], yes: true });
  expect(world.notion.topOf("Pay")).toBe("Managers only");
});

test("records get a database under each parent, and a relation leads across to where its cards are", async () => {
  const records = [
    { title: "Teams", match: { tag: "team" } },
    {
      title: "Staff",
      match: { tag: "staff" },
      properties: { Team: { type: "relation", to: "Teams", backlink: "People" } },
    },
  ];
  const world = company({ records });
  world.guru.card("Sales", "Docs", "", { tags: ["team"] });
  for (const [name, place] of [
    ["Ann", "Docs"],
    ["Bo", "HR"],
  ])
    world.guru.card(name, place, "<p>Team: Sales</p>", { tags: ["staff"] });
  await world.addParent("Managers only", "HR");
  await world.run("migrate", { full: true });
  expect(["Ann", "Bo"].map((name) => [world.notion.topOf(name), world.notion.row(name).Team])).toEqual([
    ["Staff", ["Sales"]],
    ["Managers only", ["Sales"]],
  ]);
  expect((await world.run("sync")).writes).toBe(0);
});

test("the report has a checklist of each parent, its groups with their members, and the grants on folders", async () => {
  const world = company();
  const own = await world.addParent("Managers only", "HR");
  await world.run("migrate", { report: true });
  const [common, managers] = world.report().sharing;
  expect([common.isCommon, common.collections.map(({ name }) => name)]).toEqual([true, ["Docs"]]);
  expect(managers).toMatchObject({
    notionUrl: expect.stringContaining(own.id.replaceAll("-", "")),
    collections: [
      {
        groups: [{ name: "Managers", members: ["Ann Lee (ann@example.com)"] }],
        folders: [{ path: "HR / Forms", groups: [{ name: "Payroll", members: ["Bo Ng (bo@example.com)"] }] }],
      },
    ],
  });
  expect(readFileSync(world.path("report/report.html"), "utf8")).toMatch(
    /Sharing checklist.*Managers.*ann@.*Payroll.*bo@/s,
  );
});
