// A wiki as the parent, and Notion's own owner and verification.
import { describe, expect, test } from "vitest";
import { decide } from "../support/decisions.ts";
import { ANN, Guru, idOf, tangled } from "../support/guru.ts";
import { PERSON_ID } from "../support/notion.ts";
import { DATABASE, GONE, withAnn } from "../support/rows.ts";
import { cleanDump, kinds } from "../support/world.ts";

const inDays = (days) => `${new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10)}T09:00:00.000Z`;

function reviewedCards() {
  const dates = (last, next) => ({ owner: ANN, lastVerified: inDays(last), nextVerification: inDays(next) });
  const cards = {
    Current: { verification: "TRUSTED", ...dates(-10, 80) },
    Lapsed: { verification: "TRUSTED", ...dates(-100, -10) },
    Flagged: { verification: "NEEDS_VERIFICATION", ...dates(-10, 80) },
    Regular: { verification: "TRUSTED", lastVerified: inDays(-10), interval: 30, owner: GONE, verifier: ANN },
    Forever: { verification: "TRUSTED", owner: GONE },
    Untracked: { owner: ANN },
  };
  const guru = new Guru().collection("Docs").folder("Shelf", "Docs");
  for (const [title, fields] of Object.entries(cards)) guru.card(title, "Shelf", "<p>one</p><p>two</p>", fields);
  return guru;
}

function inWiki(guru = reviewedCards(), config = { notionVerification: true }) {
  const world = withAnn(guru);
  world.notion.store.users.push({ id: PERSON_ID, name: "Bo", email: "bo@example.com" });
  const wiki = world.notion.addWiki();
  world.env.NOTION_PARENT = wiki.id;
  Object.assign(world.config, config);
  return Object.assign(world, { wiki });
}

/** Returns the state, the end and the owners that Notion shows. */
async function shown({ notion }, title) {
  const { Prüfung, Besitzer } = (await notion.asPerson("GET", `pages/${notion.page(title).id}`)).properties;
  const names = Besitzer.people.map(({ id }) => (id === idOf("ann") ? "Ann" : "Bo"));
  return [Prüfung.verification.state, Prüfung.verification.date?.end, ...names];
}

const refuse = (world, isRefused) => {
  world.notion.fault = (call) => (isRefused(call) ? { outcome: 400 } : undefined);
};

