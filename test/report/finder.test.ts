import { copyFileSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DROP, decide } from "../support/decisions.ts";
import { cardUrl, Guru, idOf, shortIdOf } from "../support/guru.ts";
import { inBrowser, openPage, PHONE, searchIn } from "../support/pages.ts";
import { HOSTILE_TITLE } from "../support/reports.ts";
import { temporaryFolder, World } from "../support/world.ts";

const SECRETS = [
  "Zebra HR",
  "Zebra shelf",
  "Zebra pay",
  "Zebra diary",
  "Zebra later",
  "Zebra moved",
  "Zebra guest",
  "Zebra gone",
];

async function decidedWorld() {
  const guru = new Guru().collection("Docs").folder("Billing", "Docs");
  for (const title of ["Refunds", "Old refunds", "Stale", "Łódź Wi-Fi", "To HR", "Trashed", HOSTILE_TITLE])
    guru.card(title, "Billing", "<p>giraffe</p>");
  guru
    .card("Zebra diary", "Docs", "<p>x</p>", { private: true })
    .card("Zebra later", "Docs")
    .card("Zebra gone", "Docs")
    .card("Zebra moved", "Docs")
    .collection("Zebra HR", { groups: ["Managers"] })
    .folder("Zebra shelf", "Zebra HR")
    .card("Zebra pay", "Zebra shelf")
    .card("Zebra guest", "Zebra shelf")
    .collection("Attic")
    .card("Dusty", "Attic");
  const world = new World(guru);
  await world.addParent("Private", "Zebra HR");
  await world.run("migrate", { includePrivate: true, excludeCollection: ["Attic"] });
  await decide(world, {
    Refunds: { title: "Money back" },
    "Old refunds": { into: "Refunds" },
    Stale: DROP,
    "To HR": { into: "Zebra pay" },
    "Zebra moved": { place: "Zebra HR / Zebra shelf" },
    "Zebra guest": { action: "publish", place: "Docs" },
  });
  guru.edit("Zebra later", { private: true }).remove("Zebra gone");
  await world.notion.trash(world.notion.page("Trashed"));
  const { report } = await world.finish("sync", { report: true });
  return { world, finder: report.finder };
}

test("the finder has no text of a card, and nothing of a restricted or private one", async () => {
  const { world, finder } = await decidedWorld();
  const html = readFileSync(finder, "utf8");
  expect(html).toContain("Money back");
  expect(html).not.toMatch(/zebra|giraffe|managers/i);
  for (const key of SECRETS)
    for (const name of [idOf(key), shortIdOf(key), world.notion.page(key).id.replaceAll("-", "")])
      expect(html, key).not.toContain(name);
});

inBrowser(
  "alone in another folder, it leads from an address or a title to the page, or says what happened",
  async () => {
    const { world, finder } = await decidedWorld();
    const copy = `${temporaryFolder()}/finder.html`;
    copyFileSync(finder, copy);
    const { page, faults } = await openPage(copy, PHONE);
    const search = searchIn(page, ["#search", "#found", "#results"]);
    const answer = async (query) => {
      await search(query);
      const links = await page.locator("#results a").evaluateAll((all) => all.map(({ href }) => href.slice(-32)));
      return [(await page.textContent("#results")) || (await page.textContent("#found")), ...links];
    };
    const [refunds, wifi, billing] = ["Money back", "Łódź Wi-Fi", "Billing"].map((title) =>
      world.notion.page(title).id.replaceAll("-", ""),
    );
    const expected = [
      [cardUrl("Refunds"), /Money back.*Docs \/ Billing.*called "Refunds"/, refunds],
      [`see <${cardUrl("Refunds").slice(8)}>.`, /^Money back/, refunds],
      [`https://safe.example/?url=${encodeURIComponent(cardUrl("Refunds"))}&data=1`, /^Money back/, refunds],
      [`https://app.getguru.com/folders/x/Billing?activeCard=${idOf("Refunds")}`, /^Money back/, refunds],
      [`https://app.getguru.com/folders/${shortIdOf("Billing")}/Billing`, /^Billing/, billing],
      ["lodz wifi", /^Łódź/, wifi],
      ["old refunds", /merged into "Money back"/, refunds],
      [cardUrl("To HR"), /merged into another card/],
      [cardUrl("Stale"), /dropped/],
      ["trashed", /deleted in Notion/],
      ["dusty", /not moved/],
      [cardUrl("Zebra pay"), /not listed/],
      [cardUrl("Unknown"), /not listed/],
    ];
    for (const [query, words, ...links] of expected)
      expect(await answer(query), query).toEqual([expect.stringMatching(words), ...links]);
    expect(await search("onerror")).toEqual([HOSTILE_TITLE]);
    await page.reload();
    expect([await page.textContent("#results a"), faults]).toEqual([HOSTILE_TITLE, []]);
  },
);

test("a dry run's finder leads to no page", { tags: "sweep" }, async () => {
  const world = new World(new Guru().collection("Docs").card("A", "Docs"));
  const { report } = await world.run("migrate", { dryRun: true, report: true });
  expect(readFileSync(report.finder, "utf8")).not.toContain("notion.com");
});
