// The report's list of cards, in the browser.
// @module-tag sweep
import { readFileSync, writeFileSync } from "node:fs";
import { stringify } from "csv-stringify/sync";
import { expect } from "vitest";
import { reportPage } from "../../src/report/page.ts";
import { decide, importSheets, rowsIn, writtenSheet } from "../support/decisions.ts";
import { ANN, cardUrl, Guru, idOf } from "../support/guru.ts";
import { inBrowser, isWhole, onPaper, PHONE, styleOf } from "../support/pages.ts";
import { HOSTILE_TITLE, openReport, reported, workspace } from "../support/reports.ts";

/** Returns a report with this many cards, of which every other one has a warning. */
async function large(count) {
  const { world, data } = await reported();
  const report = data();
  const cards = Array.from({ length: count }, (_, index) => ({
    ...report.cards[0],
    id: `id-${index}`,
    title: `Card n${index}n`,
    warnings: index % 2 ? [] : report.cards[0].warnings,
  }));
  writeFileSync(world.path("report/large.html"), reportPage({ ...report, cards }));
  return { world, ...(await openReport(world.path("report/large.html"))) };
}

async function downloaded(page) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("as CSV").click()]);
  return download.path();
}

inBrowser("the verdict comes first, and the list can be searched and filtered", async () => {
  const { page, titles, faults } = await openReport(
    (await reported(workspace().edit("Plain", { owner: ANN }))).files.html,
  );
  expect([await page.locator("h1").textContent(), (await titles())[0]]).toEqual([
    "Do not cancel Guru yet: 1 of 3 cards needs attention.",
    "Broken",
  ]);
  for (const [query, found] of Object.entries({ "FORM.pdf": ["Broken"], "ann@": ["Plain"] })) {
    await page.getByLabel("Search").fill(query);
    expect(await titles()).toEqual(found);
  }
  await page.getByLabel("Search").fill("");
  await page.locator("#owner").selectOption("Nobody (3)");
  expect(await titles()).toHaveLength(3);
  await page.locator("#owner").selectOption("Ann Lee (ann@example.com) (1)");
  await page.locator("#collection").selectOption(idOf("Docs"));
  await page.locator("#finding").selectOption("list-numbers");
  expect([await titles(), faults]).toEqual([["Plain"], []]);
});

inBrowser("the menus say in words what they choose, and how many cards that leaves", async () => {
  const { page } = await openReport((await reported()).files.html);
  const choices = (menu) => page.locator(`#${menu} option`).allTextContents();
  expect(await choices("finding")).toEqual(
    expect.arrayContaining([
      "A file could not be fetched (1)",
      "A list that does not start at 1 has its numbers in brackets (1)",
    ]),
  );
  expect(await choices("status")).toContain("Read back (2)");
  await page.locator("#collection").selectOption("Docs (3)");
  expect([await choices("status"), await choices("collection")]).toEqual([
    expect.arrayContaining(["All (3)", "Read back (1)"]),
    ["All (4)", "Docs (3)", "Other (1)"],
  ]);
  expect(await page.getByText(/fetched from Notion.*verified.*nothing to do with verifying/).isVisible()).toBe(true);
});

inBrowser("the search folds spellings, puts titles first, and matches an address only when it is whole", async () => {
  const guru = new Guru().collection("Docs").folder("Résumé tips", "Docs").card("Inside", "Résumé tips");
  for (const title of ["Your résumé and you", "Łódź", "Wi-Fi", "What’s new"]) guru.card(title, "Docs");
  const { page, titles } = await openReport((await reported(guru)).files.html);
  const expected = {
    resume: ["Your résumé and you", "Inside"],
    lodz: ["Łódź"],
    wifi: ["Wi-Fi"],
    "What's": ["What’s new"],
    getguru: [],
    [idOf("Wi-Fi").slice(0, 8)]: [],
    [idOf("Wi-Fi")]: ["Wi-Fi"],
    [cardUrl("Łódź")]: ["Łódź"],
  };
  for (const [query, found] of Object.entries(expected)) {
    await page.getByLabel("Search").fill(query);
    expect(await titles(), query).toEqual(found);
  }
});