describe("a wiki as the parent", () => {
  test("gets the same pages as a plain one, which validate, and go with a rollback", async () => {
    const world = inWiki(tangled().collection("More").card("Extra", "More"), {});
    const { warnings } = await world.run("migrate", { full: true });
    expect([world.notion.dump(world.wiki), kinds(warnings)]).toEqual([await cleanDump(world.guru), []]);
    const [sync, cutover] = [await world.run("sync"), await world.run("cutover")];
    expect([sync.writes, cutover.assessment.ready, kinds(cutover.warnings).includes("page-moved")]).toEqual([
      0,
      true,
      false,
    ]);
    await world.run("rollback", { yes: true });
    expect(world.notion.dump(world.wiki)).toEqual([]);
  });

  test("has its pages in their place, also while its query lags behind", async () => {
    const world = inWiki(reviewedCards(), {});
    world.notion.store.isIndexed = () => false;
    expect(kinds((await world.run("migrate")).warnings)).not.toContain("page-moved");
  });

  test("has no page twice after a lost answer, or a lost state", async () => {
    const world = inWiki(reviewedCards(), {});
    let isFirst = true;
    world.notion.fault = ({ route }) => {
      if (route !== "POST pages" || !isFirst) return undefined;
      isFirst = false;
      return { outcome: 503, saved: true };
    };
    await world.run("migrate");
    world.loseState();
    expect((await world.attempt("migrate")).error.kind).toBe("earlier-migration");
    await world.run("migrate", { adopt: true });
    expect(world.notion.dump(world.wiki)).toEqual(await cleanDump(world.guru));
  });

  test("can be moved into, as a collection's own parent, and is known to later runs and dry runs", async () => {
    const world = inWiki();
    world.env.NOTION_PARENT = world.notion.parentId;
    await world.run("migrate");
    world.config.parents = { Docs: world.wiki.id };
    await world.run("sync", { move: true });
    expect([world.notion.page("Docs").parent, await shown(world, "Current")]).toEqual([
      world.wiki,
      ["verified", inDays(80), "Ann"],
    ]);
    expect(kinds((await world.run("validate")).warnings)).not.toContain("page-moved");
    expect((await world.run("sync", { dryRun: true })).changes).toEqual([]);
  });

  test("is named as a page if Notion refuses its data source", async () => {
    const world = inWiki(reviewedCards(), {});
    const send = world.notion.fetch;
    const source = `"data_source_id":"${world.notion.source().id}"`;
    world.hooks.notionFetch = async (url, init) =>
      init.body?.includes?.(source)
        ? Response.json({ object: "error", status: 400, code: "validation_error", message: "No." }, { status: 400 })
        : send(url, { ...init, body: init.body?.replace(`"page_id":"${world.wiki.id}"`, source) });
    await world.run("migrate");
    expect(world.notion.page("Docs").parent).toBe(world.wiki);
  });

  test("is known by Notion's reply if it passes for a page", async () => {
    const world = inWiki(reviewedCards(), {});
    const { fetch, parentId } = world.notion;
    const source = `"data_source_id":"${world.notion.source().id}"`;
    world.hooks.notionFetch = async (url, init) =>
      url.endsWith(`pages/${world.wiki.id}`)
        ? Response.json({ ...(await world.notion.asPerson("GET", `pages/${parentId}`)), id: world.wiki.id })
        : fetch(url, { ...init, body: init.body?.replace(`"page_id":"${world.wiki.id}"`, source) });
    expect(kinds((await world.run("migrate")).warnings)).not.toContain("page-moved");
  });

  test("says what to do if it takes no database, and an ordinary database is no parent", async () => {
    const world = inWiki();
    expect((await world.attempt("migrate", DATABASE)).error.message).toContain("Name a page inside the wiki");
    const inside = world.notion.store.add(world.wiki, "child_page", {});
    world.env.NOTION_PARENT = inside.id;
    await world.run("migrate", DATABASE);
    world.loseState();
    world.env.NOTION_PARENT = world.notion.source("Guru cards").database.id;
    expect((await world.attempt("migrate")).error.message).toContain("a plain page or a wiki");
  });
});

