import { describe, expect, test } from "vitest";
import { SILENT } from "../../src/core/progress.ts";
import { checkGuru } from "../../src/operations/doctor/guru-checks.ts";
import { everything } from "../support/archives.ts";
import { useBucket } from "../support/bucket.ts";
import { ANN, idOf, tangled } from "../support/guru.ts";
import { World } from "../support/world.ts";

const statuses = ({ checks }) => Object.fromEntries(checks.map(({ name, status }) => [name, status]));

const VERIFIED = { owner: ANN, verifier: ANN, verification: "TRUSTED" };

describe("doctor", () => {
  test("checks everything without a write to Notion", { tags: "sweep" }, async () => {
    const world = new World(tangled().edit("Long", VERIFIED), { uploadLimit: 5 * 2 ** 20 });
    await useBucket(world);
    const { code, json } = await (await world.serve()).cli("doctor", "--json");
    expect(statuses(json)).toEqual({
      "Guru token": "ok",
      "Guru cards": "ok",
      "Guru folders": "ok",
      "Guru sharing": "ok",
      "Guru comments": "ok",
      "Guru files": "ok",
      "Guru extras": "ok",
      "Guru fields": "ok",
      "Notion token": "ok",
      "Parent page": "ok",
      Users: "warning",
      Comments: "ok",
      Uploads: "warning",
      S3: "ok",
      "Write test": "skipped",
    });
    expect([code, world.notion.calls.filter(({ writes }) => writes)]).toEqual([0, []]);
  });

  test("names every fault at once, each with its remedy", { tags: "sweep" }, async () => {
    const world = new World(tangled());
    await useBucket(world, { bucket: "missing" });
    await world.serve();
    world.env.GURU_TOKEN = "wrong";
    const { code, stdout } = await world.cli("doctor", "--parent", idOf("unshared"));
    expect([code, stdout]).toEqual([
      2,
      expect.stringMatching(/✗ Guru token.*API Access[\s\S]*✗ Parent page.*Connections[\s\S]*✗ S3.*Check "s3"/),
    ]);
  });
});

describe("doctor's checks of Guru", () => {
  async function served() {
    const guru = everything();
    Object.assign(guru.cards[0], VERIFIED);
    const world = Object.assign(new World(guru), { config: { patienceSeconds: 0.1 } });
    const complaints = async () =>
      (await checkGuru({ options: world.options(), progress: SILENT, signal: new AbortController().signal })).filter(
        ({ status }) => status !== "ok",
      );
    return { world, server: await world.serveGuru(), complaints };
  }
  const kindOf = (request) =>
    request.replace(
      /\/(cards|folders|collections|groups|comments|announcements|view|gt)\/(?!delegated)[^/]+/g,
      "/$1/:id",
    );

  test("send each kind of request that a migration sends", async () => {
    const { world, server, complaints } = await served();
    expect(await complaints()).toEqual([]);
    const tried = new Set(server.requests.splice(0).map(kindOf));
    await world.run("migrate", { includeArchived: true, includeTemplates: true });
    expect([...new Set(server.requests.map(kindOf))].filter((kind) => !tried.has(kind))).toEqual([]);
  });

  test.each([
    ["/folders$", "Guru folders", "failed"],
    ["/items$", "Guru folders", "failed"],
    ["collections/.*/groups", "Guru sharing", "failed"],
    ["/permissions", "Guru sharing", "warning"],
    ["/members", "Guru sharing", "warning"],
    ["/comments", "Guru comments", "warning"],
    ["/replies", "Guru comments", "warning"],
    ["cards/[^/]+(/extended)?$", "Guru cards", "warning"],
    ["/files/", "Guru files", "failed"],
    ["/versions", "Guru extras", "warning"],
    ["/templates", "Guru extras", "warning"],
  ])("name a refusal of %s", async (path, name, status) => {
    const { server, complaints } = await served();
    server.intercept = (url) => (new RegExp(path).test(url.pathname) ? 403 : undefined);
    expect(await complaints()).toMatchObject([{ name, status, message: expect.stringContaining("HTTP 403") }]);
  });

  test("fail where files answer with a login page", async () => {
    const { server, complaints } = await served();
    server.intercept = (url, response) =>
      url.pathname.includes("/files/") &&
      !!response.writeHead(200, { "content-type": "text/html" }).end("<html>Log in</html>");
    expect(await complaints()).toMatchObject([{ name: "Guru files", status: "failed" }]);
  });

  test.each([
    ["shareStatus", undefined],
    ["lastModified", 1_767_000_000],
    ["verifiers", undefined],
    ["homeBoardSlug", undefined],
    ["type", undefined],
    ["groupName", undefined],
    ["totalReplies", "two"],
  ])("name the field %s if it comes as %s", async (field, value) => {
    const { server, complaints } = await served();
    server.rewrite = (reply) => JSON.parse(JSON.stringify(reply, (key, given) => (key === field ? value : given)));
    const named = field === "groupName" ? "name" : field;
    expect(await complaints()).toContainEqual({
      name: "Guru fields",
      status: "warning",
      message: expect.stringContaining(`"${named}" in`),
    });
  });
});
