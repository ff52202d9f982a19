// Has a released version write the fixtures in test/state/released, one for each layout.
//
//   npx tsx scripts/record-release.ts <the release's dist/cli/main.js>
//
// The release migrates one collection to its end, and is killed in the middle of a second. A second, late fixture
// has what people and the user add in the last days: a hand-over, kept pages and an accepted obstacle.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import Database from "better-sqlite3";
import { ANN, idOf, link, paragraphs, tangled } from "../test/support/guru.ts";
import { NOTION_TOKEN, TestNotion } from "../test/support/notion.ts";
import { fixturePath } from "../test/support/releases.ts";
import { comment, GONE } from "../test/support/rows.ts";
import { GURU_TOKEN, serveGuru, serveNotion } from "../test/support/servers.ts";

const [program] = process.argv.slice(2);
if (!program) throw new Error("Name the dist/cli/main.js of a release.");

const CONFIG = {
  records: [{ title: "Deals", match: { tag: "deal" }, properties: { Amount: { type: "number" } } }],
};

/** Returns a workspace that fills every table of the state. */
function workspace() {
  const thread = comment("see https://example.com/a", { replies: [comment("thanks", { owner: GONE })] });
  return tangled()
    .card("Owned", "Shelf", `<h5>small</h5><p>${link("Later card")}</p>`, {
      owner: ANN,
      verifier: GONE,
      verification: "TRUSTED",
      tags: ["Billing"],
      comments: [thread],
    })
    .card("Deal", "Docs", "<p>Amount: 12</p>", { tags: ["deal"] })
    .card("Refused", "Docs", '<p><a href="https://refused.example/">odd link</a></p>')
    .card("Secret", "Docs", "<p>secret</p>", { private: true })
    .collection("Later")
    .card("Later card", "Later", `<p>${link("Owned")}</p>${paragraphs(150, "later")}`);
}

/** Returns the list that each saved write is added to, with the ids that the sandbox gave out for it. */
function recordWrites(notion) {
  const writes = [];
  const [answer, newId] = [notion.fetch, notion.store.newId];
  let ids = [];
  notion.store.newId = () => ids[ids.push(newId()) - 1];
  const record = async (address, { method, headers, body }) => {
    ids = [];
    const response = await answer(address, { method, headers, body });
    const blob = body instanceof FormData ? body.get("file") : undefined;
    const content = blob
      ? { file: { name: blob.name, type: blob.type, base64: Buffer.from(await blob.arrayBuffer()).toString("base64") } }
      : { text: body };
    if (response.ok && method !== "GET" && !/\/files\/|\/query/.test(address))
      writes.push({ method, path: new URL(address).pathname, ...content, ids, actor: notion.store.actor });
    return response;
  };
  // Requests take turns, so that each id belongs to one of them.
  let turn = Promise.resolve();
  notion.fetch = (address, init) => {
    turn = turn.then(() => record(address, init));
    return turn;
  };
  return writes;
}

async function goToTheLastDays(run, guru, notion) {
  await run(0, "migrate");
  await run(0, "cutover", "--finish", "--yes", "--collection", "Later");
  await notion.retype(notion.block("Later card", "later 0"), "theirs now");
  for (const title of ["Owned", "Long"])
    await notion.retype(notion.block(title, title === "Long" ? "line 0" : "small"), "mine");
  guru.edit("Owned", { content: "<p>rewritten</p>" });
  await run(0, "sync", "--keep", idOf("Owned"), idOf("Long"));
  guru.edit("Deal", { content: "<p>Amount: 13</p>" });
  await run(0, "cutover", "--accept", "behind");
}

async function record(layout, isLate) {
  const [guru, notion, cwd] = [workspace(), new TestNotion(), mkdtempSync(join(tmpdir(), "guru-to-notion-"))];
  notion.store.users.push({ id: idOf("ann"), name: "Ann Lee", email: ANN.email });
  const writes = recordWrites(notion);
  const servers = [await serveGuru(guru), await serveNotion(notion)];
  const env = {
    GURU_USER: ANN.email,
    GURU_TOKEN,
    GURU_API_URL: `${servers[0].origin}/api/v1`,
    GURU_CONTENT_URL: servers[0].origin,
    GURU_RATE: "200",
    NOTION_TOKEN,
    NOTION_API_URL: servers[1].origin,
    NOTION_PARENT: notion.parentId,
    NOTION_RATE: "200",
  };
  writeFileSync(join(cwd, "config.json"), JSON.stringify(CONFIG));
  const run = async (expectedCode, ...args) => {
    const child = spawn(process.execPath, [resolve(program), ...args, "--json"], { cwd, env });
    notion.fault = (call) => {
      if (!isLate && call.text.includes("later 149")) child.kill("SIGKILL");
      return call.text.includes('"url":"https://refused.example') ? { outcome: 400 } : undefined;
    };
    const [output, errors, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
    if (code !== expectedCode) throw new Error(`${args.join(" ")} ended with ${code}: ${output}${errors}`);
    return output;
  };
  await run(0, "migrate", "--layout", layout, "--collection", "Docs", "--full");
  if (isLate) await goToTheLastDays(run, guru, notion);
  else await run(null, "migrate", "--collection", "Later");
  const status = JSON.parse(await run(0, "status"));

  const state = readFileSync(join(cwd, "migrations.db"));
  const format = new Database(join(cwd, "migrations.db")).pragma("user_version", { simple: true });
  const files = [...guru.files].map(([id, { contentType, bytes }]) => [
    id,
    { contentType, base64: Buffer.concat(bytes()).toString("base64") },
  ]);
  const surroundings = {
    guru: { folders: guru.folders, cards: guru.cards },
    files: Object.fromEntries(files),
    users: notion.store.users,
    config: CONFIG,
    writes,
    status,
  };
  const name = isLate ? `${layout}-late` : layout;
  writeFileSync(fixturePath(format, name, "db"), gzipSync(state));
  writeFileSync(fixturePath(format, name, "json"), gzipSync(JSON.stringify(surroundings)));
  for (const server of servers) server.close();
  rmSync(cwd, { recursive: true });
}

for (const layout of ["pages", "database"]) for (const isLate of [false, true]) await record(layout, isLate);
