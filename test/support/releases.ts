// States that a released version wrote, each with the Guru and the Notion that it wrote them about.
import { readFileSync, writeFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { Guru } from "./guru.ts";
import { NOTION_TOKEN } from "./notion.ts";
import { World } from "./world.ts";

export const fixturePath = (format, layout, ending) => `test/state/released/format-${format}-${layout}.${ending}.gz`;

/** Returns the bytes of a `migrations.db` in this state format, as its release left them. */
export const releasedState = (format, layout) => gunzipSync(readFileSync(fixturePath(format, layout, "db")));

function formOf({ name, type, base64 }) {
  const form = new FormData();
  form.set("file", new Blob([Buffer.from(base64, "base64")], { type }), name);
  return form;
}

/** Sends the recorded writes again, and has the sandbox give out the ids that the state knows. */
async function replay(notion, writes) {
  const { newId, actor: tool } = notion.store;
  const headers = { authorization: `Bearer ${NOTION_TOKEN}`, "notion-version": "2026-03-11" };
  for (const { method, path, text, file, ids, actor = tool } of writes) {
    notion.store.actor = actor;
    notion.store.newId = () => ids.shift() ?? newId();
    const response = await notion.fetch(`https://sandbox.invalid${path}`, {
      method,
      headers,
      body: file ? formOf(file) : text,
    });
    if (!response.ok) throw new Error(await response.text());
  }
  Object.assign(notion.store, { newId, actor: tool });
}

/** Returns a world as the release left it, and what the release's `status --json` said about it. */
export async function releasedWorld(format, layout) {
  const { guru, files, users, config, writes, status } = JSON.parse(
    gunzipSync(readFileSync(fixturePath(format, layout, "json"))).toString(),
  );
  const world = new World(Object.assign(new Guru(), guru));
  for (const [id, { contentType, base64 }] of Object.entries(files))
    world.guru.files.set(id, { contentType, bytes: () => [Buffer.from(base64, "base64")] });
  world.notion.store.users.push(...users);
  await replay(world.notion, writes);
  writeFileSync(world.path("migrations.db"), releasedState(format, layout), { mode: 0o600 });
  return { world, config, status };
}
