// Finding and reading things in an archive, in the browser.
// @module-tag sweep
import { writeFileSync } from "node:fs";
import sharp from "sharp";
import { expect, test } from "vitest";
import { domOf, openArchive, pathOf } from "../support/archives.ts";
import { decide } from "../support/decisions.ts";
import { cardUrl, Guru, grid, idOf, link, paragraphs, picture } from "../support/guru.ts";
import { inBrowser, isWhole, onPaper, PHONE, styleOf } from "../support/pages.ts";
import { World } from "../support/world.ts";

async function archived(guru, options = {}) {
  const world = new World(guru);
  await world.archive({ versions: true });
  const opened = await openArchive(world, options);
  return { world, ...opened, card: (title) => opened.visit(pathOf(world, `cards/${title} `)) };
}

/** With this many pages the folders begin closed, and the words are spread over many files. */
function large() {
  const guru = new Guru().collection("Docs").folder("Attic", "Docs").folder("Finance", "Docs");
  for (let index = 0; index < 310; index++) guru.card(`Filler ${index}`, "Attic", "<p>common stuff</p>");
  return guru;
}

inBrowser("the search forgives slips and spellings, knows phrases and folders, and puts titles first", async () => {
  const guru = large()
    .card(
      "Money",
      "Finance",
      `${paragraphs(30)}<p>${"Ask for a refund. ".repeat(9)}Travel policy, by <b>hol</b>iday.</p>`,
    )
    .card("The refund rules", "Docs", "<p>No policy on travel or accommodation. Plan A.</p>")
    .card("Office", "Docs", "<p>What’s the Wi-Fi in Łódź? Send a résumé to Straße 5 and follow up. Plan B.</p>")
    .card(
      "Hidden",
      "Docs",
      '<a href="https://a.example/okapi">x</a><img src="https://a.example/tapir.png"><iframe src="https://a.example/lemur"></iframe>',
    );
  const { page, search, faults } = await archived(guru);
  const refund = ["The refund rules", "Money"];
  const expected = [
    [["refund", "refunds", "refunded", "refnud", "erfund", "tefund", "rfund", "refnuds", "refund p"], refund],
    [["holliday", "holidays", '"travel policy"', "“ask for a refund”", "finance refund"], ["Money"]],
    [["acomodation", '"refund rules"', '"on travel" policies'], ["The refund rules"]],
    [["resume", "lodz", "wifi", "wi-fi", "wi fi", "What's", "whats", "strasse", "follow-up"], ["Office"]],
    [['"the wifi in"', '"the wi fi in"', '"and follow-up"', cardUrl("Office")], ["Office"]],
    [["plan b"], ["Office", "The refund rules"]],
    [["finance"], ["Finance", "Money"]],
    [['"policy travel"', '"refund refund"', "okapi", "tapir", "lemur", "constructor"], []],
  ];
  for (const [queries, titles] of expected)
    for (const query of queries) expect(await search(query), query).toEqual(titles);

  await search("holliday");
  await page.waitForSelector(".excerpt mark");
  expect([await page.textContent("#_results li"), await page.textContent(".excerpt mark")]).toEqual([
    expect.stringMatching(/^Money Docs \/ Finance… .{0,60}Travel policy, by holiday\.$/),
    "holiday",
  ]);
  await search("finance");
  await page.click("#_results a");
  await page.locator(".tree").getByText("Money").waitFor();
  expect(faults).toEqual([]);
});

inBrowser("every result can be reached, and Back and a reload return to it", async () => {
  const { page, search } = await archived(large());
  await search("common");
  for (let more = 0; more < 3; more++) await page.getByText("Show more").click();
  expect([await page.locator("#_results li").count(), await page.isVisible("#_more")]).toEqual([310, false]);
  const result = page.locator("#_results a").nth(250);
  await result.evaluate((element) => element.scrollIntoView({ block: "center" }));
  const { y } = await result.boundingBox();
  await result.click();
  for (const step of ["goBack", "reload"]) {
    await page[step]();
    await expect.poll(async () => (await result.boundingBox()).y, { message: step }).toBeCloseTo(y, -1);
    expect(await page.inputValue("#_search")).toBe("common");
  }
});

inBrowser("Back returns to the folders that were open", async () => {
  const { page } = await archived(large());
  await page.getByText("Attic").click();
  await page.getByText("Filler 200").click();
  await page.goBack();
  await expect.poll(() => page.evaluate(() => scrollY)).toBeGreaterThan(1000);
  expect(await page.getByText("Filler 200").isVisible()).toBe(true);
});

