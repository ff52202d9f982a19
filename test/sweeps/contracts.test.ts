// The sandbox and the tool were written by the same hands. The SDK's types are Notion's own word on a request, so each
// body is written out as `(body) satisfies CreatePageParameters`, or its sibling, for the compiler to check.
// @module-tag sweep

import { spawnSync } from "node:child_process";
import { symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { useBucket } from "../support/bucket.ts";
import { decide } from "../support/decisions.ts";
import { fileUrl, gallery } from "../support/guru.ts";
import { withAnn } from "../support/rows.ts";
import { FINISH, tiedGuru } from "../support/tied.ts";
import { temporaryFolder } from "../support/world.ts";

/** Each route has its type, and the name under which that takes the id of the path. */
const TYPES = {
  "POST pages": ["CreatePage"],
  "PATCH pages/:id": ["UpdatePage", "page_id"],
  "POST pages/:id/move": ["MovePage", "page_id"],
  "PATCH blocks/:id": ["UpdateBlock", "block_id"],
  "PATCH blocks/:id/children": ["AppendBlockChildren", "block_id"],
  "POST databases": ["CreateDatabase"],
  "PATCH databases/:id": ["UpdateDatabase", "database_id"],
  "PATCH data_sources/:id": ["UpdateDataSource", "data_source_id"],
  "POST data_sources/:id/query": ["QueryDataSource", "data_source_id"],
  "POST views": ["CreateView"],
  "PATCH views/:id": ["UpdateView", "view_id"],
  "POST comments": ["CreateComment"],
  "PATCH comments/:id": ["UpdateComment", "comment_id"],
  "POST file_uploads": ["CreateFileUpload"],
};

function claim(value, type) {
  return `void (${JSON.stringify(value).replace(/[0-9a-f]{8}-?([0-9a-f]{4}-?){3}[0-9a-f]{12}/g, "id")} satisfies N.${type}Parameters);`;
}

/** The SDK lacks `notifications` and `is_archived` of a query. A view's filter and order are those of a query. */
function claimsAbout({ route, text }) {
  const { notifications: _, ...body } = JSON.parse(text);
  const [type, idName] = TYPES[route];
  const named = idName ? { [idName]: "id" } : {};
  if (route.endsWith("/query")) return [claim({ ...named, ...body, is_archived: undefined }, type)];
  if (!route.includes("views")) return [claim({ ...named, ...body }, type)];
  const { filter, sorts, ...view } = body;
  return [claim({ ...named, ...view }, type), claim({ data_source_id: "id", filter, sorts }, "QueryDataSource")];
}

/** Returns the compiler's complaints, each with the claim that it is about. */
function complaintsAbout(calls) {
  const claims = [...new Set(calls.flatMap(claimsAbout))];
  const folder = temporaryFolder();
  symlinkSync(resolve("node_modules"), join(folder, "node_modules"), "junction");
  writeFileSync(join(folder, "bodies.ts"), [...claims, 'import type * as N from "@notionhq/client";'].join("\n"));
  const args = [resolve("node_modules/typescript/bin/tsc"), "--noEmit", "--strict", "--skipLibCheck", "bodies.ts"];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  const lines = (stdout + stderr).split("\n").filter((line) => /^\S/.test(line));
  return lines.map((line) => `${line.slice(0, 400)} in ${claims[/\((\d+),/.exec(line)?.[1] - 1]?.slice(0, 400)}`);
}

async function wholeLife(layout) {
  const guru = tiedGuru().card("Pictures", "Shelf", `${gallery()}<a href="${fileUrl("film")}">Film.mp4</a>`);
  guru
    .upload("left")
    .upload("right")
    .upload("film", Buffer.alloc(21 * 2 ** 20));
  const world = withAnn(guru, { fetchImport: fetch });
  await world.run("migrate", { layout });
  world.guru.edit("A", { title: "Renamed" }).move("B", "Shelf", 0).remove("Pictures");
  world.guru.get("A").comments = [{ ...world.guru.get("A").comments[0], content: "Edited" }];
  await decide(world, { D: { title: "Decided", place: "Other / New" } });
  await world.run("sync", { prune: true });
  const { id: parent } = await world.notion.addPage(world.notion.root, "Elsewhere");
  await world.run("sync", { move: true, parent });
  await world.run("sync", { move: true, parent, layout: layout === "pages" ? "database" : "pages" });
  await world.run("cutover", { ...FINISH, parent });
  await world.run("rollback", { yes: true, parent });
  // The write test has every kind of block and property, and passes files through a bucket.
  await useBucket(world, { store: "stage" });
  world.env.NOTION_PARENT = parent;
  expect((await (await world.serve()).cli("doctor", "--write-test", "--layout", layout)).code).toBe(0);
  return world.notion.calls.filter(({ text }) => text && text !== "{}");
}

test("every request body of a migration's life has the type that Notion's SDK gives it", async () => {
  const calls = [...(await wholeLife("pages")), ...(await wholeLife("database"))];
  expect([...new Set(calls.map(({ route }) => route))].sort()).toEqual(Object.keys(TYPES).sort());
  expect(complaintsAbout(calls)).toEqual([]);
});

test.each([
  ["PATCH blocks/:id/children", { children: [{ paragraph: { rich_text: [], colour: "red" } }] }],
  ["POST pages", { parent: { page_id: "id" }, children: [{ code: { rich_text: [], language: "cobol++" } }] }],
  ["PATCH views/:id", { sorts: [{ property: "title", direction: "up" }] }],
])("a wrong body of %s is caught", (route, body) => {
  expect(complaintsAbout([{ route, text: JSON.stringify(body) }])).toEqual([expect.stringMatching(/^bodies.ts\(\d+,/)]);
});
