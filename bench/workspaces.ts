// Generated workspaces. The same seed gives the same cards.

import { createCipheriv } from "node:crypto";
import { stringify } from "csv-stringify/sync";
import { CARD_LIMITS } from "../src/core/model/card-size.ts";
import { cardUrl, fileUrl, Guru, idOf, link, png, shortIdOf } from "../test/support/guru.ts";

function generator(seed: number) {
  let state = seed;
  const next = () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
  const below = (count) => Math.floor(next() * count);
  const words = (count) => Array.from({ length: count }, () => below(36 ** 5).toString(36)).join(" ");
  return { next, below, words };
}

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("");

/** Two collections, with `perFolder` cards in each of their folders. */
function workspaceOf(count, perFolder, contentOf) {
  const guru = new Guru().collection("One").collection("Two");
  const dates = { created: "2025-01-01T00:00:00Z", modified: "2026-01-01T00:00:00Z" };
  for (let index = 0; index < count; index++) {
    const shelf = Math.floor(index / perFolder);
    if (index % perFolder === 0) guru.folder(`Folder ${shelf}`, shelf % 2 ? "Two" : "One");
    const [key, folder] = [`Card ${index}`, guru.folders.at(-1)];
    guru.cards.push({
      id: idOf(key),
      shortId: shortIdOf(key),
      collectionId: folder.collectionId,
      title: key,
      content: contentOf(index, guru),
      ...dates,
    });
    folder.items.push(idOf(key));
  }
  return guru;
}

/** Cards of 20 paragraphs, every other one with a link to any card. */
export function plain(count, perFolder = 50) {
  const { below, words } = generator(1);
  return workspaceOf(count, perFolder, (index) =>
    times(20, (line) => `<p>${words(8)} ${line === 10 && index % 2 === 0 ? link(`Card ${below(count)}`) : ""}</p>`),
  );
}

/** All in one folder, each linking to the next: the worst case for writing targets first, and for keeping order. */
export function chain(count) {
  return workspaceOf(count, count, (index) => `<p>${link(`Card ${index + 1}`)}</p><p>text</p>`);
}

/** Every other card has pictures. */
export function pictured(count, pictures) {
  return workspaceOf(count, 10, (index, guru) =>
    times(index % 2 ? 0 : pictures, (each) => {
      guru.upload(`${index} ${each}`);
      return `<p><img src="${fileUrl(`${index} ${each}`)}"></p>`;
    }),
  );
}

/**
 * In the markup of Guru's editor, with the proportions counted in 158 real cards: a median of 75 blocks and a long
 * tail, 43% with links to cards, 60% with tables, a fifth with lists three or more deep, and 7.7 files a card.
 */
export function realistic(count) {
  const { next, below, words } = generator(2);
  const element = (tag, name, inner, more = "") =>
    `<${tag} class="ghq-card-content__${name}" data-ghq-card-content-type="${name.toUpperCase()}"${more}>${inner}</${tag}>`;
  return workspaceOf(count, 10, (index, guru) => {
    const [links, files, tables, depth] = [
      next() < 0.43,
      next() < 0.73,
      next() < 0.6,
      [1, 1, 2, 2, 2, 2, 2, 2, 3, 3, 4][below(11)],
    ];
    const picture = () => {
      const key = `${index} ${next()}`;
      guru.upload(key, png(key));
      return `<span class="ghq-card-content__image-container"><img class="ghq-card-content__image" src="${fileUrl(key)}" width="640"></span>`;
    };
    // Cards link to their neighbours, which makes cycles.
    const cardLink = () =>
      element("a", "guru-card", words(3), ` href="${cardUrl(`Card ${Math.max(0, index - 10 + below(20)) % count}`)}"`);
    const text = () =>
      [
        words(2 + below(10)),
        next() < 0.45 && element("strong", "bold", words(2)),
        next() < 0.1 && element("span", "text-color", words(2), ' style="color:#9013fe"'),
        links && next() < 0.025 && cardLink(),
      ]
        .filter(Boolean)
        .join(" ");
    const paragraph = () => element("p", "paragraph", files && next() < 0.14 ? picture() : text());
    const list = (levels) =>
      element(
        "ul",
        "bulleted-list",
        times(
          2 + below(3),
          () => element("li", "bulleted-list-item", text()) + (levels > 1 && next() < 0.25 ? list(levels - 1) : ""),
        ),
      );
    const table = (columns) =>
      element(
        "table",
        "table",
        `<tbody>${times(2 + below(10), () =>
          element(
            "tr",
            "table-row",
            times(columns, () => element("td", "table-cell", paragraph())),
          ),
        )}</tbody>`,
      );
    const callout = () =>
      element("section", "callout", paragraph() + list(Math.min(depth, 2)), ' data-ghq-color="blue"');
    const kinds = [
      [0.5, paragraph],
      [0.7, () => element("h1", "large-heading", words(3))],
      [0.78, () => "<hr>"],
      [0.94, () => list(depth)],
      [0.95, callout],
      [1, () => (tables ? table(2 + below(3)) : paragraph())],
    ];
    const size = Math.round(
      42 * Math.exp(0.85 * Math.sqrt(-2 * Math.log(1 - next())) * Math.cos(2 * Math.PI * next())),
    );
    return times(Math.max(1, size), () => {
      const draw = next();
      return kinds.find(([share]) => draw < share)[1]();
    });
  });
}

/** The workspace's cards as a Card Manager CSV. */
export function asCsv({ cards, folders }) {
  const folderOf = new Map(folders.flatMap(({ title, items }) => items.map((id) => [id, title])));
  const rows = cards.map(({ id, shortId, title, content, collectionId }) => [
    title,
    content,
    id,
    folderOf.get(id),
    folders.find((each) => each.id === collectionId).title,
    `https://app.getguru.com/card/${shortId}`,
  ]);
  return stringify([["Title", "Content", "ID", "Folders", "Collection", "Link"], ...rows]);
}

/** One card with a film that is made as it is read. */
export function withFilm(megabytes) {
  const guru = new Guru().collection("One").card("Film", "One", `<a href="${fileUrl("film")}">film.mp4</a>`);
  function* bytes() {
    const cipher = createCipheriv("aes-128-ctr", Buffer.alloc(16), Buffer.alloc(16));
    for (let sent = 0; sent < megabytes; sent++) yield cipher.update(Buffer.alloc(2 ** 20));
  }
  guru.files.set(idOf("film"), { contentType: "video/mp4", bytes });
  return { guru, bytes };
}

/** Cards of different shapes that have nearly as many characters, or as many parts, as a card may have. */
export function largestCards() {
  const count = CARD_LIMITS.parts - 100;
  const words = "some words ".repeat(Math.floor(CARD_LIMITS.markup / count / 11) - 1);
  let all = "";
  for (const { content } of realistic(400).cards) if (all.length + content.length < 7_900_000) all += content;
  return {
    realistic: all,
    "unclosed tags": `<p>${words}`.repeat(count),
    "one table": `<table>${`<tr><td>${words}</td><td>${words}</td></tr>`.repeat(count / 3)}</table>`,
    Markdown: `# Title\n\n${`- ${words}\n`.repeat(count)}`,
  };
}
