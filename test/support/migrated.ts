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