inBrowser.each([
  ["&lt; $500", "&gt; €500", "<$", ">€"],
  ["5% or 1.5", "5 or 1,5", "%.", ","],
  ["10 m² ✅", "10 m2 ❌", "m²✅", "m2❌"],
])("the history marks a change from %s to %s", async (before, now, lost, added) => {
  const earlier = [{ content: `<p>${before}</p>`, modified: "2025-01-01T00:00:00Z" }];
  const { page, card } = await archived(new Guru().collection("Docs").card("A", "Docs", `<p>${now}</p>`, { earlier }));
  await card("A");
  expect(await page.textContent("table")).not.toContain("formatting");
  await page.getByText("Version 2").click();
  await page.waitForSelector(".versions");
  const marked = async (mark) => (await page.locator(mark).allTextContents()).join("");
  expect([await marked(".lost"), await marked(".added")]).toEqual([lost, added]);
});

inBrowser("a link finds its section in any spelling, and one to a card that is not here says so", async () => {
  const targets = {
    [idOf("fold").toUpperCase()]: "Folded",
    "Next-Steps": "Next steps",
    "Next%20steps": "Next steps",
    aB3: "Named",
    named: "Named",
    embed: "Embedded",
  };
  const links = (to) => Object.keys(targets).map((name, at) => `<p><a href="${to}#${name}">link ${at}</a></p>`);
  const sections = `<details id="${idOf("fold")}"><summary>Folded</summary>x</details><h2>Next steps</h2><h2 id="Ab3">Named</h2>
    <iframe id="embed" src="https://a.example/"></iframe>`;
  const absent = `${link("Gone")} <a data-ghq-guru-card-id="${idOf("Lost")}">Lost</a> ${link("B", "Here")}`;
  const guru = new Guru()
    .collection("Docs")
    .card("A", "Docs", links(cardUrl("B")).join("") + absent)
    .card("B", "Docs", links("").join("") + sections);
  const { page, card } = await archived(guru);
  for (const from of ["B", "A"])
    for (const [at, words] of Object.values(targets).entries()) {
      await card(from);
      await page.getByText(`link ${at}`).click();
      const target = page.locator(":target:not(:empty), h2:has(> :target)");
      expect(await target.textContent(), `${from} ${at}`).toContain(words);
    }
  await card("A");
  const mark = (text) => page.getByText(text).evaluate((element) => getComputedStyle(element, "::after").content);
  expect([await mark("Gone"), await mark("Lost"), await mark("Here")]).toEqual([
    '"not in this archive"',
    '"not in this archive"',
    "none",
  ]);
});

inBrowser("a table with a picture keeps its words whole on a phone, and all its columns on paper", async () => {
  const bytes = await sharp({ create: { width: 900, height: 600, channels: 3, background: "red" } })
    .png()
    .toBuffer();
  const cells = Array.from({ length: 9 }, (_, index) => `Responsibility${index}`);
  const content = `${grid([picture("p"), ...cells])}<p style="display:none">secret</p>`;
  const guru = new Guru().collection("Docs").card("A", "Docs", content).upload("p", bytes);
  const { page, card } = await archived(guru, { ...PHONE, colorScheme: "dark" });
  await card("A");
  const lines = (element) => {
    const range = document.createRange();
    range.selectNodeContents(element);
    return range.getClientRects().length;
  };
  expect([
    await page.getByText(cells[0]).evaluate(lines),
    (await page.locator("img").boundingBox()).width > 60,
    await page.evaluate(() => document.documentElement.scrollWidth),
    await styleOf(page.locator(".guru"), "backgroundColor"),
  ]).toEqual([1, true, 390, "rgb(255, 255, 255)"]);
  await onPaper(page);
  expect([await isWhole(page.getByText(cells[8])), await isWhole(page.getByText("secret"))]).toEqual([true, true]);
});

inBrowser("a description with colours of its own is on white in dark mode", async () => {
  const guru = new Guru().collection("Docs", { description: '<p><font color="#000">ink</font></p>' });
  const { page } = await archived(guru, { colorScheme: "dark" });
  expect(await styleOf(page.locator(".description"), "backgroundColor")).toBe("rgb(255, 255, 255)");
});

test("a page links to Notion once the state knows where it is, and a damaged state stops nothing", async () => {
  const world = new World(new Guru().collection("Docs").folder("Shelf", "Docs").card("A", "Shelf").card("B", "Shelf"));
  const links = async (...starts) => {
    await world.archive();
    return starts.map((start) =>
      domOf(world, start)
        .querySelectorAll('a[href*="notion.com"]')
        .map((each) => each.getAttribute("href").slice(-32)),
    );
  };
  expect(await links("cards/A")).toEqual([[]]);
  await decide(world, { B: { into: "A" } });
  await world.run("migrate");
  const [docs, shelf, a] = ["Docs", "Shelf", "A"].map((title) => world.notion.page(title).id.replaceAll("-", ""));
  expect(await links("cards/A", "cards/B", "index")).toEqual([[a], [a], [docs, shelf]]);
  writeFileSync(world.path("migrations.db"), "no database");
  expect(await links("cards/A")).toEqual([[]]);
});