inBrowser("the filters and the open card last through a reload, Back and Forward", async () => {
  const { page, titles, preview } = await openReport((await reported()).files.html);
  const seen = async () => [
    await page.inputValue("#search"),
    await page.inputValue("#status"),
    await titles(),
    (await page.locator("dialog").isVisible()) && (await page.textContent("#preview-title")),
  ];
  await page.locator("#status").selectOption("verified");
  await page.getByLabel("Search").fill("docs");
  await preview("Plain");
  const [closed, open] = [false, "Plain"].map((card) => ["docs", "verified", ["Plain"], card]);
  for (const [step, expected] of [
    ["reload", open],
    ["goBack", closed],
    ["goForward", open],
  ]) {
    await page[step]();
    await expect.poll(seen, { message: step }).toEqual(expected);
  }
  await page.getByRole("button", { name: "Close" }).click();
  await expect.poll(() => page.url()).not.toContain("card=");
  await page.goto("about:blank");
  await page.goBack();
  await expect.poll(seen).toEqual(closed);
});

inBrowser("an obstacle leads to its card, and closing that stays in the report", async () => {
  const { page } = await openReport((await reported()).files.html);
  await page.getByText("See both sides", { exact: true }).click();
  await page.locator(".side.guru", { hasText: "form.pdf" }).waitFor();
  await page.keyboard.press("Escape");
  await expect.poll(() => page.url()).toMatch(/report\.html$/);
});

inBrowser("all rows of a filtered list are downloaded, and all are printed", async () => {
  const { page, titles } = await large(602);
  await page.locator("#finding").selectOption("list-numbers");
  const rows = rowsIn(await downloaded(page));
  expect([(await titles()).length, rows.length]).toEqual([100, 301]);
  expect(rows[300]).toMatchObject({ Title: "Card n600n", Warnings: expect.stringContaining("starts every list at 1") });
  await onPaper(page);
  expect([(await titles()).length, await isWhole(page.getByText("Card n600n"))]).toEqual([301, true]);
  await page.evaluate(() => window.dispatchEvent(new Event("afterprint")));
  expect(await titles()).toHaveLength(100);
});

inBrowser("the download holds no formula, and can be filled in and imported as a sheet", async () => {
  const { world, files } = await reported();
  await decide(world, { Plain: { title: "Simple" } });
  await world.finish("sync", { report: true });
  const path = await downloaded((await openReport(files.html)).page);
  expect((await importSheets(world, readFileSync(path))).error).toBeUndefined();
  const rows = rowsIn(path);
  expect(rows.map(({ Title }) => Title)).toContain(`'${HOSTILE_TITLE}`);
  rows.find(({ Title }) => Title === "Simple")["New owner"] = "bo@example.com";
  await importSheets(world, stringify(rows, { header: true }));
  expect((await writtenSheet(world)).Plain).toMatchObject({ "New title": "Simple", "New owner": "bo@example.com" });
});

inBrowser("on a phone nothing has to be scrolled sideways, and the number of problems is in sight", async () => {
  const guru = workspace().edit("Other", { title: "Long".repeat(30), groups: ["Managers".repeat(20)] });
  const { page } = await openReport((await reported(guru)).files.html, { ...PHONE, colorScheme: "dark" });
  const overflowing = () =>
    [...document.querySelectorAll("html, main, main .scroll, main li")].filter(
      (each) => each.scrollWidth > each.clientWidth + 1,
    ).length;
  expect([
    await page.evaluate(overflowing),
    await isWhole(page.locator('td[data-label="Problem"]').first()),
    await styleOf(page.locator("body"), "backgroundColor"),
  ]).toEqual([0, true, "rgb(25, 25, 25)"]);
  await onPaper(page);
  expect([
    await styleOf(page.locator("body"), "backgroundColor"),
    await isWhole(page.locator("thead th").last()),
    await isWhole(page.locator("td.zero").first()),
  ]).toEqual(["rgb(255, 255, 255)", true, true]);
});

inBrowser("of 10,000 cards it draws a hundred at a time, and finds any", async () => {
  const { page, titles } = await large(10_000);
  await page.getByRole("button", { name: "Show more" }).click();
  expect(await titles()).toHaveLength(200);
  await page.getByLabel("Search").fill("n9876n");
  expect(await titles()).toEqual(["Card n9876n"]);
});
