// @module-tag sweep
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { request } from "node:http";
import { expect, test } from "vitest";
import { fileUrl, Guru, idOf } from "../support/guru.ts";
import { until, World } from "../support/world.ts";

const SECRET = "a-long-enough-secret";

async function migrated() {
  const world = await new World(
    new Guru().collection("Docs").folder("Shelf", "Docs").card("A", "Docs").card("B", "Docs"),
  ).serve();
  await world.run("migrate");
  return world;
}

/** Sends no more of a body than the server reads, so that its answer is not lost in a connection that it resets. */
async function statusOfUnfinished(url, headers, start) {
  const sending = request(url, { method: "POST", headers });
  sending.write(start);
  const [{ statusCode }] = await once(sending, "response");
  sending.destroy();
  return statusCode;
}

test("--watch brings each change over, outlives a failed round, and ends with Ctrl-C", async () => {
  const world = await migrated();
  world.guruServer.intercept = (url) => (url.pathname.includes("/search/") ? 403 : undefined);
  const run = world.start(["sync", "--watch", "1s", "--json"]);
  await until(() => expect(run.stderr()).toContain("The next round tries again"));
  world.guruServer.intercept = () => undefined;
  world.guru.edit("A", { content: "<p>new</p>" });
  await until(() => expect(world.notion.content("A")).toEqual(["p new"]));
  run.child.kill("SIGINT");
  expect(await run.ended).toMatchObject({ code: 130, json: { problems: [{ kind: "interrupted" }] } });
});

test("--listen needs a secret", async () => {
  expect(await (await migrated()).cli("sync", "--listen", "0")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("GURU_WEBHOOK_SECRET"),
  });
});

async function listening() {
  const world = await migrated();
  world.env.GURU_WEBHOOK_SECRET = SECRET;
  const run = world.start(["sync", "--listen", "0"]);
  await until(() => expect(run.stderr()).toContain("No page was changed"));
  const origin = /http:\/\/127\.0\.0\.1:\d+/.exec(run.stderr())[0];
  const post = async (secret, body) =>
    (await fetch(`${origin}/webhook?secret=${secret}`, { method: "POST", body })).status;
  return { world, run, origin, post };
}

const event = (key) => ({ eventType: "card-updated", properties: { cardId: idOf(key), content: "<p>forged</p>" } });

test("--listen refuses what it cannot take, and says so on the screen and in the log, without the secret", async () => {
  const { world, run, origin, post } = await listening();
  expect([
    (await fetch(`${origin}/health`)).status,
    await post("a-wrong-secret", "{}"),
    await post("a-wrong-secret", "{}"),
    await post(SECRET, "{"),
    await statusOfUnfinished(`${origin}/webhook?secret=${SECRET}`, { "content-length": 2 ** 20 + 1 }, ""),
    await statusOfUnfinished(`${origin}/webhook?secret=${SECRET}`, {}, " ".repeat(2 ** 20 + 1)),
    await post(SECRET, "{}".padEnd(2 ** 20)),
  ]).toEqual([200, 401, 401, 400, 413, 413, 202]);
  await until(() => expect(run.stderr().match(/refused with \d+/g)).toHaveLength(3));
  const log = readFileSync(world.path("migrations.log"), "utf8");
  expect(log.match(/(?<="webhook","method".*"status":)\d+/g)).toEqual(["401", "400", "413", "202"]);
  expect(log + run.stderr()).not.toMatch(/wrong-secret|enough-secret/);
});

test("--listen finds the events of a batch, which are JSON inside JSON", async () => {
  const { world, run, post } = await listening();
  world.guru.edit("A", { content: "<p>new</p>" }).edit("B", { content: "<p>unannounced</p>" });
  const messages = [{ id: "1", data: JSON.stringify(event("A")) }];
  await post(SECRET, JSON.stringify({ Items: [{ data: { messages } }] }));
  await until(() => expect(run.stderr()).toContain("1 updated"));
  expect([world.notion.content("A"), world.notion.content("B")]).toEqual([["p new"], ["p B text"]]);
});

test.each(['{"batch":"e30="}', "no JSON"])("--listen reads everything after a delivery like %s", async (body) => {
  const { world, post } = await listening();
  world.guru.edit("B", { content: "<p>unannounced</p>" });
  await post(SECRET, body);
  await until(() => expect(world.notion.content("B")).toEqual(["p unannounced"]));
});

test("--listen takes a burst of webhooks as one hint to read those cards again", async () => {
  const { world, run, post } = await listening();
  world.guru.edit("A", { content: "<p>new</p>" }).edit("B", { content: "<p>unannounced</p>" }).card("N", "Shelf");
  world.guruServer.requests.length = 0;
  expect(await post(SECRET, JSON.stringify({ events: [event("A"), event("A"), event("N"), event("A")] }))).toBe(202);
  await until(() => expect(run.stderr()).toContain("1 created, 1 updated"));
  expect([world.notion.content("A"), world.notion.content("B"), world.notion.page("N").parent]).toEqual([
    ["p new"],
    ["p B text"],
    world.notion.page("Shelf"),
  ]);
  expect(world.guruServer.requests.filter((each) => /search|extended$/.test(each))).toHaveLength(2);
});

test("--watch --quiet prints the problems of a round, and nothing else", async () => {
  const world = await migrated();
  world.guru.edit("A", { content: `<img src="${fileUrl("none")}"><center>aligned</center>` });
  const run = world.start(["sync", "--watch", "1h", "--quiet"]);
  await until(() => expect(run.stderr()).toContain('[file-missing] Card "A"'));
  expect(run.stderr()).not.toMatch(/alignment|Reading/);
});
