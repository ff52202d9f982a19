// A workspace with one of every tie to Guru that a page can have.
import { ANN, cardUrl, fileUrl, Guru, link } from "./guru.ts";
import { World } from "./world.ts";

const comment = { id: "c1", content: `See ${cardUrl("Secret")}`, owner: ANN, date: "2026-01-03T00:00:00Z" };

export function tiedGuru() {
  return new Guru()
    .collection("Docs")
    .folder("Shelf", "Docs", { description: `<p>about ${link("Secret")}</p>` })
    .card(
      "A",
      "Shelf",
      `<p>a ${link("B")} ${link("Secret")}</p><ul><li>one</li><ul><li>${link("Gone")}</li></ul></ul><p>later ${link("D")}</p>`,
      { comments: [comment] },
    )
    .card(
      "B",
      "Docs",
      `<table><tr><td>${link("Secret")}</td></tr></table><a href="${cardUrl("Gone")}"><img src="${fileUrl("p")}"></a>` +
        '<iframe src="https://app.getguru.com/page/1"></iframe><p><a href="https://app.getguru.com/page/2">home</a></p>',
    )
    .card("Secret", "Docs", "<p>hush</p>", { private: true })
    .collection("Other")
    .card("D", "Other", `<p>d ${link("A")}</p>`)
    .upload("p");
}

export const FINISH = { finish: true, yes: true };

export async function tiedWorld(flags = {}) {
  const world = new World(tiedGuru());
  await world.run("migrate", { validate: false, ...flags });
  return world;
}
