// Two collections that link to each other, for the tests of what follows a migration.
import { Guru, link } from "./guru.ts";
import { World } from "./world.ts";

export function twoCollections() {
  return new Guru()
    .collection("Docs")
    .folder("X", "Docs")
    .folder("Y", "Docs")
    .card("A", "X", `<p>a ${link("B")}</p><ul><li>one</li><ul><li>two</li></ul></ul>`)
    .card("B", "X")
    .card("C", "Y")
    .collection("Other")
    .card("D", "Other", `<p>d ${link("C")}</p>`);
}

export async function migratedWorld(guru = twoCollections(), flags = {}) {
  const world = new World(guru);
  await world.run("migrate", { validate: false, ...flags });
  return world;
}

export const html = (...lines) => lines.map((line) => (line.startsWith("<") ? line : `<p>${line}</p>`)).join("");

/** A world with the one card "Card", migrated. `prepare` gets the world before that. */
export async function oneCard(lines, prepare = (_world) => {}) {
  const world = new World(new Guru().collection("Docs").card("Card", "Docs", html(...lines)));
  prepare(world);
  await world.run("migrate", { validate: false });
  return Object.assign(world, {
    write: (...now) => world.guru.edit("Card", { content: html(...now) }),
    block: (text) => world.notion.block("Card", text),
    shown: () => world.notion.content("Card").map((line) => line.replace(/^p /, "")),
  });
}

export const withPictures = ({ guru }) => guru.upload("left").upload("right");

/** Has Notion refuse the writes whose request passes the test. */
export function refuse({ notion }, test) {
  notion.fault = (call) => (call.writes && test(call) ? { outcome: 400 } : undefined);
}

/** Has migrated under a page "Pilot", which only the state remembers. The page "Wiki" beside it is empty. */
export async function pilotWorld(guru, layout, config = {}) {
  const world = new World(guru);
  const { notion } = world;
  Object.assign(world.config, config);
  delete world.env.NOTION_PARENT;
  for (const title of ["Pilot", "Wiki"]) await notion.addPage(notion.root, title);
  await world.run("migrate", { layout, parent: notion.page("Pilot").id });
  return world;
}
