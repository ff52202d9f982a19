import { expect, test } from "vitest";
import { fileUrl, Guru, idOf, png, shortIdOf, tangled } from "../support/guru.ts";
import { serve } from "../support/servers.ts";
import { cleanDump, closing, kinds, World } from "../support/world.ts";

async function overHttp(guru) {
  const world = new World(guru);
  return { world, server: await world.serveGuru() };
}

const withPicture = () =>
  new Guru()
    .collection("Docs")
    .card("A", "Docs", `<img src="${fileUrl("p")}">`)
    .upload("p");

test("every page of a listing is read, by GET alone, and the watermark is the newest change", async () => {
  const guru = new Guru().collection("Docs");
  for (let index = 0; index < 120; index++)
    guru.card(`C${index}`, "Docs", "", index === 70 ? { modified: "2026-05-06T07:08:09.123Z" } : {});
  const { world, server } = await overHttp(guru);
  const { collections } = await world.run("extract");
  expect(collections).toMatchObject([{ cards: 120, watermark: "2026-05-06T07:08:09.123Z", landedUpTo: null }]);
  expect(server.requests.filter((request) => !request.startsWith("GET "))).toEqual([]);
});

test("rate limits, server errors and broken connections are ridden out", { tags: "sweep" }, async () => {
  const { world, server } = await overHttp(tangled());
  const failed = new Map();
  server.intercept = (url, response) => {
    const count = failed.set(url.href, (failed.get(url.href) ?? 0) + 1).get(url.href);
    if (count < 3) return [429, 503][count - 1];
    if (count > 3) return undefined;
    response.writeHead(200, { "content-length": 500 }).write("[{", () => response.destroy());
    return true;
  };
  await world.run("migrate");
  expect(world.notion.dump()).toEqual(await cleanDump(tangled()));
});

test("a collection token that may list neither folders nor the archive still brings its cards", async () => {
  const { world, server } = await overHttp(
    new Guru().collection("Docs").folder("Shelf", "Docs").card("A", "Shelf").card("B", "Docs"),
  );
  server.intercept = (url) => {
    if (url.pathname.endsWith("/whoami"))
      return { tokenType: "COLLECTION", collection: { id: idOf("Docs"), name: "Docs" } };
    return /collections|folders|cardmgr/.test(url.pathname) || url.search.includes("archived") ? 403 : undefined;
  };
  const { warnings } = await world.run("migrate");
  expect(world.notion.tree().sort()).toEqual(["    page A", "  page B", "  page Shelf", "page Docs"]);
  expect(kinds(warnings).sort()).toEqual(["archive-unlisted", "cards-uncounted", "folders-unlisted"]);
});

test("a card that a folder holds and the search misses is fetched by its id", async () => {
  const { world, server } = await overHttp(new Guru().collection("Docs").card("A", "Docs"));
  server.intercept = (url) => (url.pathname.includes("/search/") ? [] : undefined);
  await world.run("migrate");
  expect(world.notion.content("A")).toEqual(["p A text"]);
});

test("cards that Guru counts and does not show are reported", async () => {
  const { world, server } = await overHttp(new Guru().collection("Docs").card("A", "Docs"));
  server.intercept = (url) =>
    url.pathname.endsWith("/collections")
      ? [{ id: idOf("Docs"), name: "Docs", homeBoardSlug: `H${shortIdOf("Docs")}/x`, cards: 3 }]
      : undefined;
  expect((await world.run("extract")).warnings).toMatchObject([
    { kind: "cards-hidden", message: expect.stringContaining("3 cards") },
  ]);
});

test("the token follows neither a redirect nor a next page to another origin", async () => {
  const seen = [];
  const other = await closing(
    serve((request, response) => {
      seen.push(request.headers.authorization);
      response.end(png("elsewhere"));
    }),
  );
  const { world, server } = await overHttp(withPicture());
  server.intercept = (url, response) =>
    url.pathname.includes("/files/") && !!response.writeHead(302, { location: `${other.origin}/a` }).end();
  await world.run("migrate");
  expect([seen, world.notion.content("A")]).toEqual([[undefined], ["image <image.png>"]]);

  server.intercept = (url, response) =>
    url.pathname.includes("/search/") &&
    !!response.writeHead(200, { link: `<${other.origin}/b>; rel="next-page"` }).end("[]");
  expect([(await world.attempt("sync")).error.message, seen]).toEqual([
    expect.stringContaining("another host"),
    [undefined],
  ]);
});

test("a file that Guru answers with a web page for is missing, not a web page", async () => {
  const { world, server } = await overHttp(withPicture());
  server.intercept = (url, response) =>
    url.pathname.includes("/files/") &&
    !!response.writeHead(200, { "content-type": "text/html" }).end("<html>Log in</html>");
  expect((await world.finish("extract")).problems).toMatchObject([{ kind: "file-missing", cardId: idOf("A") }]);
});

test("an outage of Guru ends the run, and costs no file", async () => {
  const { world, server } = await overHttp(withPicture());
  world.config = { patienceSeconds: 0.2 };
  server.intercept = () => (server.requests.some((request) => request.includes("/files/")) ? 503 : undefined);
  expect((await world.attempt("migrate")).error.kind).toBe("outage");
  expect(world.notion.pages("A")).toEqual([]);
});
