// A workspace whose cards have owners, tags and comments, for the tests of databases.
import { ANN, Guru, idOf, link } from "./guru.ts";
import { World } from "./world.ts";

export const DATABASE = { layout: "database" };

export const GONE = { email: "gone@example.com", firstName: "Gil", lastName: "Left" };

export const comment = (content, more = {}) => ({
  id: idOf(content),
  content,
  owner: ANN,
  date: "2026-02-03T10:00:00Z",
  ...more,
});

export function annotatedCards() {
  const fields = {
    owner: { ...ANN, email: "Ann@Example.com" },
    verifier: "Experts",
    verification: "TRUSTED",
    tags: ["Billing", "Refunds, returns"],
    lastVerified: "2026-03-02T09:30:00Z",
  };
  return new Guru()
    .collection("Docs")
    .folder("X", "Docs")
    .folder("X 2", "X")
    .card("A", "X", `<p>${link("B")}</p>`, { ...fields, comments: [comment("hello")] })
    .card("B", "X 2", `<p>${link("A")}</p>`, { owner: GONE, verification: "STALE", tags: ["billing"] });
}

export function withAnn(guru = annotatedCards(), notionOptions = {}) {
  const world = new World(guru, notionOptions);
  world.notion.store.users.push({ id: idOf("ann"), name: "Ann in Notion", email: "ann@example.com" });
  return world;
}

export const COMPANIES = { title: "Companies", match: { tag: "company" }, properties: {} };

export const deals = (properties) => ({ title: "Deals", match: { folder: "Deals" }, properties });

export function worldWithRecords(guru, ...records) {
  const world = new World(guru);
  Object.assign(world.config, { records });
  world.notion.store.users.push({ id: idOf("ann"), name: "Ann Lee", email: "ann@example.com" });
  return world;
}

export const sales = (content) =>
  new Guru().collection("Sales").card("Guide", "Sales").folder("Deals", "Sales").card("Deal", "Deals", content);
export const company = (guru, key, title = key) => guru.card(key, "Sales", "", { title, tags: ["Company"] });
