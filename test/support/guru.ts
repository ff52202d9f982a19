// Builds Guru workspaces for the stand-in.
import { createHash } from "node:crypto";

const hash = (key) => createHash("sha256").update(key).digest();
export const idOf = (key) =>
  hash(key)
    .toString("hex")
    .replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, "$1-$2-$3-$4-$5");
export const shortIdOf = (key) => hash(key).toString("base64").replace(/\W/g, "").slice(0, 8);
export const cardUrl = (key) => `https://app.getguru.com/card/${shortIdOf(key)}/Some-title`;
export const link = (key, label = key) => `<a href="${cardUrl(key)}">${label}</a>`;
export const fileUrl = (key) => `https://content.api.getguru.com/files/view/${idOf(key)}`;
export const paragraphs = (count, word = "line") =>
  Array.from({ length: count }, (_, index) => `<p>${word} ${index}</p>`).join("");
export const png = (key) =>
  Buffer.concat([
    Buffer.from("89504e470d0a1a0a0000000d49484452000000010000000108020000009077535e0000000049444154", "hex"),
    Buffer.from(key),
    Buffer.from("IEND"),
  ]);

export const ANN = { email: "ann@example.com", firstName: "Ann", lastName: "Lee" };

export class Guru {
  folders = [];
  cards = [];
  files = new Map();

  /** Items are named by a key, which is their title unless one is given. */
  get(key) {
    return [...this.folders, ...this.cards].find(({ id }) => id === idOf(key));
  }

  collection(key, fields = {}) {
    this.folders.push({
      id: idOf(key),
      shortId: shortIdOf(key),
      collectionId: idOf(key),
      title: key,
      items: [],
      ...fields,
    });
    return this;
  }

  folder(key, parent, fields = {}) {
    this.folders.push({
      id: idOf(key),
      shortId: shortIdOf(key),
      collectionId: this.get(parent).collectionId,
      title: key,
      items: [],
      ...fields,
    });
    return this.file(key, parent);
  }

  card(key, parent, content = `<p>${key} text</p>`, fields = {}) {
    const dates = { created: "2025-01-02T03:04:05Z", modified: "2026-01-02T03:04:05Z" };
    this.cards.push({
      id: idOf(key),
      shortId: shortIdOf(key),
      collectionId: this.get(parent).collectionId,
      title: key,
      content,
      ...dates,
      ...fields,
    });
    return fields.archived ? this : this.file(key, parent);
  }

  file(key, parent, index = this.get(parent).items.length) {
    this.get(parent).items.splice(index, 0, idOf(key));
    return this;
  }

  unfile(key) {
    for (const folder of this.folders) folder.items = folder.items.filter((id) => id !== idOf(key));
    return this;
  }

  move(key, parent, index?) {
    this.get(key).collectionId = this.get(parent).collectionId;
    return this.unfile(key).file(key, parent, index);
  }

  edit(key, fields) {
    Object.assign(this.get(key), fields);
    return fields.archived ? this.unfile(key) : this;
  }

  remove(key) {
    this.cards = this.cards.filter(({ id }) => id !== idOf(key));
    this.folders = this.folders.filter(({ id }) => id !== idOf(key));
    return this.unfile(key);
  }

  upload(key, bytes = png(key), contentType = "application/octet-stream") {
    this.files.set(idOf(key), { contentType, bytes: () => [Buffer.from(bytes)] });
    return this;
  }
}

/** Small, and with one of everything that takes a request of its own. */
export function tangled() {
  const deep = "<ul><li>one</li><ul><li>two</li><ul><li>three</li><ul><li>four</li></ul></ul></ul></ul>";
  return new Guru()
    .collection("Docs")
    .card("Twin 1", "Docs", `<p>first ${link("Long")}</p>`, { title: "Twin" })
    .folder("Shelf", "Docs")
    .card("Twin 2", "Docs", "<p>second</p>", { title: "Twin" })
    .card("Long", "Shelf", `<p>${link("Twin 1")}</p>${paragraphs(101)}<h2 id="end">End</h2>`)
    .card(
      "Deep",
      "Shelf",
      `${deep}<p><img src="${fileUrl("picture")}"><a href="${cardUrl("Long")}#end">section</a></p>`,
    )
    .file("Twin 2", "Shelf", 1)
    .upload("picture");
}

/** A table with these rows of cells. */
export const grid = (...rows) =>
  `<table>${rows.map((cells) => `<tr>${cells.map((cell) => `<td>${cell}</td>`).join("")}</tr>`).join("")}</table>`;
export const picture = (key) => `<img src="${fileUrl(key)}">`;
/** Two pictures over their labels. The workspace needs the uploads "left" and "right". */
export const gallery = (left = "Fern", right = "Palm") => grid([picture("left"), picture("right")], [left, right]);
