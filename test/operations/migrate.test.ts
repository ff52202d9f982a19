import { readFileSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { ANN, Guru, idOf, link, shortIdOf, tangled } from "../support/guru.ts";
import { NOTION_TOKEN } from "../support/notion.ts";
import { GURU_TOKEN } from "../support/servers.ts";
import { cleanDump, World } from "../support/world.ts";

describe("pages", () => {
  test("collections, folders and cards become pages in Guru's order", async () => {
    const guru = tangled().card("Loose", "Docs").unfile("Loose");
    const world = new World(guru);
    await world.run("migrate");
    expect(world.notion.tree()).toEqual([
      "page Docs",
      "  page Twin",
      "  page Shelf",
      "    page Long",
      "    page Twin",
      "    page Deep",
      "  link to Twin",
      "  page Loose",
    ]);
  });

  test("a folder of many cards that link to each other keeps its order", { tags: "sweep" }, async () => {
    const guru = new Guru().collection("Docs", { description: "About <b>us</b>" });
    const titles = Array.from({ length: 130 }, (_, index) => `Card ${(index * 37) % 130}`);
    for (const [index, title] of titles.entries())
      guru.card(title, "Docs", `<p>${link(titles[(index * 7 + 3) % 130])}</p>`);
    const world = new World(guru);
    await world.run("migrate");
    const top = world.notion.dump().filter((line) => /^ {2}\S/.test(line));
    expect(top).toEqual([
      "  p [{gray:Original in Guru}](guru)",
      "  p About {b:us}",
      ...titles.map((title) => `  page ${title}`),
    ]);
  });

  test("a page shows its owner, verification, dates, tags and original in one line", async () => {
    const fields = {
      owner: ANN,
      verifier: "Experts",
      verification: "TRUSTED",
      lastVerified: "2026-03-02T09:30:00Z",
      tags: ["Billing", "EU"],
    };
    const world = new World(new Guru().collection("Docs").card("A", "Docs", "", fields));
    await world.run("migrate");
    const [header] = world.notion.page("A").children;
    expect(world.notion.line(header, ({ url }) => url)).toBe(
      `p {gray:Owner: Ann Lee (ann@example.com) · Verified 2026-03-02 · Verifier: Experts (group) · Created 2025-01-02 · Last modified 2026-01-02 · Tags: Billing, EU · }[{gray:Original in Guru}](https://app.getguru.com/card/${shortIdOf("A")}?activeCard=${idOf("A")})`,
    );
  });

  test("folders that hold each other still arrive once", async () => {
    const world = new World(
      new Guru().collection("Docs").folder("X", "Docs").folder("Y", "X").unfile("X").file("X", "Y").card("A", "Y"),
    );
    await world.run("migrate");
    expect(world.notion.tree()).toEqual(["page Docs", "  page X", "    page Y", "      link to X", "      page A"]);
  });

  test("private and archived cards are counted, and move only on request", async () => {
    const world = new World(
      new Guru()
        .collection("Docs")
        .card("Salaries", "Docs", "<p>hush</p>", { private: true })
        .card("Old", "Docs", "", { archived: true }),
    );
    const { collections } = await world.run("migrate");
    expect([world.notion.tree(), collections[0].leftOut]).toEqual([["page Docs"], { private: 1, archived: 1 }]);
    expect(readFileSync(world.path("migrations.db"), "latin1")).not.toMatch(/hush|Salaries/);
    await world.run("migrate", { includePrivate: true, includeArchived: true });
    expect(world.notion.tree()).toEqual(["page Docs", "  page Salaries", "  page Old"]);
    expect((await world.run("sync", { prune: true })).writes).toBe(0);
  });

  test("a finished migration writes nothing, and its state is private and holds no token", async () => {
    const world = new World(tangled());
    await world.run("migrate");
    expect((await world.run("migrate")).writes).toBe(0);
    expect(statSync(world.path("migrations.db")).mode & 0o777).toBe(0o600);
    expect(readFileSync(world.path("migrations.db"), "latin1")).not.toMatch(
      new RegExp(`${NOTION_TOKEN}|${GURU_TOKEN}`),
    );
  });

  test("the stages alone give what migrate gives, and need Guru only for the first", async () => {
    const world = new World(tangled());
    expect((await world.run("extract")).calls).toEqual([]);
    world.guru = new Guru();
    for (const stage of ["transform", "load", "relink", "validate"]) await world.run(stage);
    expect(world.notion.dump()).toEqual(await cleanDump(tangled()));
  });

  test("a run that names another parent is refused", async () => {
    const world = new World(tangled());
    await world.run("migrate");
    const { error, writes } = await world.attempt("migrate", { parent: idOf("elsewhere") });
    expect([error.kind, writes]).toEqual(["other-parent", 0]);
  });
});

describe("a dry run", () => {
  test("needs no token, predicts the requests, and leaves the real run everything to do", async () => {
    const world = new World(tangled());
    const dry = await world.run("migrate", {
      dryRun: true,
      env: { ...world.env, NOTION_TOKEN: undefined, NOTION_PARENT: undefined },
    });
    expect(dry.calls).toEqual([]);
    const real = await world.run("migrate");
    expect(Math.abs(dry.notionRequests - real.calls.length)).toBeLessThanOrEqual(2);
    expect(real.changes).toHaveLength(6);
  });

  test("of a finished migration finds nothing to do", async () => {
    const world = new World(tangled());
    await world.run("migrate");
    expect((await world.run("migrate", { dryRun: true, full: true })).changes).toEqual([]);
  });
});
