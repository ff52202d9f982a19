import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { buffer } from "node:stream/consumers";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { ZipFile } from "yazl";
import { cardUrl, fileUrl, Guru, idOf, png, shortIdOf } from "../support/guru.ts";
import { kinds, World } from "../support/world.ts";

function offline() {
  const world = new World();
  world.env = { ...world.env, GURU_USER: undefined, GURU_TOKEN: undefined };
  return world;
}

function writeFolder(world, name, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(world.path(`${name}/${path}`)), { recursive: true });
    writeFileSync(world.path(`${name}/${path}`), content);
  }
  return name;
}

async function writeZip(world, name, files) {
  const zip = new ZipFile();
  for (const [path, content] of Object.entries(files)) zip.addBuffer(Buffer.from(content), path);
  zip.end();
  writeFileSync(world.path(name), await buffer(zip.outputStream));
  return name;
}

const mapFiles = (files, change) =>
  Object.fromEntries(Object.entries(files).map(([path, content]) => change(path, content)));
const encoded = (encode) => (files) =>
  mapFiles(files, (path, content) => [path, typeof content === "string" ? encode(content) : content]);

const EXPORT = {
  "collection.yaml": "Version: 2\nTitle: Café\nItems:\n- {ID: f-1, Type: folder}\n- {ID: c-2, Type: card}\n",
  "folders/f-1.yaml":
    "Title: 007\nItems:\n- {ID: c-1, Type: card}\n- {ID: f-2, Type: folder, Title: Inner, Items: [{ID: c-2, Type: card}]}\n",
  "cards/c-1.yaml": `Title: Refunds – EU\nExternalId: ${idOf("Refunds")}\nTags: ["Region:EMEA"]\n`,
  "cards/c-1.html":
    '<p>€5 <a href="cards/c-2">next</a> <a href="folders/f-1">up</a></p><img src="resources/my%20chart.png">',
  "cards/c-2.yaml": "Title: Notes\n",
  "cards/c-2.md": "# Notes\n",
  "cards/c-3.html": "<p>unlisted</p>",
  "resources/my chart.png": png("chart"),
};

const MIGRATED = [
  "page Café",
  "  page 007",
  "    page Refunds – EU",
  "    page Inner",
  "      page Notes",
  "  link to Notes",
  "  page c-3",
];

