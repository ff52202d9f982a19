// A card beside its page, in the browser.
// @module-tag sweep
import { readFileSync, rmSync } from "node:fs";
import { expect } from "vitest";
import { cardUrl, Guru, grid, paragraphs } from "../support/guru.ts";
import { inBrowser, isWhole, onPaper, openPage, PHONE, styleOf } from "../support/pages.ts";
import { HOSTILE_TITLE, openReport, reported } from "../support/reports.ts";

const WIDE = grid(Array.from({ length: 12 }, (_, index) => `Responsibility${index}`));

const LONG = `<p><a href="#End">jump</a></p>${paragraphs(80)}<center>first centred</center>${paragraphs(80, "more")}
  <p align="right">second aligned</p><p><a href="${cardUrl("Gone")}">dead link</a></p>${paragraphs(40, "last")}${grid(["a", "b"], ["c", "<h3>in a cell</h3>"], ["e", "f"])}${WIDE}<h2>End</h2>`;

async function previewOf(content, options = {}) {
  const guru = new Guru().collection("Docs").card("A", "Docs", content).card("B", "Docs", `<h5>low</h5>`);
  const opened = await openReport((await reported(guru)).files.html, options);
  await opened.preview("A");
  const on = (side, text) => opened.page.locator(`.side.${side}`).getByText(text, { exact: true });
  const isInSight = (locator) =>
    locator.evaluate((element) => {
      const { top, bottom } = element.getBoundingClientRect();
      return element.checkVisibility() && top > 0 && bottom < innerHeight;
    });
  return { ...opened, on, isInSight };
}

inBrowser("a preview opens by keyboard, with its picture on both sides and the differences marked", async () => {
  const { world, files } = await reported();
  await world.notion.retype(world.notion.block("Plain", "kept"), "kept changed");
  await world.finish("validate", { report: true });
  const { page } = await openReport(files.html);
  await page.keyboard.press("/");
  await page.keyboard.type("plain");
  for (let tab = 0; tab < 6; tab++) await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  expect([await page.textContent(".guru article .lost"), await page.textContent(".notion article .added")]).toEqual([
    "words",
    "changed",
  ]);
  await expect
    .poll(() => page.locator(".side img").evaluateAll((images) => images.map((image) => image.naturalWidth)))
    .toEqual([32, 32]);
  await page.keyboard.press("Escape");
  expect(await page.evaluate(() => document.activeElement.textContent)).toBe("Plain");
});

inBrowser("a hostile card runs nothing and asks nobody, in the report or opened alone", async () => {
  const { world, files, data } = await reported();
  const inReport = await openReport(files.html);
  await inReport.preview(HOSTILE_TITLE);
  await inReport.page.locator(".guru").getByText("click").click();
  const path = world.path(`report/${data().cards.at(-1).preview}`);
  for (const { page, faults } of [inReport, await openPage(path)])
    expect([await page.evaluate(() => window.hacked), faults]).toEqual([undefined, []]);
  expect(readFileSync(path, "utf8").split("<body>")[1]).not.toMatch(
    /<(script|style|iframe|meta|link|svg)|<[^>]* on\w+=|<[^>]*(url\(|position:|javascript:)/,
  );
});

inBrowser("the Guru side has the looks that Notion lacks, on white paper also in dark mode", async () => {
  const { page, on } = await previewOf(
    `<ol style="list-style-type:lower-alpha"><li>styled</li></ol><ol type="I"><li>typed</li></ol><ol><li type="a">item</li></ol>
    <center>centre</center><p align="right">right</p><table><tr><td align="center">cell</td></tr></table>
    <p data-text-align="justify">justified</p><p><font color="#123456">font</font> <span style="color:#000">black</span></p>`,
    { colorScheme: "dark" },
  );
  const expected = [
    ["styled", "listStyleType", /lower-alpha/],
    ["typed", "listStyleType", /upper-roman/],
    ["item", "listStyleType", /lower-alpha/],
    ["centre", "textAlign", /center/],
    ["right", "textAlign", /right/],
    ["cell", "textAlign", /center/],
    ["justified", "textAlign", /justify/],
    ["font", "color", /18, 52, 86/],
    ["black", "color", /0, 0, 0/],
  ];
  for (const [text, property, value] of expected)
    expect(await styleOf(on("guru", text), property), text).toMatch(value);
  expect([
    await styleOf(page.locator(".side.guru"), "backgroundColor"),
    await styleOf(on("notion", "centre"), "textAlign"),
  ]).toEqual(["rgb(255, 255, 255)", "start"]);
});

inBrowser("a warning leads to each of its places, and a link to its section", async () => {
  const { page, on, isInSight } = await previewOf(LONG);
  await on("guru", "jump").click();
  expect(await isInSight(on("guru", "End"))).toBe(true);
  for (const [kind, text] of [
    ["alignment", "first centred"],
    ["alignment", "second aligned"],
    ["alignment", "first centred"],
    ["dead-link", "dead link"],
    ["cell-blocks", "in a cell"],
  ]) {
    expect(await isInSight(on("guru", text)), text).toBe(false);
    await page.locator("#preview-notices li", { hasText: kind }).getByRole("button").click();
    expect([await isInSight(on("guru", text)), await page.textContent(".current")]).toEqual([true, text]);
  }
});

inBrowser("the keys work on the card, wherever in the preview the focus is", async () => {
  const { page, on } = await previewOf(LONG, { viewport: { width: 1280, height: 400 } });
  const scrolled = () => page.evaluate(() => [document.querySelector("#preview-body").scrollTop > 0, scrollY]);
  const [, behind] = await scrolled();
  await page.locator("#close").focus();
  await page.keyboard.press("PageDown");
  await expect.poll(scrolled).toEqual([true, behind]);
  await on("guru", "line 30").click();
  await page.keyboard.press("ArrowRight");
  await on("guru", "low").click();
  await page.keyboard.press("Escape");
  await page.locator("dialog").waitFor({ state: "hidden" });
});

inBrowser("a phone shows one side, switches to the other, and back to the side of a warning", async () => {
  const { page, on } = await previewOf("<center>words</center>", PHONE);
  const shown = async () => [await on("guru", "words").isVisible(), await on("notion", "words").isVisible()];
  expect(await shown()).toEqual([true, false]);
  await page.getByRole("radio", { name: "Notion" }).check();
  expect(await shown()).toEqual([false, true]);
  await page.getByText("Show the place").click();
  expect(await shown()).toEqual([true, false]);
});

inBrowser("an open preview is printed alone and whole, with both sides", async () => {
  const { page, on } = await previewOf(LONG, PHONE);
  await onPaper(page);
  for (const side of ["guru", "notion"])
    for (const text of ["End", "Responsibility11"]) expect(await isWhole(on(side, text)), text).toBe(true);
  expect(await page.locator("main").isVisible()).toBe(false);
});

inBrowser("a report that was passed on without its previews says so", async () => {
  const { world, files } = await reported();
  rmSync(world.path("report/previews"), { recursive: true });
  const { page } = await openReport(files.html);
  await page.getByRole("button", { name: "Plain" }).click();
  expect(await page.textContent("#preview-body .notes")).toContain('not in the folder "previews"');
});
