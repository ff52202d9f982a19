import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Log, MOST_LOG_BYTES } from "../../src/core/log.ts";
import { useBucket } from "../support/bucket.ts";
import { fileUrl, Guru, idOf, tangled } from "../support/guru.ts";
import { NOTION_TOKEN } from "../support/notion.ts";
import { GURU_TOKEN } from "../support/servers.ts";
import { temporaryFolder, World } from "../support/world.ts";

const entriesIn = (path) =>
  readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
const REQUEST_ID = idOf("request");

test("each run appends its requests, retries and findings to a log that only its user can read", {
  tags: "sweep",
}, async () => {
  const world = new World(tangled().card("Broken", "Docs", `<img src="${fileUrl("none")}">`));
  let creates = 0;
  world.notion.fault = ({ route }) => (route === "POST pages" && creates++ === 0 ? { outcome: 503 } : undefined);
  world.notion.rewrite = (reply) => Object.assign(reply, { request_id: REQUEST_ID });
  await world.serve();
  const { json } = await world.cli("migrate", "--json", "--no-report");
  await world.cli("archive");
  const entries = entriesIn(world.path("migrations.log"));
  expect(entries.filter(({ event }) => event === "start")).toMatchObject([
    { command: "migrate", flags: expect.arrayContaining(["json", "no report"]) },
    { command: "archive" },
  ]);
  for (const entry of [
    { event: "request", service: "Guru", method: "GET", path: "/api/v1/whoami", status: 200 },
    { event: "request", service: "Notion", path: "/v1/pages", status: 503, code: "service_unavailable" },
    { event: "request", service: "Notion", path: "/v1/pages", status: 200, requestId: REQUEST_ID },
    { event: "retry", service: "Notion", failures: 1 },
    { event: "finding", severity: "problem", kind: "file-missing", id: idOf("Broken") },
    { event: "end", problems: { "file-missing": 1 } },
  ])
    expect(entries).toContainEqual(expect.objectContaining(entry));
  expect(entries.filter(({ event, service }) => event === "request" && service === "Notion")).toHaveLength(
    json.notionRequests,
  );
  expect(statSync(world.path("migrations.log")).mode & 0o777).toBe(0o600);
});

test("the log keeps its newest entries within its cap", () => {
  const path = join(temporaryFolder(), "migrations.log");
  const log = new Log(path, "sync", []);
  const url = `/v1${"/pages".repeat(2000)}`;
  for (let status = 0; status < 1000; status++) log.request("Notion", { method: "GET", url, sentAt: 0, status });
  const sizes = [path, `${path}.1`].map((each) => statSync(each).size);
  expect([
    Math.max(...sizes) <= MOST_LOG_BYTES,
    entriesIn(path).at(-1).status,
    entriesIn(`${path}.1`)[0].status > 0,
  ]).toEqual([true, 999, true]);
});

test("a log that cannot be written fails no run", async () => {
  const world = new World(tangled());
  mkdirSync(world.path("migrations.log"));
  expect((await world.run("migrate")).assessment.ready).toBe(true);
});

