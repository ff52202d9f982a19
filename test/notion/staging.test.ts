import { randomBytes } from "node:crypto";
import { describe, expect, test } from "vitest";
import { useBucket } from "../support/bucket.ts";
import { fileUrl, Guru } from "../support/guru.ts";
import { cleanDump, kinds, World } from "../support/world.ts";

const MIB = 2 ** 20;

function pictured(cards, each) {
  const guru = new Guru().collection("Docs");
  for (let card = 0; card < cards; card++) {
    const keys = Array.from({ length: each }, (_, index) => `${card} ${index}`);
    for (const key of keys) guru.upload(key);
    guru.card(`C${card}`, "Docs", keys.map((key) => `<p><img src="${fileUrl(key)}"></p>`).join(""));
  }
  return guru;
}

const withFile = (name, bytes) =>
  new Guru()
    .collection("Docs")
    .card("A", "Docs", `<p><a href="${fileUrl(name)}">${name}</a></p>`)
    .upload(name, bytes);

/** `world.fetchImport` is how Notion reaches the bucket. */
async function staging(guru, notionOptions = {}, store = "stage") {
  const world = new World(guru, { ...notionOptions, fetchImport: (url, init) => world.fetchImport(url, init) });
  return Object.assign(world, { fetchImport: fetch, bucket: await useBucket(world, { store }) });
}

const count = (calls, route) => calls.filter((call) => call.route === route).length;
const SEND = "POST file_uploads/:id/send";
const isImport = ({ text }) => text.includes("external_url");
const onGet = (answer) => (world) => {
  world.fetchImport = (url, init) => (init.method === "HEAD" ? fetch(url, init) : answer(url));
};
const notionFails = (isHit, fault) => (world) => {
  world.notion.fault = (call) => (isHit(call) ? fault : undefined);
};
const bucketFails = (method, status) => (world) => {
  world.bucket.fault = (request) => (request.method === method ? status : undefined);
};

test("each file takes one request, ends up in Notion, and leaves the bucket", { tags: "sweep" }, async () => {
  const world = await staging(pictured(6, 10));
  const [audit, dry] = [
    await (await world.serve()).cli("audit", "--json"),
    await world.run("migrate", { dryRun: true }),
  ];
  expect(world.bucket.requests).toEqual([]);
  const { calls, warnings } = await world.run("migrate");
  expect([count(calls, "POST file_uploads"), count(calls, SEND), warnings]).toEqual([60, 0, []]);
  expect(count(calls, "GET file_uploads")).toBeLessThan(6);
  expect([world.notion.dump(), await world.bucket.keys()]).toEqual([await cleanDump(world.guru), []]);
  for (const expected of [audit.json.estimate.requests, dry.notionRequests])
    expect(Math.abs(expected - calls.length)).toBeLessThan(6);
  const puts = world.bucket.requests.filter(({ method }) => method === "PUT");
  expect(puts.map(({ path, headers }) => [path, headers["cache-control"]])).toEqual(
    Array(60).fill([
      expect.stringMatching(/^\/wiki\/guru\/on-the-way-to-notion\/[0-9a-f]{32}\/image\.png$/),
      "no-store",
    ]),
  );
});

test("a file that would go up in parts is imported whole", { tags: "sweep" }, async () => {
  const world = await staging(withFile("Tour.mp4", randomBytes(21 * MIB)));
  const { calls } = await world.run("migrate");
  expect([count(calls, SEND), world.notion.content("A"), await world.bucket.keys()]).toEqual([
    0,
    ["video <Tour.mp4> Tour.mp4"],
    [],
  ]);
});

