import { describe, expect, test } from "vitest";
import { newKey, publicUrl } from "../../src/notion/files/s3.ts";
import { useBucket } from "../support/bucket.ts";
import { fileUrl, Guru } from "../support/guru.ts";
import { checksSignatures } from "../support/s3-servers.ts";
import { kinds, World } from "../support/world.ts";

async function withFiles(store, ...names) {
  const guru = new Guru().collection("Docs");
  for (const name of names)
    guru.card(name, "Docs", `<p><a href="${fileUrl(name)}">${name}</a></p>`).upload(name, `text of ${name}`);
  const world = new World(guru, { fetchImport: fetch });
  return Object.assign(world, { bucket: await useBucket(world, { store }) });
}

const sentDirectly = ({ calls }) => calls.filter(({ route }) => route.endsWith("/send")).length;
/** Refuses a part of a key that is too long, as MinIO does. */
const likeMinio = ({ path }) => (Buffer.byteLength(decodeURIComponent(path).split("/").at(-1)) > 255 ? 400 : undefined);
const LONG = `${"報告書".repeat(40)}.txt`;

test.each([
  ["acme", "eu-west-1", "https://acme.s3.eu-west-1.amazonaws.com/a"],
  ["files.acme.example", "eu-west-1", "https://s3.eu-west-1.amazonaws.com/files.acme.example/a"],
  ["Old_Name", "us-east-1", "https://s3.us-east-1.amazonaws.com/Old_Name/a"],
  ["acme", "cn-north-1", "https://acme.s3.cn-north-1.amazonaws.com.cn/a"],
  ["a.b.c", "cn-northwest-1", "https://s3.cn-northwest-1.amazonaws.com.cn/a.b.c/a"],
  ["acme", "eusc-de-east-1", "https://acme.s3.eusc-de-east-1.amazonaws.eu/a"],
])("a file of the bucket %s in %s is at %s", (bucket, region, url) => {
  expect(publicUrl({ bucket, region }, "a")).toBe(url);
});

test.each(["हिन्दी.pdf", "ที่อยู่.txt", "Cafe\u0301.png"])("a key keeps the marks of %s", (name) => {
  expect(newKey({ prefix: "guru" }, name).split("/").at(-1)).toBe(name);
});

test.each(["stage", "all"])("with %s, a long name in any script fits a key", { tags: "sweep" }, async (store) => {
  const world = await withFiles(store, LONG, `${"𠀀".repeat(90)}.txt`);
  world.bucket.fault = likeMinio;
  const result = await world.run("migrate");
  expect([result.warnings, sentDirectly(result)]).toEqual([[], 0]);
  for (const { method, path } of world.bucket.requests) if (method === "PUT") expect(path).toMatch(/\.txt$/);
});

test("a staged key that the server could never hold is no obstacle", async () => {
  const world = await withFiles("stage", "a.txt");
  world.bucket.fault = ({ path }) => (path.endsWith("a.txt") ? 400 : undefined);
  expect((await world.run("migrate")).assessment.ready).toBe(true);
});

test("staging works where deleting an object that is not there answers 404", { tags: "sweep" }, async () => {
  const world = await withFiles("stage", "a.txt");
  world.bucket.fault = ({ method, path }) => (method === "DELETE" && path.endsWith("/check") ? 404 : undefined);
  const result = await world.run("migrate");
  expect([result.warnings, sentDirectly(result), await world.bucket.keys()]).toEqual([[], 0, []]);
});

test("a bucket that is not there is not taken for one that has deleted an object", async () => {
  const world = await withFiles("stage", "a.txt");
  world.config.s3.bucket = "missing";
  await world.run("migrate");
  expect(world.bucket.requests.filter(({ method }) => method === "PUT")).toEqual([]);
});

async function expectStop(world, words) {
  const { error } = await world.attempt("migrate");
  expect([error.kind, error.message, world.notion.pages("a.txt")]).toEqual(["s3", expect.stringMatching(words), []]);
}

test.each([400, 401, 403])(
  "a bucket that answers %i to everything ends the run, before a page lacks its file",
  async (status) => {
    const world = await withFiles("all", "a.txt");
    world.bucket.fault = () => status;
    await expectStop(world, /cannot be used/);
  },
);

test("a bucket that refuses one file costs that file", async () => {
  const world = await withFiles("all", "a.txt", "b.txt");
  world.bucket.fault = ({ path }) => (path.endsWith("a.txt") ? 400 : undefined);
  expect([kinds((await world.finish("migrate")).problems), await world.bucket.keys()]).toEqual([
    ["file-not-stored"],
    [expect.stringMatching(/b\.txt$/)],
  ]);
});

describe.runIf(checksSignatures)("a server that checks signatures", () => {
  test.each([
    ["region", ({ config }) => Object.assign(config.s3, { region: "eu-west-1" }), /AuthorizationHeaderMalformed/],
    ["session token", ({ env }) => Object.assign(env, { AWS_SESSION_TOKEN: "stale" }), /InvalidTokenId/],
    ["secret", ({ env }) => Object.assign(env, { AWS_SECRET_ACCESS_KEY: "wrong" }), /SignatureDoesNotMatch/],
  ])("ends the run for a wrong %s", async (_, spoil, words) => {
    const world = await withFiles("all", "a.txt");
    spoil(world);
    await expectStop(world, words);
  });

  test("with the manual's policy lets anybody read a file, and nobody list or delete", async () => {
    const world = await withFiles("all", "a.txt");
    await world.run("migrate");
    const bucket = `${world.config.s3.endpoint}/wiki`;
    const url = `${bucket}/${(await world.bucket.keys())[0]}`;
    const answers = [await fetch(url), await fetch(bucket), await fetch(url, { method: "DELETE" })];
    expect(answers.map(({ status }) => status)).toEqual([200, 403, 403]);
  });
});