describe("a collection export", () => {
  test.each([
    ["as it is", (files) => files],
    [
      "in a wrapping folder, with macOS's clutter",
      (files) => ({
        ...mapFiles(files, (path, content) => [`a/b/${path}`, content]),
        "__MACOSX/a/b/._collection.yaml": "\0",
        "a/b/cards/._c-1.yaml": "\0",
      }),
    ],
    ["with a BOM and CRLF", encoded((text) => `\ufeff${text.replaceAll("\n", "\r\n")}`)],
    ["in UTF-16", encoded((text) => iconv.encode(text, "utf-16be", { addBOM: true }))],
    ["in Windows-1252", encoded((text) => iconv.encode(text, "windows-1252"))],
    [
      "with keys in another case",
      encoded((text) => text.replace(/\b(Title|Items|ID|Type|ExternalId):/g, (key) => key.toLowerCase())),
    ],
  ])("%s gives the same pages, zipped or unpacked", async (_, change) => {
    for (const write of [writeZip, writeFolder]) {
      const world = offline();
      await world.run("migrate", { from: [await write(world, "export", change(EXPORT))] });
      expect(world.notion.tree()).toEqual(MIGRATED);
      expect(world.notion.content("Refunds – EU")).toEqual([
        "p €5 [next](page Notes) [up](page 007)",
        "image <my chart.png>",
      ]);
      expect(world.notion.content("Notes")).toEqual(["heading_1 Notes"]);
    }
  });

  test.each([
    ["gbk", "退款"],
    ["shift_jis", "表示"],
    ["cp866", "цена"],
    ["cp850", "ação"],
  ])("whose ZIP has its names in %s has its pictures and its folders' cards", async (page, name) => {
    const [world, raw] = [offline(), iconv.encode(name, page)];
    const standIn = "Z".repeat(raw.length);
    await writeZip(world, "export", {
      "wiki/collection.yaml": "Title: Wiki\n",
      "wiki/folders/f.yaml": `Title: Shelf\nItems: [{ID: ${name}, Type: card}]\n`,
      [`wiki/cards/${standIn}.yaml`]: "Title: Card\n",
      [`wiki/cards/${standIn}.html`]: `<img src="resources/${name}.png">`,
      [`wiki/resources/${standIn}.png`]: png("chart"),
    });
    const zip = readFileSync(world.path("export"), "latin1").replaceAll(standIn, () => raw.toString("latin1"));
    writeFileSync(world.path("export"), zip, "latin1");
    await world.run("migrate", { from: ["export"] });
    expect([world.notion.tree(), world.notion.content("Card")]).toEqual([
      ["page Wiki", "  page Shelf", "    page Card"],
      [`image <${name}.png>`],
    ]);
  });

  test("in the older layout has its board groups, boards and sections as folders", async () => {
    const world = offline();
    const from = writeFolder(world, "Old wiki", {
      "collection.yaml": "Tags: [a]\n",
      "board-groups/g.yaml": "Title: Group\nBoards: [b]\n",
      "boards/b.yaml":
        "Title: Board\nItems:\n- {Type: section, Title: Section, Items: [{ID: c, Type: card}]}\n- {ID: gone, Type: card}\n",
      "cards/c.yaml": "Title: Card\n",
      "cards/c.html": "<p>a</p>",
    });
    const { warnings } = await world.run("migrate", { from: [from] });
    expect([world.notion.tree(), kinds(warnings)]).toEqual([
      ["page Old wiki", "  page Group", "    page Board", "      page Section", "        page Card"],
      ["export-file"],
    ]);
  });

  test("two of them may use the same ids and file names for different things", async () => {
    const world = offline();
    const files = (name) => ({
      "collection.yaml": `Title: ${name}`,
      "cards/1.yaml": `Title: ${name} card`,
      "cards/1.html": '<a href="cards/1">me</a><img src="resources/a.png">',
      "resources/a.png": png(name),
    });
    const from = ["One", "Two"].map((name) => writeFolder(world, name, files(name)));
    await world.run("migrate", { from });
    expect([
      world.notion.content("One card")[0],
      world.notion.content("Two card")[0],
      world.notion.store.uploads.size,
    ]).toEqual(["p [me](page One card)", "p [me](page Two card)", 2]);
    expect((await world.run("migrate", { from: from.toReversed() })).writes).toBe(0);
  });

  test("a file that only Guru has is fetched once an account is given", async () => {
    const world = offline();
    const from = [writeFolder(world, "export", { "cards/a.html": `<img src="${fileUrl("p")}">` })];
    expect((await world.finish("migrate", { from })).problems).toMatchObject([
      { message: expect.stringContaining("GURU_TOKEN") },
    ]);
    world.guru.upload("p");
    await world.run("migrate", { from, env: { ...world.env, GURU_USER: "a", GURU_TOKEN: "b" } });
    expect(world.notion.content("a")).toEqual(["image <image.png>"]);
  });

  test("a broken file costs its card's metadata or content, and no other card", async () => {
    const world = offline();
    const from = [
      writeFolder(world, "export", {
        "cards/a.yaml": "Title: [",
        "cards/a.html": "<p>kept</p>",
        "cards/b.yaml": "Title: B",
        "cards/c.html": "<p>fine</p>",
      }),
    ];
    const { problems } = await world.finish("migrate", { from });
    expect([problems.map(({ cardId }) => cardId), world.notion.content("a"), world.notion.content("c")]).toEqual([
      ["a", "b"],
      ["p kept"],
      ["p fine"],
    ]);
  });

  test("reads nothing outside itself, by a path, a link or the name of an entry", async () => {
    const world = offline();
    writeFileSync(world.path("secret.txt"), "secret");
    const body = ["resources/../../secret.txt", "resources/%2e%2e/%2e%2e/secret.txt", "resources/link.txt"]
      .map((path) => `<p><a href="${path}">x</a></p>`)
      .join("");
    writeFolder(world, "export", { "cards/a.html": body, "resources/keep": "" });
    symlinkSync(world.path("secret.txt"), world.path("export/resources/link.txt"));
    await writeZip(world, "slip.zip", { "cards/b.html": "<p>b</p>", "xx/cards/evil.html": "<p>evil</p>" });
    writeFileSync(
      world.path("slip.zip"),
      readFileSync(world.path("slip.zip"), "latin1").replaceAll("xx/cards", "../cards"),
      "latin1",
    );
    const { problems, warnings } = await world.finish("migrate", { from: ["export", "slip.zip"] });
    expect([new Set(kinds(problems)), kinds(warnings), world.notion.store.uploads.size]).toEqual([
      new Set(["file-missing"]),
      ["export-file", "export-file"],
      0,
    ]);
    expect(world.notion.pages("evil")).toEqual([]);
  });

  test("an entry that unpacks to hundreds of times its size is refused", { tags: "sweep" }, async () => {
    const world = offline();
    const from = [
      await writeZip(world, "bomb.zip", {
        "cards/a.html": '<a href="resources/big.txt">big</a>',
        "resources/big.txt": Buffer.alloc(101 * 2 ** 20),
      }),
    ];
    expect((await world.finish("migrate", { from })).problems).toMatchObject([
      { message: expect.stringContaining("times its packed size") },
    ]);
  });

  test.each([
    ["missing.zip", undefined, "Cannot read"],
    ["cut.zip", "PK\x03\x04 and no more", "may be incomplete"],
    ["notes.csv", "a,b\n1,2\n", '"Title" and "Content"'],
    ["open.csv", 'Title,Content\na,b\nc,"d\n', "line 3"],
  ])("%s ends the run with the cause", async (name, content, cause) => {
    const world = offline();
    if (content) writeFileSync(world.path(name), content);
    const { error, writes } = await world.attempt("migrate", { from: [name] });
    expect([error.kind, error.message, writes]).toEqual(["export", expect.stringContaining(cause), 0]);
  });
});

