// @module-tag sweep
import { readdirSync, readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import sharp from "sharp";
import { expect, test } from "vitest";
import { readableLines } from "../../src/archive/site/readable-json.ts";
import { flatten } from "../../src/core/blocks/tree.ts";
import { readSample } from "../../src/sandbox/sample-workspace.ts";
import { convertFolded, StandaloneCard } from "../../src/transform/html/index.ts";
import { comment, EVERYTHING, everything, filesOf, openArchive, pathOf } from "../support/archives.ts";
import { fileUrl, Guru, picture } from "../support/guru.ts";
import { inBrowser } from "../support/pages.ts";
import { serve } from "../support/servers.ts";
import { closing, World } from "../support/world.ts";

inBrowser("from the disk and with no request, the search finds a card, and its links and pictures work", async () => {
  const guru = everything()
    .card("Café", "Docs", "<p>Crème br<b>û</b>lée and 返金ポリシーについて</p>")
    .card("Thirty", "Docs")
    .upload(
      "chart",
      await sharp({ create: { width: 40, height: 20, channels: 3, background: "red" } })
        .png()
        .toBuffer(),
    );
  for (let index = 0; index < 150; index++) guru.card(`Filler ${index}`, "HR");
  const world = new World(guru);
  await world.archive(EVERYTHING);
  const { page, faults, search } = await openArchive(world);
  const expected = {
    thirty: ["Thirty", "Refunds"],
    "THIRT days": ["Refunds"],
    "thirty retired": [],
    retired: ["Old"],
    "resolved thread": ["Refunds"],
    "form.pdf": ["Refunds"],
    "creme brulee": ["Café"],
    ポリシー: ["Café"],
    金: ["Café"],
    "tile heading": ["Welcome"],
    "template words": ["policy"],
    zebra: [],
  };
  for (const [words, titles] of Object.entries(expected)) expect(await search(words), words).toEqual(titles);
  expect([(await search("filler")).length, await page.textContent("#_found")]).toEqual([
    100,
    expect.stringContaining("150 results"),
  ]);

  await search("start");
  await page.click("#_results a");
  await page.click("text=the rules");
  await page.waitForLoadState();
  expect([await page.textContent(":target"), await page.$eval("article img", (image) => image.naturalWidth)]).toEqual([
    "Rules",
    40,
  ]);
  await page.click(".comment a");
  expect(await page.textContent("h1")).toBe("Pay");
  await page.click(".place >> text=HR");
  expect(await page.textContent(":target h2")).toBe("HR Restricted");
  expect(faults).toEqual([]);
});

inBrowser("nothing that comes from Guru runs, loads from elsewhere, or leads to a file that would", async () => {
  const reached = [];
  const { origin } = await closing(serve((request, response) => reached.push(request.url) && response.end()));
  const hostile = `<script>alert(1)</script><img src="${origin}/a.png" onerror="alert(2)"><img src="x" srcset="${origin}/b">
    <link rel="stylesheet" href="${origin}/c"><style>p{background:url(${origin}/d)}</style><p style="background:url(${origin}/e)">p</p>
    <meta http-equiv="refresh" content="0;url=${origin}/f"><base href="${origin}/"><iframe src="${origin}/g"></iframe>
    <video poster="${origin}/h" src="${origin}/i"></video><svg onload="alert(3)"><image href="${origin}/j"/></svg>
    <form action="${origin}/k"><input autofocus onfocus="alert(4)"></form><a href="javascript:alert(5)">js</a>
    <a href="data:text/html,<script>alert(6)</script>">data</a><a href="${fileUrl("page")}">page.html</a>
    <a href="file:///etc/hosts">local</a><a href="../../config.json">up</a><img src="../../x.png"><p id="_search">clobber</p>`;
  const title = `</title></script><img src="${origin}/t" onerror=alert(7)>`;
  const guru = new Guru()
    .collection("Docs", { title, description: hostile, groups: [title] })
    .folder("Shelf", "Docs", { title, description: hostile });
  const person = { email: title, firstName: title };
  const earlier = [{ content: hostile.repeat(2), modified: "2025-01-01T00:00:00Z", title }];
  guru.card("Card", "Shelf", hostile, {
    title,
    owner: person,
    tags: [title],
    earlier,
    comments: [comment(hostile, { owner: person })],
  });
  guru.upload("page", "<html><script>alert(8)</script></html>", "text/html");
  Object.assign(guru, {
    templates: [{ id: "../../t", templateTitle: title, description: title, content: hostile }],
    drafts: [{ id: title, title, jsonContent: hostile, user: person }],
    announcements: [{ alertId: "a", cardTitle: title, note: hostile, groups: [{ name: title }], receipts: [person] }],
    pages: [
      {
        id: "p",
        title,
        heroImage: `"><script>alert(9)</script>`,
        jsonContent: JSON.stringify([{ text: hostile, url: "javascript:alert(1)" }]),
      },
    ],
  });
  const world = new World(guru);
  await world.archive(EVERYTHING);
  const { page, faults, visit, search } = await openArchive(world);
  expect(await search("onerror")).toHaveLength(7);
  const paths = [...filesOf(world).keys()].filter((path) => /^(?!files).*\.html$/.test(path));
  expect(paths).toHaveLength(8);
  for (const path of paths) {
    await visit(path);
    const links = await page.$$eval("a[href]", (all) => all.map(({ href }) => href));
    const root = pathToFileURL(world.path("backup/")).href;
    expect(
      links.filter(
        (href) => !href.startsWith(origin) && (!href.startsWith(root) || /files\/.*\.(html|svg)$/.test(href)),
      ),
    ).toEqual([]);
  }
  expect([faults, reached]).toEqual([[], []]);
  expect([...filesOf(world).keys()]).toContainEqual(expect.stringMatching(/^files\/.*\/page\.html$/));
});

inBrowser("a cropped picture is shown as it was, and the whole one is kept", async () => {
  const bytes = await sharp({ create: { width: 40, height: 20, channels: 3, background: "red" } })
    .png()
    .toBuffer();
  const content = `<p><span data-ghq-card-content-image-crop="left:0.5;top:0;right:0;bottom:0">${picture("wide")}</span></p>`;
  const world = new World(new Guru().collection("Docs").card("A", "Docs", content).upload("wide", bytes));
  await world.archive();
  const { page, visit } = await openArchive(world);
  await visit(pathOf(world, "cards/"));
  expect(await page.$eval("article img", (image) => image.naturalWidth)).toBe(20);
  expect([...filesOf(world).values()]).toContainEqual(bytes);
});

test("the archive finds every file that a migration from it will ask for", () => {
  const cases = readdirSync("test/cases", { recursive: true }).filter((path) => /input\.\w+$/.test(path));
  const odd = `<p>${fileUrl("a")}</p><table background="${fileUrl("b")}"><tr><td><video poster="${fileUrl("c")}"><source src="${fileUrl("d")}"></video></td></tr></table><img data-src="https://assets.getguru.com/e.png">`;
  const sources = [
    odd,
    `![x](${fileUrl("f")})`,
    ...readSample().cards.map(({ content }) => content),
    ...cases.map((path) => readFileSync(`test/cases/${path}`, "utf8")),
  ];
  const asked = sources.map((source) =>
    flatten(convertFolded(source, {}).blocks).flatMap((block) => (block.type === "attachment" ? block.address : [])),
  );
  expect([cases.length > 0, asked.flat().length > 15]).toEqual([true, true]);
  for (const [index, source] of sources.entries())
    expect(new StandaloneCard(source).files.map(({ address }) => address)).toEqual(
      expect.arrayContaining(asked[index]),
    );
});

test.each([
  [
    "Slate",
    [
      { type: "p", children: [{ text: "a " }, { type: "link", children: [{ text: "b" }] }] },
      { children: [{ text: "c" }] },
    ],
    ["a b", "c"],
  ],
  [
    "fields of its own",
    { root: { tiles: [{ label: "a", backgroundColor: "#fff", data: '{"caption":"b"}' }] } },
    ["a", "b"],
  ],
  ["a bare string", "a", ["a"]],
])("a Page in the form of %s is readable", (_, json, lines) => {
  expect(readableLines(JSON.stringify(json)).map((line) => line.map(({ words }) => words).join(""))).toEqual(lines);
});
