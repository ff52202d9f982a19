// A Guru with one of everything that an archive keeps, and ways to look into an archive.

import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { parse } from "node-html-parser";
import { ANN, cardUrl, fileUrl, Guru, idOf, link, picture } from "./guru.ts";
import { openPage, searchIn } from "./pages.ts";
import { World } from "./world.ts";

export const BO = { email: "bo@example.com", firstName: "Bo", lastName: "Ng" };
export const EVERYTHING = { versions: true, drafts: true };

export const comment = (content, more = {}) => ({
  id: idOf(content),
  content,
  owner: ANN,
  date: "2026-01-05T10:00:00Z",
  ...more,
});

export function everything() {
  const replies = [1, 2, 3].map((day) => comment(`reply ${day}`, { date: `2026-01-1${day}T10:00:00Z` }));
  const comments = [
    comment(`open thread ${cardUrl("Pay")}`, { replies }),
    comment("resolved thread", { resolved: true, date: "2026-01-06T10:00:00Z" }),
  ];
  const guru = new Guru()
    .collection("Docs", { description: "All we know" })
    .folder("Shelf", "Docs", { groups: ["Managers"] })
    .card(
      "Refunds",
      "Shelf",
      `<h2 id="rules">Rules</h2><p>within thirty days ${picture("chart")}</p><p><a href="${fileUrl("form")}">Form.pdf</a></p>`,
      {
        owner: ANN,
        tags: ["Region:EMEA"],
        views: 41,
        comments,
        template: "policy",
        earlier: [
          {
            content: `<h2>Rules</h2><p>within ninety days ${picture("old chart")}</p>`,
            modified: "2025-05-01T00:00:00Z",
          },
        ],
      },
    )
    .card("Start", "Docs", `<p><a href="${cardUrl("Refunds")}#rules">the rules</a> ${link("Old")}</p>`)
    .card("Old", "Docs", "<p>retired words</p>", { archived: true, comments: [comment("on the old one")] })
    .card("Diary", "Docs", `<p>zebra ${picture("zebra")}</p>`, {
      title: "Zebra diary",
      private: true,
      collaborators: [BO],
      comments: [comment("zebra comment")],
    })
    .collection("HR", { groups: ["Managers"] })
    .card("Pay", "HR")
    .upload("form", "%PDF-1.4 form %%EOF", "application/pdf");
  for (const key of ["chart", "old chart", "zebra", "logo", "hero"]) guru.upload(key);
  const [collection, lastModified] = [{ id: idOf("Docs") }, "2026-01-01T00:00:00.000+0000"];
  const sent = { dateSent: "2026-02-03T11:00:00.000+0000", readCount: 1, unreadCount: 1 };
  const receipts = [{ ...BO, announcementReadAt: "2026-02-04T08:00:00.000+0000" }, ANN];
  const body = [
    { type: "hero", color: "teal", heading: "tile heading", children: [{ text: "page " }, { text: "words" }] },
    { cardId: idOf("Pay") },
  ];
  return Object.assign(guru, {
    members: { Managers: [BO], "All Members": [ANN, BO] },
    templates: [
      {
        id: "id-of-policy",
        templateTitle: "policy",
        description: "For rules",
        content: `<p>template words ${picture("logo")}</p>`,
        collection,
      },
    ],
    drafts: [
      { id: idOf("draft"), title: "Idea", content: "<p>draft words</p>", user: ANN, collection },
      { id: idOf("secret draft"), title: "Zebra draft", content: "<p>zebra</p>", cardId: idOf("Diary"), collection },
    ],
    announcements: [
      {
        alertId: idOf("alert"),
        card: { id: idOf("Refunds") },
        cardTitle: "Refunds",
        note: "note words",
        ...sent,
        receipts,
      },
      { alertId: idOf("secret alert"), card: { id: idOf("Diary") }, cardTitle: "Zebra diary", ...sent, receipts },
    ],
    pages: [
      {
        id: idOf("home"),
        title: "Welcome",
        heroImage: fileUrl("hero"),
        lastModified,
        jsonContent: JSON.stringify(body),
      },
    ],
  });
}

/** A world whose Guru is reached over HTTP, with short waits between tries. */
export async function servedWorld(guru = everything()) {
  const world = new World(guru);
  world.config = { patienceSeconds: 0.3 };
  await world.serveGuru();
  return world;
}

/** Returns the bytes of each file in an archive, by its path. */
export function filesOf(world, folder = "backup") {
  const root = world.path(folder);
  const entries = readdirSync(root, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.map((entry) => join(entry.parentPath, entry.name));
  return new Map(paths.map((path) => [relative(root, path), readFileSync(path)]));
}

export const pathOf = (world, start) => [...filesOf(world).keys()].sort().find((path) => path.startsWith(start));

export const holding = (world, word) =>
  [...filesOf(world)].filter(([path, bytes]) => new RegExp(word, "i").test(path + bytes)).map(([path]) => path);

export const domOf = (world, start) => parse(filesOf(world).get(pathOf(world, start)).toString());

/** Returns the text of the page whose path starts so. */
export const textOf = (world, start) => domOf(world, start).querySelector("main").structuredText.replace(/\s+/g, " ");

/** Opens the index in the browser. */
export async function openArchive(world, options = {}) {
  const { page, faults } = await openPage(world.path("backup/index.html"), options);
  const visit = (path) => page.goto(pathToFileURL(world.path(`backup/${path}`)).href);
  return { page, faults, visit, search: searchIn(page, ["#_search", "#_found", "#_results"]) };
}
