import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  BO,
  comment,
  domOf,
  EVERYTHING,
  everything,
  filesOf,
  holding,
  pathOf,
  servedWorld,
  textOf,
} from "../support/archives.ts";
import { fileUrl, Guru, idOf, picture, png } from "../support/guru.ts";
import { GURU_TOKEN } from "../support/servers.ts";
import { kinds, until, World } from "../support/world.ts";

const csv = (world, name) => filesOf(world).get(`tables/${name}.csv`).toString().replaceAll('"', "");
const failing = (part, answer) => (url, _, search) =>
  `${url.pathname}${url.search}${new URLSearchParams(search ? JSON.parse(search) : {})}`.includes(part)
    ? answer
    : undefined;

function expectWhole(world) {
  const files = filesOf(world);
  const manifest = JSON.parse(files.get("manifest.json"));
  files.delete("manifest.json");
  const hashes = [...files].map(([path, bytes]) => [path, createHash("sha256").update(bytes).digest("hex")]);
  expect(manifest).toMatchObject({ format: 1, finishedAt: expect.any(String) });
  expect(manifest.files).toEqual(Object.fromEntries(hashes));
  for (const path of [...files.keys()].filter((each) => /^(?!files).*\.html$/.test(each)))
    for (const [, address] of files
      .get(path)
      .toString()
      .matchAll(/ (?:href|src)="(?!https?:|#)([^"#]+)/g))
      expect(existsSync(join(world.path("backup"), dirname(path), decodeURIComponent(address))), address).toBe(true);
}

describe("a first run", () => {
  test("keeps each sort of thing readably, with Guru alone and no state", async () => {
    const world = await servedWorld();
    delete world.env.NOTION_TOKEN;
    const result = await world.archive(EVERYTHING);
    expect(result).toMatchObject({ problems: [], warnings: [], archive: { cards: 4, archivedCards: 1, files: 5 } });
    expectWhole(world);
    expect(textOf(world, "cards/Refunds")).toMatch(
      /Ann Lee.*Region:EMEA.*views: 41.*within thirty days.*open thread.*reply 1.*reply 2.*reply 3.*Resolved resolved thread.*Version 2/,
    );
    expect(textOf(world, "cards/Old")).toMatch(/Archived.*retired words.*on the old one/);
    expect(textOf(world, "templates/")).toMatch(/For rules.*template words/);
    expect(textOf(world, "drafts/")).toMatch(/Ann Lee.*draft words/);
    expect(textOf(world, "announcements/")).toMatch(/1 of 2.*note words.*bo@example.com\) 2026-02-04 08:00 UTC/);
    expect(textOf(world, "pages/")).toMatch(/has all of it. tile heading page words Pay/);
    expect(textOf(world, "index.html")).toMatch(
      /restricted collection "HR".*Docs All we know Shelf Refunds Start.*HR Restricted In Guru only Managers/,
    );
    expect(csv(world, "access")).toMatch(/Folder,Shelf,Docs,Managers,,Bo Ng.*Collection,HR,HR,Managers,,Bo Ng/s);
    expect(csv(world, "receipts")).toContain(
      "Refunds,2026-02-03T11:00:00.000Z,Bo Ng,bo@example.com,,2026-02-04T08:00:00.000Z",
    );
    expect(csv(world, "views")).toContain("Refunds,Docs / Shelf,41");
    expect(JSON.parse(filesOf(world).get(`data/pages/${idOf("home")}.json`)).reply.jsonContent).toBe(
      world.guru.pages[0].jsonContent,
    );
    expect(existsSync(world.path("migrations.db"))).toBe(false);
    expect(new Set(world.guruServer.requests.filter((each) => !each.startsWith("GET")))).toEqual(
      new Set(["POST /api/v1/drafts/search"]),
    );
  });

  test("marks the words that a version has changed, also those that only moved", async () => {
    const earlier = [{ content: "<p>cats before dogs, within ninety days</p>", modified: "2025-01-01T00:00:00Z" }];
    const world = new World(
      new Guru().collection("Docs").card("A", "Docs", "<p>dogs before cats, within thirty days</p>", { earlier }),
    );
    await world.archive({ versions: true });
    const page = domOf(world, pathOf(world, "history/").replace("v1", "v2"));
    const [lost, added] = [".lost", ".added"].map((mark) => page.querySelectorAll(mark).map(({ text }) => text));
    expect([lost.at(-1), added.at(-1), lost.length, added.length]).toEqual(["ninety", "thirty", 3, 3]);
  });

  test("holds no word of a private card unless it is asked to, and says what was not asked for", async () => {
    const world = await servedWorld();
    await world.archive({ drafts: true });
    expect(holding(world, "zebra|ninety")).toEqual([]);
    expect(textOf(world, "index.html")).toMatch(
      /1 private card and 2 private templates, drafts or announcements.*--versions/,
    );
    await world.archive({ includePrivate: true });
    expect(textOf(world, "cards/Zebra")).toMatch(/Private, shared with Bo Ng.*zebra comment/);
    expect(csv(world, "access")).toContain("Card,Zebra diary,Docs,Bo Ng (bo@example.com)");
    expect(kinds((await world.archive()).warnings)).toEqual(["archive-private"]);
    expect(["cards", "drafts", "announcements"].map((folder) => !!pathOf(world, `${folder}/Zebra`))).toEqual([
      true,
      true,
      true,
    ]);
  });

  test("keeps Guru's replies without their tokens, and only for the folder's owner", async () => {
    const world = await servedWorld();
    const member = {
      user: BO,
      token: "hush-1",
      nested: [{ teamCreationToken: "hush-2", note: `mine is ${GURU_TOKEN}`, shoeSize: 44 }],
    };
    world.guruServer.intercept = failing("v1/members", [member]);
    mkdirSync(world.path("backup"), { mode: 0o755 });
    await world.archive();
    expect([holding(world, `hush|${GURU_TOKEN}`), holding(world, "shoeSize")]).toEqual([[], ["data/account.json"]]);
    const paths = ["", ...readdirSync(world.path("backup"), { recursive: true })];
    expect(paths.filter((path) => statSync(join(world.path("backup"), path)).mode & 0o077)).toEqual([]);
  });

  test("gives files their real names, in a form that Windows and macOS allow", async () => {
    const names = [
      "CON",
      "nul.txt",
      "Plan.txt",
      "plan.txt",
      'a<b>:"c|?*.txt',
      "../../up.txt",
      "end. ",
      `${"長".repeat(300)}.txt`,
      "50% #1.txt",
    ];
    const guru = new Guru().collection("Docs");
    for (const name of names) {
      guru.upload(name, `bytes of ${name}`).upload(`also ${name}`, "listed only");
      const attachments = [
        { id: idOf(name), filename: name },
        { id: idOf(`also ${name}`), filename: "Unlinked.txt" },
      ];
      guru.card(name, "Docs", `<p><a href="${fileUrl(name)}">the file</a></p>`, { attachments });
    }
    const world = new World(guru);
    expect((await world.archive()).problems).toEqual([]);
    expectWhole(world);
    const paths = [...filesOf(world).keys()];
    expect(new Set(paths.map((path) => path.toLowerCase())).size).toBe(paths.length);
    const isUnsafe = (part) => /[<>:"\\|?*]|[. ]$|^(con|nul)(\.|$)/i.test(part) || Buffer.byteLength(part) > 255;
    expect(paths.filter((path) => path.length > 130 || path.split("/").some(isUnsafe))).toEqual([]);
    expect(paths.filter((path) => path.startsWith("files/")).map((path) => path.split("/")[2])).toEqual(
      expect.arrayContaining([
        "Plan.txt",
        "plan.txt",
        "_nul.txt",
        "50% #1.txt",
        "Unlinked.txt",
        expect.stringMatching(/^長+…\.txt$/),
      ]),
    );
  });

  test("keeps what the conversion to Notion leaves out or refuses", async () => {
    const hidden = `<p>shown</p><div style="display:none">unseen words ${picture("unseen")}</div><iframe src="https://example.com/film"></iframe>`;
    const deep = `${"<div>".repeat(500)}deep words ${picture("deep")}`;
    const world = new World(
      new Guru()
        .collection("Docs")
        .card("Hidden", "Docs", hidden)
        .card("Deep", "Docs", deep)
        .upload("unseen")
        .upload("deep"),
    );
    expect(await world.archive()).toMatchObject({
      problems: [],
      warnings: [{ cardId: idOf("Deep") }],
      archive: { files: 2 },
    });
    expect(textOf(world, "cards/Hidden")).toMatch(
      /shown.*https:\/\/example.com\/film.*hidden from readers unseen words/,
    );
    expect(textOf(world, "cards/Deep")).toContain("deep words");
  });

  test("without a token, it advises no flag that it lacks", async () => {
    const world = await servedWorld();
    delete world.env.GURU_TOKEN;
    await expect(world.archive()).rejects.toThrow(/^Set GURU_USER and GURU_TOKEN in the environment or in .env\. /);
  });

  test("refuses a folder that holds something else, and another team's archive", async () => {
    const world = await servedWorld();
    mkdirSync(world.path("site"));
    writeFileSync(world.path("site/index.html"), "mine");
    await expect(world.archive({ out: "site" })).rejects.toMatchObject({ kind: "archive" });
    await expect(world.archive({ out: "site/index.html" })).rejects.toMatchObject({ kind: "archive" });
    expect([...filesOf(world, "site")]).toEqual([["index.html", Buffer.from("mine")]]);
    await world.archive();
    const before = filesOf(world);
    world.guruServer.intercept = failing("whoami", { team: { id: "other", name: "Other" } });
    await expect(world.archive()).rejects.toThrow('this token is of "Other"');
    world.guruServer.intercept = () => 401;
    await expect(world.archive()).rejects.toMatchObject({ kind: "guru-token" });
    expect(filesOf(world)).toEqual(before);
  });
});

describe("when Guru refuses, fails or answers oddly", () => {
  const PARTS = {
    "/templates": "templates",
    "/drafts": "drafts",
    "/announcements/delegated": "announcements",
    "/stats/": "receipts",
    "v1/pages": "Pages",
    [`/pages/${idOf("home")}`]: "Welcome",
    "/versions": "history",
    "/permissions": "who could read the folder",
    "/groups": "who could read the collection",
    "/cardmgr": "view counts",
    "queryType=archived": "archived cards",
    "/comments?": "comments",
    "/replies": "replies",
    "/items": "order",
  };
  const ANSWERS = { 403: 403, 500: 500, "an object": { surprise: true }, "a list of numbers": [1, 2] };

  test.each(Object.keys(PARTS).flatMap((part) => Object.keys(ANSWERS).map((answer) => [part, answer])))(
    "%s with %s is a warning on the index, and costs nothing that an earlier run has kept",
    { tags: "sweep" },
    async (part, answer) => {
      const world = await servedWorld();
      world.guruServer.intercept = failing(part, ANSWERS[answer]);
      const { problems, warnings } = await world.archive(EVERYTHING);
      const named = new RegExp(PARTS[part], "i");
      expect([problems, warnings]).toEqual([
        [],
        expect.arrayContaining([expect.objectContaining({ message: expect.stringMatching(named) })]),
      ]);
      expect(domOf(world, "index.html").querySelector(".missing").text).toMatch(named);

      world.guruServer.intercept = () => undefined;
      expect((await world.archive()).warnings).toEqual([]);
      const pages = () => [...filesOf(world)].filter(([path]) => !/^(data|index|manifest)/.test(path));
      const whole = pages();
      world.guruServer.intercept = failing(part, ANSWERS[answer]);
      await world.archive();
      expect(pages()).toEqual(whole);
    },
  );

  test("a listing that leads to another host is not followed, and is a warning", async () => {
    const world = await servedWorld();
    world.guruServer.intercept = (url, response) =>
      url.pathname.endsWith("/templates/cards") &&
      !!response.writeHead(200, { link: '<http://127.0.0.1:1/x>; rel="next-page"' }).end("[]");
    expect((await world.archive()).warnings).toMatchObject([{ message: expect.stringContaining("another host") }]);
  });

  test("a token that may not list everybody's drafts gets its own, and a warning", async () => {
    const world = await servedWorld();
    world.guruServer.intercept = failing("draftScope=ALL", 403);
    expect(await world.archive({ drafts: true })).toMatchObject({
      archive: { drafts: 1 },
      warnings: [{ message: expect.stringContaining("some of the drafts") }],
    });
  });

  test("an endpoint that fails for every card is given up, and is one warning", async () => {
    const guru = new Guru().collection("Docs");
    for (let index = 0; index < 60; index++) guru.card(`Card ${index}`, "Docs");
    const world = await servedWorld(guru);
    world.guruServer.intercept = failing("/versions", 403);
    expect((await world.archive({ versions: true })).warnings).toMatchObject([
      { message: expect.stringContaining("59 more") },
    ]);
    expect(world.guruServer.requests.filter((each) => each.endsWith("/versions")).length).toBeLessThan(20);
  });

  test("a missing card or file is a problem, until a run gets it", async () => {
    const world = await servedWorld();
    const bare = world.guru.cards
      .filter(({ title }) => title !== "Old" && title !== "Zebra diary")
      .map(({ id, title, collectionId, content }) => ({
        id,
        preferredPhrase: title,
        collection: { id: collectionId },
        content: title === "Start" ? undefined : content,
      }));
    world.guruServer.intercept = ({ pathname, search }) => {
      if (pathname.endsWith("/search/query") && !search.includes("archived")) return bare;
      return [idOf("Start"), idOf("chart")].some((id) => pathname.includes(id)) ? 500 : undefined;
    };
    expect((await world.archive()).problems).toMatchObject([
      { kind: "card-unreadable", cardId: idOf("Start") },
      { kind: "file-missing", cardId: idOf("Refunds") },
    ]);
    expect(textOf(world, "index.html")).toMatch(/Missing.*The card "Start".*of the card "Refunds"/);
    world.guruServer.intercept = () => undefined;
    expect((await world.archive()).problems).toEqual([]);
    expectWhole(world);
  });

  test("a collection token that may list nothing but cards still gets an archive that can be migrated", async () => {
    const world = await servedWorld(everything().remove("Pay").remove("HR"));
    const whoami = { tokenType: "COLLECTION", collection: { id: idOf("Docs"), name: "Docs" } };
    world.guruServer.intercept = ({ pathname }) => {
      if (pathname.endsWith("/whoami")) return whoami;
      return /search\/query|files\//.test(pathname) ? undefined : 403;
    };
    const { problems, warnings, archive } = await world.archive(EVERYTHING);
    expect([problems, new Set(kinds(warnings)), archive.cards]).toEqual([[], new Set(["archive-missing"]), 3]);
    expectWhole(world);
    await world.run("migrate", { from: ["backup"], full: true });
    expect(world.notion.tree().map((line) => line.trim())).toEqual([
      "page Docs",
      "page Shelf",
      "page Refunds",
      "page Start",
    ]);
  });

  test("cards in a collection that is closed to the token are counted as missing", async () => {
    const world = await servedWorld(everything().collection("Board", { closed: true }).card("Minutes", "Board"));
    expect(kinds((await world.archive()).warnings)).toEqual(["cards-unseen"]);
  });
});

describe("a later run", () => {
  const COSTLY = new RegExp(`files/|versions|stats/users|pages/${idOf("home")}$|${idOf("Old")}`);
  async function costlyRequests(world, work) {
    const before = world.guruServer.requests.length;
    await work();
    return world.guruServer.requests.slice(before).filter((request) => COSTLY.test(request));
  }

  test("fetches only what changed, also without the cache, and rewrites no page that did not", async () => {
    const world = await servedWorld();
    await world.archive(EVERYTHING);
    const written = () => statSync(world.path(`backup/${pathOf(world, "cards/Refunds")}`)).mtimeMs;
    const before = written();
    rmSync(world.path("migrations.files"), { recursive: true });
    expect(await costlyRequests(world, () => world.archive())).toEqual([]);
    world.guru
      .upload("new")
      .edit("Pay", { content: `<p>raise ${picture("new")}</p>`, modified: "2026-06-01T00:00:00Z" });
    expect(await costlyRequests(world, () => world.archive())).toEqual([
      `GET /api/v1/cards/${idOf("Pay")}/versions`,
      `GET /files/view/${idOf("new")}`,
    ]);
    expect([written(), textOf(world, "cards/Pay")]).toEqual([before, expect.stringContaining("raise")]);
    expectWhole(world);
  });

  test("shares its downloads with the migration, whichever comes first", async () => {
    const [one, other] = [await servedWorld(), await servedWorld()];
    await one.archive();
    expect(await costlyRequests(one, () => one.run("migrate"))).toEqual([]);
    await other.run("migrate", { dryRun: true });
    expect((await costlyRequests(other, () => other.archive())).filter((each) => /files/.test(each)).sort()).toEqual(
      ["logo", "hero"].map((key) => `GET /files/view/${idOf(key)}`).sort(),
    );
  });

  test("follows a new title, keeps what Guru has deleted, and keeps the receipt of somebody who left", async () => {
    const world = await servedWorld();
    await world.archive(EVERYTHING);
    world.guru.edit("Start", { title: "START" }).remove("Refunds");
    Object.assign(world.guru, { templates: [], drafts: [] });
    Object.assign(world.guru.announcements[0], { readCount: 0, receipts: [] });
    expect(await world.archive()).toMatchObject({ problems: [], archive: { deletedCards: 1, files: 5, drafts: 0 } });
    expectWhole(world);
    expect([pathOf(world, "cards/Start"), pathOf(world, "cards/START")]).toEqual([undefined, expect.any(String)]);
    expect(textOf(world, "cards/Refunds")).toMatch(/Deleted in Guru.*thirty.*resolved thread/);
    expect(textOf(world, "templates/")).toContain("Deleted in Guru");
    expect(csv(world, "receipts")).toContain("2026-02-04T08:00");
  });

  test("removes every trace of a card that Guru now shows as private", async () => {
    const world = await servedWorld(
      everything().edit("Diary", {
        private: false,
        earlier: [{ content: "<p>zebra foal</p>", modified: "2025-01-01T00:00:00Z" }],
      }),
    );
    await world.archive(EVERYTHING);
    expect(new Set(holding(world, "zebra").map((path) => path.split("/")[0]))).toEqual(
      new Set([
        "announcements",
        "cards",
        "data",
        "drafts",
        "files",
        "history",
        "index.html",
        "made",
        "manifest.json",
        "search",
        "tables",
      ]),
    );
    world.guru.edit("Diary", { private: true });
    for (const _ of [1, 2]) {
      await world.archive();
      expect(holding(world, "zebra")).toEqual([]);
    }
    expectWhole(world);
  });

  test("with --collection, or a token that sees less, leaves the rest as it is", async () => {
    const world = await servedWorld();
    await world.archive({ collection: ["Docs"] });
    expect([pathOf(world, "cards/Pay"), textOf(world, "index.html")]).toEqual([
      undefined,
      expect.stringMatching(/Not asked for: "HR"/),
    ]);
    await world.archive();
    expect((await world.archive({ collection: ["HR"] })).archive).toMatchObject({
      cards: 4,
      deletedCards: 0,
      templates: 1,
      pages: 1,
    });
    world.guru.edit("HR", { closed: true });
    expect(await world.archive()).toMatchObject({
      archive: { collections: 2, cards: 4, deletedCards: 0 },
      warnings: expect.arrayContaining([expect.objectContaining({ message: expect.stringContaining('"HR"') })]),
    });
  });

  test("mends what was damaged, also where the cache is, and leaves other people's files alone", async () => {
    const world = await servedWorld();
    await world.archive(EVERYTHING);
    const whole = [...filesOf(world)].filter(([path]) => !/^(data.(account|coll)|index|manifest)/.test(path));
    for (const path of filesOf(world).keys())
      if (path !== "manifest.json") writeFileSync(world.path(`backup/${path}`), "rot");
    const hash = createHash("sha256").update(png("chart")).digest("hex");
    writeFileSync(world.path(`migrations.files/${hash.slice(0, 2)}/${hash}`), png("trahc"));
    writeFileSync(world.path("backup/cards/notes.txt"), "mine");
    expect((await world.archive(EVERYTHING)).problems).toEqual([]);
    expect([...filesOf(world)]).toEqual(expect.arrayContaining([...whole, ["cards/notes.txt", Buffer.from("mine")]]));
  });

  test("reports a damaged record that Guru no longer has, and keeps its page", async () => {
    const world = await servedWorld();
    await world.archive();
    world.guru.remove("Refunds");
    writeFileSync(world.path(`backup/data/cards/${idOf("Refunds")}.json`), "rot");
    expect(kinds((await world.archive()).problems)).toEqual(["archive"]);
    expect(textOf(world, "cards/Refunds")).toContain("thirty");
  });

  test("goes on after a kill, and a second process is kept out meanwhile", { tags: "sweep" }, async () => {
    const guru = everything()
      .card("Late", "HR", `<p>${picture("late")}</p>`, { comments: [comment("late")] })
      .upload("late");
    const world = await new World(guru).serve();
    const args = ["archive", "--out", "backup", "--versions", "--json"];
    world.guruServer.intercept = (url) => url.pathname.endsWith(idOf("late")) || undefined;
    const { child, ended } = world.start(args);
    await until(() =>
      expect(readFileSync(world.path("backup/.unfinished/journal"), "utf8")).toContain("cards/Refunds"),
    );
    expect((await world.cli(...args)).json.problems).toMatchObject([{ kind: "state-locked" }]);
    child.kill("SIGKILL");
    await ended;
    const { json } = await world.cli("migrate", "--from", "backup", "--json");
    world.guruServer.intercept = () => undefined;
    const again = await costlyRequests(world, async () =>
      expect((await world.obey(json.problems[0], "archive")).code).toBe(0),
    );
    expect(again.filter((each) => new RegExp(`versions|${idOf("chart")}`).test(each))).toEqual([]);
    expect(textOf(world, "cards/Refunds")).toContain("Version 2");
    expectWhole(world);
  });
});