describe("a Card Manager CSV", () => {
  const ROWS = [
    ["Title", "Content", "ID", "Folders", "Tags", "Last Verified", "Created By", "Trust State", "Collection", "Link"],
    [
      "Café",
      `<p>€5; "net"\n<a href="${cardUrl("B")}">b</a></p>`,
      idOf("A"),
      "X, Y",
      "a, b",
      "2026-03-31T10:00:00.000+0000",
      "Ann Lee",
      "trusted",
      "Docs",
      cardUrl("A"),
    ],
    ["B", "<p>b</p>", idOf("B"), "", "", "", "", "", "Docs", cardUrl("B")],
  ];
  const csv = (rows, delimiter = ",") =>
    rows.map((row) => `${row.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(delimiter)}\r\n`).join("");
  const dated = (date) => csv(ROWS).replace(ROWS[1][5], date);

  async function migrate(content, flags = {}) {
    const world = offline();
    writeFileSync(world.path("cards.csv"), content);
    const result = await world.finish("migrate", { from: ["cards.csv"], ...flags });
    return { world, ...result, warnings: result.warnings.filter(({ kind }) => kind !== "readers-unknown") };
  }

  test.each([
    ["as it is", csv(ROWS)],
    ["with semicolons, a BOM and empty rows", `\ufeffsep=;\r\n${csv(ROWS, ";")};;;\r\n\r\n`],
    ["with tabs, in UTF-16", iconv.encode(csv(ROWS, "\t"), "utf-16le")],
    [
      "in Windows-1252, under a title",
      iconv.encode(`Export of cards,,\r\n\r\n${csv(ROWS)}`, "windows-1252"),
      [{ kind: "encoding", message: expect.stringMatching(/^cards.csv .* read as Windows-1252. If "Café"/) }],
    ],
    [
      "with other headers, in another order",
      csv(
        ROWS.map((row, index) =>
          (index ? row : row.map((name) => ` ${name.replace("Folders", "Boards").toUpperCase()}`)).toReversed(),
        ),
      ),
    ],
    ...["31/03/2026 10:00", "3/31/26 10:00 AM", "31.03.2026", "Mar 31, 2026", "31 March 2026", "46112"].map((date) => [
      `with the date ${date}`,
      dated(date),
    ]),
  ])("%s gives the same pages", async (...[, content, expected = []]) => {
    const { world, problems, warnings } = await migrate(content);
    expect([problems, warnings, world.notion.tree()]).toMatchObject([
      [],
      expected,
      ["page Docs", "  page X", "    page Café", "  page Y", "    link to Café", "  page B"],
    ]);
    expect(world.notion.dump(world.notion.page("Café"))).toEqual([
      "p {gray:Owner: Ann Lee · Verified 2026-03-31 · Tags: a, b · }[{gray:Original in Guru}](guru)",
      'p €5; "net" [b](page B)',
    ]);
  });

  test("an ambiguous date gets a message, and an option settles it", async () => {
    expect((await migrate(dated("03/04/2026"))).warnings).toMatchObject([
      { kind: "ambiguous-date", message: expect.stringMatching(/03\/04\/2026.*dateOrder/) },
    ]);
    const { world } = await migrate(dated("03/04/2026"), { dateOrder: "day-first" });
    expect(world.notion.dump(world.notion.page("Café"))[0]).toContain("Verified 2026-04-03");
  });

  test("a cell that Excel cut off is a problem", async () => {
    const { problems } = await migrate(csv([ROWS[0], ["Long", `<p>${"word ".repeat(7000)}`.slice(0, 32_767)]]));
    expect(problems).toMatchObject([{ message: expect.stringContaining("Excel") }]);
  });

  test("a text that a spreadsheet took for a formula is a problem, and such a title a warning", async () => {
    const rows = [
      ["Title", "Content"],
      ["Open", "#¿NOMBRE?"],
      ["#ИМЯ?", "<p>a</p>"],
      ["#1 rule!", "#Hello?"],
    ];
    const { problems, warnings } = await migrate(csv(rows));
    expect([problems, warnings]).toMatchObject([
      [{ kind: "csv-row", message: expect.stringContaining('content at line 2 of cards.csv is "#¿NOMBRE?"') }],
      [{ kind: "csv-row", message: expect.stringContaining("title at line 3") }],
    ]);
  });

  test("a card stays out unless the word under Archived is known to mean no", async () => {
    const words = ["PRAWDA", "FAŁSZ", "", "Active", "kanske"];
    const table = (last) =>
      csv([["Title", "Content", "Archived"], ...words.with(-1, last).map((word, at) => [`C${at}`, "a", word])]);
    const { world, warnings } = await migrate(table("kanske"));
    expect(world.notion.tree()).toEqual(["page cards", "  page C1", "  page C2", "  page C3"]);
    expect(warnings).toMatchObject([{ kind: "csv-row", message: expect.stringMatching(/"kanske".*1 card count/) }]);
    writeFileSync(world.path("cards.csv"), table("no"));
    await world.run("migrate", { from: ["cards.csv"] });
    expect(world.notion.tree()).toContain("  page C4");
  });

  test("a link that a mail filter has wrapped leads to the card's page", async () => {
    const wrapped = `https://eur01.safelinks.protection.outlook.com/?url=${encodeURIComponent(cardUrl("B"))}&data=1`;
    const { world, problems } = await migrate(
      csv(ROWS).replace(`""${cardUrl("B")}"">b</a>`, `""${wrapped}"">b</a> ${wrapped}`),
    );
    expect([problems, world.notion.content("Café")]).toEqual([[], [`p €5; "net" [b](page B) [${wrapped}](page B)`]]);
  });

  test("adds its metadata to a collection export of the same cards", async () => {
    const world = offline();
    writeFileSync(
      world.path("cards.csv"),
      csv([ROWS[0], ["Refunds – EU", "<p>cut</p>", idOf("Refunds"), "Elsewhere", "a", "", "Ann Lee", "", "Café", ""]]),
    );
    await world.run("migrate", { from: ["cards.csv", writeFolder(world, "export", EXPORT)] });
    expect(world.notion.tree()).toEqual(MIGRATED);
    expect(world.notion.dump(world.notion.page("Refunds – EU")).join()).toMatch(/Owner: Ann Lee.*€5/);
  });

  test("a later sync by API takes over its collection, folders and cards", async () => {
    const { world } = await migrate(csv(ROWS));
    const pages = world.notion.nodes().filter(({ type }) => type === "child_page");
    world.guru = new Guru()
      .collection("Renamed")
      .folder("X", "Renamed")
      .folder("Y", "X")
      .card("A", "X", "<p>new</p>")
      .card("B", "Renamed");
    await world.run("sync", { env: { ...world.env, GURU_USER: "a", GURU_TOKEN: "b" }, prune: true });
    expect(world.notion.tree()).toEqual(["page Renamed", "  page X", "    page Y", "    page A", "  page B"]);
    expect(world.notion.nodes()).toEqual(expect.arrayContaining(pages));
    expect(world.notion.line(world.notion.page("X").children[0], ({ url }) => url)).toContain(shortIdOf("X"));
  });
});

test("two exports with one title are warned of, and neither overwrites the other", async () => {
  const world = offline();
  const exportOf = (word) => ({
    "collection.yaml": "Title: General\n",
    "cards/c-1.yaml": `Title: ${word}\n`,
    "cards/c-1.html": `<p>${word} text</p>`,
  });
  const from = [await writeZip(world, "a.zip", exportOf("First")), await writeZip(world, "b.zip", exportOf("Second"))];
  expect(kinds((await world.run("migrate", { from })).warnings)).toEqual(["export-title"]);
  const tree = ["page General", "  page First", "page General", "  page Second"];
  expect(world.notion.tree()).toEqual(tree);
  for (const again of [from.toReversed(), [from[1]], [from[0]]])
    expect((await world.run("sync", { from: again })).writes).toBe(0);
  const later = await writeZip(world, "c.zip", exportOf("Third"));
  expect(kinds((await world.run("migrate", { from: [later] })).warnings)).toEqual(["export-title"]);
  expect(world.notion.tree()).toEqual([...tree, "page General", "  page Third"]);
});
