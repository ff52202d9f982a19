import { rmSync } from "node:fs";
import sharp from "sharp";
import { expect, test } from "vitest";
import { fileUrl, Guru, png } from "../support/guru.ts";
import { kinds, World } from "../support/world.ts";

const cropped = (crop, source = fileUrl("photo")) =>
  `<p><span data-ghq-card-content-image-crop="${crop}"><img src="${source}"></span></p>`;
const SVG =
  '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20"><rect width="40" height="20" fill="red"/><rect x="20" width="20" height="20" fill="blue"/></svg>';
/** The left half is red, and the right half blue. */
const photo = () => sharp(Buffer.from(SVG));
const RIGHT_HALF = "left:0.5;top:0.25;right:0;bottom:0;ratio:4/3";

/** Returns the width, the height and the main colour of each picture that was sent to Notion. */
function watchUploads(world) {
  const sent = [];
  const send = world.notion.fetch;
  world.notion.fetch = async (url, init) => {
    if (init?.body instanceof FormData) sent.push(await init.body.get("file").arrayBuffer());
    return send(url, init);
  };
  const describe = async (bytes) => {
    const { data, info } = await sharp(Buffer.from(bytes)).raw().toBuffer({ resolveWithObject: true });
    return [info.width, info.height, data[0] > data[2] ? "red" : "blue"];
  };
  return () => Promise.all(sent.map(describe));
}

const worldWith = (content, bytes) =>
  new World(new Guru().collection("Docs").card("A", "Docs", content).upload("photo", bytes));

test.each([
  ["a PNG", () => photo().png().toBuffer()],
  ["a JPEG that is stored on its side", () => photo().rotate(-90).withMetadata({ orientation: 6 }).jpeg().toBuffer()],
  ["a GIF", () => photo().gif().toBuffer()],
  ["an SVG", () => Buffer.from(SVG)],
])("only the shown part of %s reaches Notion", async (_, make) => {
  const world = worldWith(cropped(RIGHT_HALF), await make());
  const uploads = watchUploads(world);
  expect((await world.run("migrate", { full: true })).warnings).toEqual([]);
  expect([await uploads(), (await world.run("sync")).writes]).toEqual([[[20, 15, "blue"]], 0]);
});

test("an embedded picture is cropped too, also stage by stage", async () => {
  const world = worldWith(
    cropped("right:0.5", `data:image/png;base64,${(await photo().png().toBuffer()).toString("base64")}`),
  );
  const uploads = watchUploads(world);
  for (const stage of ["extract", "transform", "load"]) await world.run(stage);
  expect(await uploads()).toEqual([[20, 20, "red"]]);
});

test("a picture that is in Notion whole is fetched again for its crop, after the cache was deleted", async () => {
  const world = worldWith(cropped("left:0"), await photo().png().toBuffer());
  const uploads = watchUploads(world);
  await world.run("migrate");
  rmSync(world.path("migrations.files"), { recursive: true });
  world.guru.edit("A", { content: cropped(RIGHT_HALF) });
  await world.run("sync");
  expect([(await uploads()).at(-1), world.notion.content("A")]).toEqual([[20, 15, "blue"], ["image <image.png>"]]);
});

test.each([
  ["that cannot be decoded", cropped(RIGHT_HALF), async () => png("broken")],
  ["whose figures leave nothing", cropped("left:0.6;right:0.6"), () => photo().png().toBuffer()],
  ["whose figures are no fractions", cropped("left:25"), () => photo().png().toBuffer()],
  ["on another host", cropped(RIGHT_HALF, "https://example.com/a.png"), async () => undefined],
])("a picture %s leaves a note and a problem, and is not published", async (_, content, make) => {
  const world = worldWith(content, await make());
  expect(kinds((await world.finish("migrate")).problems)).toEqual(["crop-failed"]);
  expect([world.notion.content("A"), world.notion.store.uploads.size]).toEqual([
    [expect.stringMatching(/^callout.*A cropped picture could not/)],
    0,
  ]);
  world.guru.edit("A", { content: `<img src="${fileUrl("new")}">` }).upload("new");
  await world.run("sync");
});