describe("every file arrives by a direct upload, and none stays in the bucket", () => {
  test.each([
    ["Notion refuses imports", notionFails(isImport, { outcome: 400 })],
    ["Notion forbids them", notionFails(isImport, { outcome: 403 })],
    ["Notion fails after beginning one", notionFails(isImport, { outcome: 503, saved: true })],
    ["the bucket is not public", bucketFails("HEAD", 403)],
    ["the download fails", onGet(() => new Response(null, { status: 500 }))],
    ["the download is cut short", onGet(() => new Response("short"))],
    [
      "the import never ends",
      (world) =>
        onGet(() => new Promise(() => {}))(Object.assign(world, { config: { ...world.config, timeoutSeconds: 1 } })),
    ],
    [
      "the host gives another type",
      (world) => {
        world.fetchImport = (url, init) => (init.method === "HEAD" ? Response.json({}) : fetch(url));
      },
    ],
    ["the bucket takes no file", bucketFails("PUT", 400)],
    ["the keys may not delete", bucketFails("DELETE", 403)],
    ["there are no keys", (world) => delete world.env.AWS_ACCESS_KEY_ID],
  ])("if %s", { tags: "sweep" }, async (_, mishap) => {
    const world = await staging(pictured(3, 10));
    mishap(world);
    const { calls, warnings } = await world.run("migrate");
    expect([count(calls, SEND), kinds(warnings), await world.bucket.keys()]).toEqual([30, ["staging-failed"], []]);
    expect(calls.filter(isImport).length).toBeLessThanOrEqual(10);
    expect(world.notion.dump()).toEqual(await cleanDump(world.guru));
  });
});

test("one import that fails costs that file's direct upload, and no warning", { tags: "sweep" }, async () => {
  const world = await staging(pictured(1, 5));
  let gets = 0;
  onGet((url) => (++gets === 2 ? Promise.reject(new Error("reset")) : fetch(url)))(world);
  const { calls, warnings } = await world.run("migrate");
  expect([count(calls, SEND), warnings]).toEqual([1, []]);
});

test("without a listing each import is asked after, and no more are begun", { tags: "sweep" }, async () => {
  const world = await staging(pictured(3, 10));
  notionFails(({ route }) => route === "GET file_uploads", { outcome: 400 })(world);
  const { calls, warnings } = await world.run("migrate");
  expect([count(calls, "GET file_uploads/:id"), count(calls, SEND), kinds(warnings)]).toEqual([
    10,
    20,
    ["staging-failed"],
  ]);
});

test("an import that Notion will not attach is uploaded directly", { tags: "sweep" }, async () => {
  const world = await staging(pictured(1, 1));
  const attachesImport = ({ text }) =>
    [...world.notion.store.uploads.values()].some(({ id, isImport }) => isImport && text.includes(id));
  notionFails(attachesImport, { outcome: 400, message: "File upload has an invalid status of pending." })(world);
  await world.run("migrate");
  expect(world.notion.dump()).toEqual(await cleanDump(world.guru));
});

test("a type that Notion refuses goes into a ZIP", { tags: "sweep" }, async () => {
  const world = await staging(withFile("tool.py", "print()"));
  const { warnings } = await world.run("migrate");
  expect([kinds(warnings), await world.bucket.keys()]).toEqual([["file-zipped"], []]);
});

test("a file over Notion's limit is not made public, until the user follows the advice", async () => {
  const world = await staging(withFile("big.txt", "x".repeat(2 * MIB)), { uploadLimit: MIB });
  const { problems } = await world.finish("migrate");
  expect([problems[0].message, world.bucket.requests]).toEqual([
    expect.stringContaining('"s3.store" to "oversize"'),
    [],
  ]);
  world.config.s3.store = "oversize";
  await world.run("sync");
  expect(await world.bucket.keys()).toHaveLength(1);
});

