import { randomBytes } from "node:crypto";
import { rmSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import yauzl from "yauzl";
import { sha256 } from "../../src/core/digest.ts";
import { fileName } from "../../src/notion/files/names.ts";
import { useBucket } from "../support/bucket.ts";
import { fileUrl, Guru, idOf, paragraphs, png } from "../support/guru.ts";
import { serve } from "../support/servers.ts";
import { closing, kinds, World } from "../support/world.ts";

const MIB = 2 ** 20;
const PDF = "%PDF-1.4\n%%EOF\n";
const attach = (key, name = key) => `<p><a href="${fileUrl(key)}">${name}</a></p>`;
const withFile = (name, bytes) =>
  new Guru()
    .collection("Docs")
    .card("A", "Docs", `<p>before</p>${attach(name)}<p>after</p>`)
    .upload(name, bytes);
const uploads = (world) => [...world.notion.store.uploads.values()];

test.each([
  [{ label: "Unnamed", picture: true }, { sniffed: "png" }, "image.png"],
  [{ label: "image.png", picture: true }, { sniffed: "jpg" }, "image.jpg"],
  [{ label: "the order form" }, { sniffed: "pdf" }, "the order form.pdf"],
  [{ label: "click here" }, { name: "Plan 2026.xlsx", sniffed: "xlsx" }, "Plan 2026.xlsx"],
  [{ label: "Report v1.2" }, { contentType: "text/csv" }, "Report v1.2.csv"],
  [{ label: "design.sketch" }, { sniffed: "zip" }, "design.sketch"],
])("%o with %o is named %s", (attachment, file, name) => {
  expect(fileName(attachment, file)).toBe(name);
});

test("each kind of file gets its own type of block, under its real name", async () => {
  const files = {
    "Order form.pdf": PDF,
    "Tour.mp4": "film",
    "Jingle.mp3": "tune",
    "Plan.xlsx": "cells",
    [`${"long ".repeat(30)}name.txt`]: "text",
  };
  const guru = new Guru().collection("Docs").card(
    "A",
    "Docs",
    Object.keys(files)
      .map((name) => attach(name))
      .join(""),
  );
  for (const [name, bytes] of Object.entries(files))
    guru.upload(name, bytes, name.endsWith("pdf") ? "application/pdf" : undefined);
  const world = new World(guru);
  await world.run("migrate");
  const lines = world.notion.content("A");
  expect(lines.slice(0, 4)).toEqual([
    "pdf <Order form.pdf> Order form.pdf",
    "video <Tour.mp4> Tour.mp4",
    "audio <Jingle.mp3> Jingle.mp3",
    "file <Plan.xlsx> Plan.xlsx",
  ]);
  expect(lines[4]).toMatch(/….txt (long ){30}name.txt$/);
  expect(
    uploads(world)
      .map(({ hash }) => hash)
      .sort(),
  ).toEqual(
    Object.values(files)
      .map((bytes) => sha256(bytes))
      .sort(),
  );
});

test("one content is uploaded once, whichever addresses and cards name it", async () => {
  const embedded = `<img src="data:image/png;base64,${png("same").toString("base64")}">`;
  const guru = new Guru()
    .collection("Docs")
    .card("A", "Docs", `<img src="${fileUrl("x")}">${embedded}`)
    .card("B", "Docs", `<img src="${fileUrl("y")}">`);
  const world = new World(guru.upload("x", png("same")).upload("y", png("same")));
  await world.run("migrate");
  expect([uploads(world).length, world.notion.dump().filter((line) => line.includes("image")).length]).toEqual([1, 3]);
});

test("a file over 20 MB goes in parts, also when a part's answer is lost", async () => {
  const bytes = randomBytes(25 * MIB);
  const world = new World(withFile("film.mp4", bytes));
  let sends = 0;
  world.notion.fault = ({ route }) =>
    /send|complete/.test(route) && ++sends % 2 === 0 ? { outcome: "dropped", saved: true } : undefined;
  await world.run("migrate");
  expect(uploads(world)).toMatchObject([{ parts: 3, hash: sha256(bytes) }]);
});

test("a type that Notion refuses arrives zipped", async () => {
  const world = new World(withFile("script.py", "print(1)"));
  const { warnings } = await world.run("migrate");
  expect([world.notion.content("A")[1], kinds(warnings)]).toEqual([
    "file <script.py.zip> script.py.zip",
    ["file-zipped"],
  ]);
  const stored = await world.notion.fetch(`https://sandbox.invalid/files/${uploads(world)[0].id.replaceAll("-", "")}`);
  const zip = await yauzl.fromBufferPromise(Buffer.from(await stored.arrayBuffer()));
  const entries = [];
  for await (const entry of zip.eachEntry())
    entries.push([entry.fileName, String(await buffer(await zip.openReadStreamPromise(entry)))]);
  expect(entries).toEqual([["script.py", "print(1)"]]);
});

test("a file that cannot be had leaves a note, and a later run puts it in its place", async () => {
  const world = new World(withFile("form.pdf", PDF));
  world.guru.files.clear();
  expect((await world.finish("migrate")).problems).toMatchObject([{ kind: "file-missing", cardId: idOf("A") }]);
  expect(world.notion.content("A")[1]).toBe(
    "callout(yellow_background) A file form.pdf could not be brought over from Guru. [See the original](guru)",
  );
  expect(await world.finish("migrate")).toMatchObject({ writes: 0, problems: [{ kind: "file-missing" }] });
  world.guru.upload("form.pdf", PDF);
  await world.run("migrate");
  expect(world.notion.content("A")).toEqual(["p before", "pdf <form.pdf> form.pdf", "p after"]);
});

test("an upload that expired before its page was written is made again", async () => {
  const world = new World(
    new Guru()
      .collection("Docs")
      .card("A", "Docs", `${paragraphs(120)}<img src="${fileUrl("p")}">`)
      .upload("p"),
  );
  let late = 0;
  world.notion.store.now = () => Date.now() + late;
  world.notion.fault = ({ route }) => {
    if (route === "PATCH blocks/:id/children") late = 2 * 3_600_000;
  };
  await world.run("migrate");
  expect([world.notion.content("A").at(-1), uploads(world).length]).toEqual(["image <image.png>", 2]);
});

test("the cache may be deleted after a migration", async () => {
  const world = new World(withFile("form.pdf", PDF));
  await world.run("migrate");
  rmSync(world.path("migrations.files"), { recursive: true });
  world.guru.files.clear();
  expect((await world.run("sync", { full: true })).writes).toBe(0);
});

describe("S3", () => {
  const urlIn = (line) => /http\S+/.exec(line)[0];

  test("takes the files that are over Notion's limit, once it is configured", async () => {
    const bytes = randomBytes(9 * MIB);
    const guru = withFile("Große Tour.mp4", bytes).card("B", "Docs", attach("small.txt")).upload("small.txt", "text");
    const world = new World(guru, { uploadLimit: 5 * MIB });
    expect((await world.finish("migrate")).problems).toMatchObject([
      { kind: "file-not-stored", message: expect.stringContaining("5 MB") },
    ]);
    await useBucket(world);
    await world.run("migrate");
    expect(world.notion.content("B")).toEqual(["file <small.txt> small.txt"]);
    const line = world.notion.content("A")[1];
    expect(line).toMatch(/^video http:\S+\/wiki\/guru\/[0-9a-f]{32}\/Gro%C3%9Fe_Tour.mp4 Große Tour.mp4$/);
    const response = await fetch(urlIn(line));
    expect([response.headers.get("content-type"), sha256(await buffer(response.body))]).toEqual([
      "video/mp4",
      sha256(bytes),
    ]);
  });

  test("can take every file, and a dry run puts none there", async () => {
    const world = new World(
      new Guru()
        .collection("Docs")
        .card("A", "Docs", `<img src="${fileUrl("p")}">`)
        .upload("p"),
    );
    await useBucket(world, { store: "all", bucket: "missing" });
    await world.run("migrate", { dryRun: true });
    expect((await world.attempt("migrate")).error.message).toContain('bucket "missing" cannot be used');
    world.config.s3.bucket = "wiki";
    await world.run("migrate");
    expect([uploads(world), (await fetch(urlIn(world.notion.content("A")[0]))).headers.get("content-type")]).toEqual([
      [],
      "image/png",
    ]);
  });

  async function sharedFile(s3 = {}) {
    const world = new World(withFile("a.pdf", PDF).card("B", "Docs", attach("a.pdf")));
    return Object.assign(world, { bucket: await useBucket(world, { store: "all", ...s3 }) });
  }

  test.each([
    ["lost", "removeByHand", "file-unreadable"],
    ["changed", "replaceByHand", "file-differs"],
  ])("has a file that it %s found by validation, and stored again for all its pages", async (_, damage, kind) => {
    const world = await sharedFile();
    await world.run("migrate");
    await world.bucket[damage]((await world.bucket.keys())[0]);
    const { problems, writes } = await world.finish("validate", { full: true });
    expect([kinds(problems), writes]).toEqual([[kind, kind], 0]);
    await world.run("sync", { force: ["A"] });
    const urls = [urlIn(world.notion.content("A")[1]), urlIn(world.notion.content("B")[0])];
    expect([await (await fetch(urls[0])).text(), urls[1]]).toEqual([PDF, urls[0]]);
    expect((await world.run("sync", { force: ["A"], full: true })).writes).toBe(0);
  });

  test("fails validation while its files are not public, at one request a file", async () => {
    const answers = [403, 503, 200];
    const front = await closing(serve((_, response) => response.writeHead(answers.shift()).end(PDF)));
    const world = await sharedFile({ publicUrl: front.origin });
    const denied = {
      kind: "file-unreadable",
      message: expect.stringMatching(/S3 \(HTTP 403\).*Let anybody read http/),
    };
    expect((await world.finish("migrate")).problems).toMatchObject([denied, denied]);
    expect([(await world.run("sync")).writes, answers]).toEqual([0, []]);
  });
});