describe("notionVerification", () => {
  test("sets each card's owner, and its verification with the expiry, and never shows green what Guru does not", async () => {
    const world = inWiki();
    await world.run("migrate");
    const expected = {
      Current: ["verified", inDays(80), "Ann"],
      Lapsed: ["expired", inDays(-10), "Ann"],
      Flagged: ["unverified", undefined, "Ann"],
      Regular: ["verified", inDays(20), "Ann"],
      Forever: ["verified", undefined],
      Untracked: ["unverified", undefined, "Ann"],
    };
    for (const [title, values] of Object.entries(expected)) expect(await shown(world, title), title).toEqual(values);
    expect(world.notion.calls.filter(({ text }) => /verification/.test(text) && !/"silent"/.test(text))).toEqual([]);
  });

  test("is remembered, follows Guru and the sheet, and costs nothing while all is the same", async () => {
    const world = inWiki();
    await world.run("migrate");
    delete world.config.notionVerification;
    const { calls } = await world.run("sync", { validate: false });
    expect(calls.filter(({ route }) => /pages\/:id/.test(route))).toHaveLength(1);
    world.guru.edit("Current", { verification: "NEEDS_VERIFICATION" }).edit("Lapsed", { nextVerification: inDays(5) });
    await decide(world, { Lapsed: { owner: "bo@example.com" } });
    await world.run("sync");
    expect([await shown(world, "Current"), await shown(world, "Lapsed")]).toEqual([
      ["unverified", undefined, "Ann"],
      ["verified", inDays(5), "Bo"],
    ]);
  });

  test("leaves the owner and the verification that a person has set, and no prune takes them", async () => {
    const world = inWiki();
    await world.run("migrate");
    const date = { start: inDays(-1), end: inDays(300) };
    await world.notion.setValues(world.notion.page("Flagged"), {
      Prüfung: { verification: { state: "verified", date } },
    });
    await world.notion.setValues(world.notion.page("Current"), { Besitzer: { people: [{ id: PERSON_ID }] } });
    for (const title of ["Flagged", "Current"]) world.guru.edit(title, { nextVerification: inDays(7) });
    await world.run("sync");
    expect([await shown(world, "Flagged"), await shown(world, "Current")]).toEqual([
      ["verified", inDays(300), "Ann"],
      ["verified", inDays(7), "Bo"],
    ]);
    for (const title of ["Flagged", "Current", "Lapsed"]) world.guru.edit(title, { archived: true });
    await world.finish("sync", { prune: true });
    expect(["Flagged", "Current", "Lapsed"].map((title) => world.notion.pages(title).length)).toEqual([1, 1, 0]);
  });

  test("sets them again in another wiki", async () => {
    const world = inWiki();
    await world.run("migrate");
    world.env.NOTION_PARENT = world.notion.addWiki("Second").id;
    // The sandbox keeps the values of the pages below one that it moves.
    const page = world.notion.page("Current");
    page.json = JSON.stringify({ title: JSON.parse(page.json).title });
    await world.run("sync", { move: true });
    expect(await shown(world, "Current")).toEqual(["verified", inDays(80), "Ann"]);
  });

  test("does not hide that a person has edited the page", async () => {
    const world = inWiki(reviewedCards(), {});
    await world.run("migrate");
    await world.notion.retype(world.notion.block("Current", "two"), "two, says Bo");
    world.config.notionVerification = true;
    const { assessment } = await world.finish("sync", { validate: false });
    expect([kinds(assessment.obstacles), world.notion.content("Current").at(-1)]).toEqual([
      ["edit-merged"],
      expect.stringContaining("says Bo"),
    ]);
  });

  test("falls back where Notion takes no date in the past", async () => {
    const world = inWiki();
    refuse(world, ({ text }) => Date.parse(/"date":\{"start":"([^"]+)/.exec(text)?.[1]) < Date.now() - 60_000);
    expect(kinds((await world.run("migrate")).warnings)).not.toContain("verification-not-set");
    expect([await shown(world, "Current"), await shown(world, "Lapsed")]).toEqual([
      ["verified", inDays(80), "Ann"],
      ["unverified", undefined, "Ann"],
    ]);
  });

  test("takes the tick off an overdue card that Notion would show as verified", async () => {
    const world = inWiki();
    world.notion.rewrite = ({ properties }) => {
      if (properties?.Prüfung?.verification?.state === "expired") properties.Prüfung.verification.state = "verified";
    };
    await world.run("migrate");
    expect((await shown(world, "Lapsed"))[0]).toBe("unverified");
  });

  test("gives up soon on pages without the property, says so, and sets it once a person has added it", async () => {
    const world = withAnn(reviewedCards());
    world.config.notionVerification = true;
    await world.run("migrate", DATABASE);
    const { warnings, calls } = await world.run("sync", { validate: false });
    expect([
      warnings.find(({ kind }) => kind === "verification-not-set").message,
      calls.filter(({ route }) => route === "GET pages/:id").length,
    ]).toEqual([expect.stringMatching(/"Docs".*not set on 6 pages.*wiki/), 1 + 3]);
    world.notion.addVerification(world.notion.source());
    refuse(world, ({ text }) => text.includes("verification_owner"));
    expect(kinds((await world.run("sync")).warnings)).toContain("verification-not-set");
    expect([await shown(world, "Forever"), (await world.run("sync")).writes]).toEqual([["verified", undefined], 3 * 2]);
    refuse(world, () => false);
    await world.run("sync");
    expect(await shown(world, "Current")).toEqual(["verified", inDays(80), "Ann"]);
    world.guru.edit("Current", { archived: true });
    await world.run("sync", { prune: true });
    expect(world.notion.pages("Current")).toEqual([]);
  });
});