describe("files that are in the bucket when a run ends", () => {
  async function stoppedWith(signal) {
    const world = await (await staging(pictured(1, 8))).serve();
    const run = world.start(["migrate", "--json"]);
    world.notion.fault = ({ route }) => void (route === "GET file_uploads" && run.child.kill(signal));
    world.notion.rewrite = (reply, path) => path.endsWith("file_uploads") && reply.results?.splice(0);
    await run.ended;
    Object.assign(world.notion, { fault: () => undefined, rewrite: undefined });
    return world;
  }

  test("are deleted on Ctrl-C", { tags: "sweep" }, async () => {
    const world = await stoppedWith("SIGINT");
    expect([world.bucket.requests.filter(({ method }) => method === "PUT").length, await world.bucket.keys()]).toEqual([
      8,
      [],
    ]);
  });

  test("are named after a kill, and the next run deletes them and uses their imports", { tags: "sweep" }, async () => {
    const world = await stoppedWith("SIGKILL");
    expect((await world.cli("status", "--json")).json.problems).toContainEqual({
      kind: "staged-files-left",
      message: expect.stringMatching(/^8 files .* s3:\/\/wiki\/guru\/on-the-way-to-notion\/\./),
    });
    await world.run("migrate", { dryRun: true });
    expect(await world.bucket.keys()).toHaveLength(8);
    const { calls } = await world.run("migrate");
    expect([count(calls, "POST file_uploads"), await world.bucket.keys()]).toEqual([0, []]);
  });

  test("are deleted though the state file is lost", { tags: "sweep" }, async () => {
    const world = await stoppedWith("SIGKILL");
    world.loseState();
    await world.run("migrate", { adopt: true });
    expect(await world.bucket.keys()).toEqual([]);
  });

  test("are deleted though the next run cannot reach Notion", { tags: "sweep" }, async () => {
    const world = await stoppedWith("SIGKILL");
    world.env.NOTION_TOKEN = "ntn_revoked";
    expect([(await world.attempt("migrate")).error.kind, await world.bucket.keys()]).toEqual(["notion-token", []]);
  });

  test("are a problem without the bucket in the config, until they are deleted by hand", {
    tags: "sweep",
  }, async () => {
    const world = await stoppedWith("SIGKILL");
    delete world.config.s3;
    expect(kinds((await world.finish("migrate", { report: true })).problems)).toEqual(["staged-files-left"]);
    expect([world.report().verdict.level, kinds((await world.finish("cutover")).problems)]).toEqual([
      "problems",
      expect.arrayContaining(["staged-files-left"]),
    ]);
    for (const key of await world.bucket.keys()) await world.bucket.removeByHand(key);
    await world.run("sync");
  });

  test("are not forgotten when the bucket refuses everything", { tags: "sweep" }, async () => {
    const world = await stoppedWith("SIGKILL");
    world.bucket.fault = () => 403;
    expect(kinds((await world.finish("migrate")).problems)).toEqual(["staged-files-left"]);
    world.bucket.fault = () => undefined;
    await world.run("sync");
    expect(await world.bucket.keys()).toEqual([]);
  });

  test("are a problem while the bucket fails to delete them", { tags: "sweep" }, async () => {
    const world = await staging(pictured(1, 2));
    world.bucket.fault = ({ method, path }) => (method === "DELETE" && path.endsWith(".png") ? 400 : undefined);
    const { problems } = await world.finish("migrate");
    expect(kinds(problems)).toEqual(["staged-files-left"]);
    world.bucket.fault = () => undefined;
    await world.run("sync");
    expect(await world.bucket.keys()).toEqual([]);
  });
});

test.each(["all", "stage"])(
  'with "store": "%s", a browser would not run an HTML or SVG file',
  { tags: "sweep" },
  async (store) => {
    const files = { "page.html": "<html><script>1</script></html>", "logo.svg": "<svg></svg>", "notes.txt": "text" };
    const links = Object.keys(files).map((name) => `<p><a href="${fileUrl(name)}">${name}</a></p>`);
    const guru = new Guru().collection("Docs").card("A", "Docs", links.join(""));
    for (const [name, text] of Object.entries(files)) guru.upload(name, text);
    const world = await staging(guru, {}, store);
    await world.run("migrate");
    const puts = world.bucket.requests.filter(({ method }) => method === "PUT");
    expect(
      Object.fromEntries(puts.map(({ path, headers }) => [path.split("/").at(-1), headers["content-disposition"]])),
    ).toEqual({
      "page.html": "attachment",
      "logo.svg": "attachment",
      "notes.txt": undefined,
    });
  },
);
