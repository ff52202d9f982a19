import { rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { atEveryRequest, MISHAPS } from "./support/faults.ts";
import { ANN, cardUrl, Guru, idOf, link, shortIdOf } from "./support/guru.ts";
import { kinds, World } from "./support/world.ts";

const DATABASE = { layout: "database" };
const GONE = { email: "gone@example.com", firstName: "Gil", lastName: "Left" };
const comment = (content, more = {}) => ({
  id: idOf(content),
  content,
  owner: ANN,
  date: "2026-02-03T10:00:00Z",
  ...more,
});

function workspace() {
  const fields = {
    owner: { ...ANN, email: "Ann@Example.com" },
    verifier: "Experts",
    verification: "TRUSTED",
    tags: ["Billing", "Refunds, returns"],
    lastVerified: "2026-03-02T09:30:00Z",
  };
  return new Guru()
    .collection("Docs")
    .folder("X", "Docs")
    .folder("X 2", "X")
    .card("A", "X", `<p>${link("B")}</p>`, { ...fields, comments: [comment("hello")] })
    .card("B", "X 2", `<p>${link("A")}</p>`, { owner: GONE, verification: "STALE", tags: ["billing"] });
}

function withAnn(guru = workspace()) {
  const world = new World(guru);
  world.notion.store.users.push({ id: idOf("ann"), name: "Ann in Notion", email: "ann@example.com" });
  return world;
}

async function migrated(guru = workspace()) {
  const world = withAnn(guru);
  await world.run("migrate", DATABASE);
  return world;
}

describe("rows", () => {
  test("a card is a row with its metadata as properties, and its content as the body", async () => {
    const world = withAnn();
    const { warnings } = await world.run("migrate", DATABASE);
    expect(world.notion.row("A")).toEqual({
      Name: "A",
      "Guru Card ID": idOf("A"),
      Collection: "Docs",
      Folder: "[X]",
      Tags: [expect.stringMatching(/^billing$/i), "Refunds; returns"],
      Verification: "Verified",
      Owner: ["Ann in Notion"],
      Verifier: [],
      Created: "2025-01-02T03:04:05.000Z",
      "Last Modified": "2026-01-02T03:04:05.000Z",
      "Last Verified": "2026-03-02T09:30:00.000Z",
      "Next Verification": null,
      "Guru URL": `https://app.getguru.com/card/${shortIdOf("A")}/A`,
      "Guru Notes": "Verifier: Experts (group)\nTags as in Guru: Refunds, returns",
    });
    expect(world.notion.row("B")).toMatchObject({
      Verification: "Needs Review",
      Folder: "[X / X 2]",
      Tags: world.notion.row("A").Tags.slice(0, 1),
      "Guru Notes": "Owner: Gil Left (gone@example.com)",
    });
    expect([world.notion.dump(world.notion.page("A")), kinds(warnings)]).toEqual([
      ["p [B](page B)"],
      ["person-not-in-notion", "person-not-in-notion"],
    ]);
    expect((await world.run("migrate")).writes).toBe(0);
  });

  test("folders show their own cards, collections all of theirs, and the database has its review views", async () => {
    const { notion } = await migrated();
    expect([notion.shownOn("Docs"), notion.shownOn("X"), notion.shownOn("X 2")]).toEqual([["A", "B"], ["A"], ["B"]]);
    expect(
      notion.store.views
        .filter(({ holder, source }) => holder === source.database)
        .map(({ name, type }) => `${name}: ${type}`),
    ).toEqual(["Default view: table", "Needs review: table", "By verification: board"]);
  });

  test("130 long tags fail no card, and none is lost", async () => {
    const tags = Array.from({ length: 130 }, (_, index) => `${"long ".repeat(index < 2 ? 30 : 1)}${index}`);
    const world = await migrated(workspace().edit("A", { tags }));
    const row = world.notion.row("A");
    expect(new Set(row.Tags).size).toBe(100);
    expect(tags.filter((tag) => !row.Tags.includes(tag) && !row["Guru Notes"].includes(tag))).toEqual([]);
  });

  test("properties can be renamed, in the config and in Notion, and people can be mapped", async () => {
    const world = await migrated();
    const [source] = world.notion.store.sources.values();
    source.properties.find(({ name }) => name === "Tags").name = "Topics";
    Object.assign(world.config, {
      database: { properties: { owner: "Keeper" } },
      people: { "GONE@example.com": "ann@example.com", Experts: idOf("ann") },
    });
    world.guru.edit("B", { tags: ["new"] });
    await world.run("sync");
    expect([world.notion.row("B").Keeper, world.notion.row("B").Topics, world.notion.row("A").Verifier]).toEqual([
      ["Ann in Notion"],
      ["new"],
      ["Ann in Notion"],
    ]);
  });

  test("a token that cannot list users gives one warning about that", async () => {
    const world = withAnn();
    world.notion.fault = ({ route }) => (route === "GET users" ? { outcome: 403 } : undefined);
    const { warnings } = await world.run("migrate", DATABASE);
    expect([
      kinds(warnings).filter((kind) => kind === "users-unlisted").length,
      world.notion.row("A")["Guru Notes"],
    ]).toEqual([1, expect.stringContaining("Owner: Ann Lee")]);
  });

  test("a value that Notion refuses costs that value", async () => {
    const world = withAnn(workspace().edit("B", { tags: ["poison"] }));
    world.notion.fault = ({ text }) => (text.includes("poison") ? { outcome: 403, html: true } : undefined);
    expect((await world.finish("migrate", DATABASE)).problems).toMatchObject([
      { cardId: idOf("B"), kind: "value-refused" },
    ]);
    expect([world.notion.row("B").Verification, world.notion.content("B")]).toEqual([
      "Needs Review",
      ["p [A](page A)"],
    ]);
  });

  test("another layout than the remembered one is refused", async () => {
    expect((await (await migrated()).attempt("migrate", { layout: "pages" })).error.kind).toBe("other-layout");
  });
});

describe("keeping rows in step", () => {
  test("changed metadata, folders and names reach the same rows and views, as a dry run says", async () => {
    const world = await migrated();
    const row = world.notion.page("A");
    world.guru
      .edit("A", { verification: "STALE" })
      .move("B", "X")
      .edit("X", { title: "Y" })
      .edit("Docs", { title: "Manual" });
    const dry = await world.run("sync", { dryRun: true });
    const real = await world.run("sync");
    const plan = ({ changes }) => changes.map(({ title, actions }) => `${title} ${actions}`).sort();
    expect(plan(dry)).toEqual(plan(real));
    expect([
      world.notion.page("A"),
      world.notion.row("A").Verification,
      world.notion.shownOn("Y"),
      world.notion.shownOn("X 2"),
    ]).toEqual([row, "Needs Review", ["A", "B"], []]);
  });

  test("a value that somebody set is found by validation, stays, and conflicts only with a change of that value", async () => {
    const world = await migrated();
    await world.notion.asPerson("PATCH", `pages/${world.notion.page("B").id}`, {
      properties: { Tags: { multi_select: [{ name: "mine" }] } },
    });
    expect((await world.finish("validate")).problems).toMatchObject([
      { cardId: idOf("B"), kind: "property-differs", message: expect.stringContaining('"Tags" holds "mine"') },
    ]);
    world.guru.edit("B", { verification: "TRUSTED" });
    await world.run("sync", { validate: false });
    expect(world.notion.row("B")).toMatchObject({ Tags: ["mine"], Verification: "Verified" });
    world.guru.edit("B", { tags: ["theirs"] });
    expect(await world.finish("sync", { validate: false })).toMatchObject({
      problems: [{ kind: "conflict" }],
      writes: 0,
    });
  });

  test("a rollback takes the database too, unless people added rows to it", async () => {
    const world = await migrated();
    expect((await world.run("rollback", { yes: true })).warnings).toEqual([]);
    expect(world.notion.dump()).toEqual([]);
    await world.run("migrate", DATABASE);
    const { id } = world.notion.store.sourceIn(world.notion.page("A").parent);
    await world.notion.asPerson("POST", "pages", {
      parent: { data_source_id: id },
      properties: { Name: { title: [{ text: { content: "Ours" } }] } },
    });
    await world.run("rollback", { yes: true });
    expect(world.notion.tree()).toEqual(["database Guru cards", "  page Ours"]);
  });

  test("a lost state adopts the database, its rows, views and comments", async () => {
    const world = await migrated();
    rmSync(world.path("migrations.db"));
    expect((await world.attempt("migrate", { adopt: true })).error.kind).toBe("other-layout");
    expect((await world.attempt("migrate", DATABASE)).error.kind).toBe("earlier-migration");
    expect((await world.run("migrate", { ...DATABASE, adopt: true })).writes).toBe(0);
  });

  test.each(Object.keys(MISHAPS))("%s at any request changes nothing in the result", async (mishap) => {
    const guru = () => workspace().move("B", "X").remove("X 2").edit("B", { title: "A" });
    await atEveryRequest(
      mishap,
      () => withAnn(guru()),
      "migrate",
      { ...DATABASE, validate: false },
      ({ notion }) => notion.everything(),
    );
  });

  test("a row that a lagging query missed is not left twice", async () => {
    const world = withAnn();
    let lagging = false;
    world.notion.store.isIndexed = () => !lagging;
    world.notion.fault = ({ route, text }) => {
      if (route === "POST views") lagging = false;
      if (route !== "POST pages" || !text.includes(idOf("B")) || world.notion.pages("B").length > 0) return undefined;
      lagging = true;
      return { outcome: 503, saved: true };
    };
    await world.run("migrate", DATABASE);
    expect(
      world.notion.calls.filter(({ route, text }) => route === "POST pages" && text.includes(idOf("B"))),
    ).toHaveLength(2);
    expect(world.notion.pages("B")).toHaveLength(1);
  });
});

describe("comments", () => {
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

  test.each(["a 503 after saving", "a dropped connection", "a kill after saving"])(
    "two that read the same both arrive, once each, after %s",
    async (mishap) => {
      const guru = () =>
        new Guru().collection("Docs").card("A", "Docs", "", {
          comments: [comment("+1", { replies: [comment("+1", { id: "r1" }), comment("+1", { id: "r2" })] })],
        });
      await atEveryRequest(
        mishap,
        () => new World(guru()),
        "migrate",
        { validate: false },
        ({ notion }) => notion.threads("A"),
      );
      const world = new World(guru());
      await world.run("migrate");
      expect(world.notion.threads("A")[0]).toHaveLength(3);
    },
  );
});