test("neither the log nor a bundle holds a token, title, text, name or address", { tags: "sweep" }, async () => {
  const person = { email: "plantedmail@planted.example", firstName: "Plantedfirst", lastName: "Plantedlast" };
  const nested = "<ul><li>plantedtext</li><ul><li>plantedtext</li></ul></ul>".repeat(3);
  const content = `${nested}<a href="https://app.getguru.com/card/plantedlink/x">x</a><a href="https://planted.example/a">y</a><a href="${fileUrl("f")}">planted.txt</a><a href="${fileUrl("none")}">planted.pdf</a>`;
  const comments = [{ id: "plantedid", content: "plantedcomment", owner: person, date: "2026-01-03T00:00:00Z" }];
  const guru = new Guru()
    .collection("plantedcollection", { groups: ["All Members", "plantedgroup", person.email] })
    .folder("plantedfolder", "plantedcollection")
    .card("plantedtitle", "plantedfolder", content, { owner: person, tags: ["plantedtag"], comments })
    .upload("f", "plantedbytes");
  const world = new World(guru);
  await useBucket(world, { store: "stage", prefix: "plantedprefix" });
  Object.assign(world.config, {
    layout: "database",
    patienceSeconds: 0.1,
    collections: ["plantedcollection"],
    database: { title: "planteddatabase" },
    people: { [person.email]: "planted@planted.example" },
    cleanup: [{ replace: "plantedold", with: "plantednew" }],
  });
  await world.serve();
  Object.assign(world.env, { GURU_USER: person.email, NO_PROXY: "planted.example" });
  // Each service refuses something in the user's words, and answers something oddly.
  world.guruServer.intercept = (url, response) => {
    if (url.pathname.endsWith("/permissions")) return [[{ planted: "planted", userAttributes: { plantedKey: 1 } }]];
    return url.pathname.includes("/tagcategories") && !!response.writeHead(403).end('{"description":"planted"}');
  };
  let refusals = 0;
  const message = "body.properties.planted should be plantedtext";
  world.notion.fault = ({ route }) =>
    route === "POST comments" && refusals++ === 0 ? { outcome: 400, message } : undefined;
  world.notion.rewrite = (reply) =>
    reply.markdown && Object.assign(reply, { markdown: `<odd title="planted">\n${reply.markdown}` });
  const state = ["--state", "planted.db"];
  await world.cli("migrate", "--exclude-tag", "plantedflag", ...state);
  const { json } = await world.cli("doctor", "--bundle", "bundle.json", "--json", ...state);

  const [bundle, log] = [readFileSync(json.bundle, "utf8"), readFileSync(world.path("planted.log"), "utf8")];
  for (const secret of [
    "planted",
    GURU_TOKEN,
    NOTION_TOKEN,
    world.env.AWS_SECRET_ACCESS_KEY,
    world.folder,
    "127.0.0.1",
    "http",
  ])
    expect((bundle + log).toLowerCase().replace(/"https?":/g, "")).not.toContain(secret.toLowerCase());
  for (const id of [idOf("plantedtitle"), idOf("f"), world.notion.parentId]) expect(bundle).not.toContain(id);
  expect(JSON.parse(bundle)).toMatchObject({
    versions: { node: process.version },
    settings: { layout: "database", s3: { store: "stage", bucket: "set" } },
    checks: expect.arrayContaining([{ name: "Guru files", status: "warning" }]),
    counts: { items: { card: 1, folder: 1 }, findings: { "problem file-missing": 1 } },
    surprises: expect.arrayContaining([
      expect.objectContaining({
        service: "Guru",
        shape: [[{ "key 1": "string", userAttributes: { "key 1": "number" } }]],
      }),
      expect.objectContaining({ service: "Notion", what: expect.stringContaining("<odd title>") }),
    ]),
    log: expect.arrayContaining([expect.objectContaining({ status: 400, field: "body.properties" })]),
  });
});

test("a bundle is written without tokens and beside a damaged state, and never over another file", {
  tags: "sweep",
}, async () => {
  const world = new World();
  world.env = {};
  writeFileSync(world.path("migrations.db"), "This is no database, though it is long enough to be taken for one.");
  expect((await world.cli("doctor", "--bundle", "bundle.json")).code).toBe(2);
  expect(JSON.parse(readFileSync(world.path("bundle.json"))).counts).toEqual({ unreadable: "state-damaged" });
  expect((await world.cli("doctor", "--bundle", "bundle.json")).stderr).not.toContain("is no bundle");
  expect((await world.cli("doctor", "--bundle", "migrations.db")).stderr).toContain("is no bundle");
  expect(readFileSync(world.path("migrations.db"), "utf8")).toContain("no database");
});
