import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { parse } from "csv-parse/sync";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { reportPage } from "../../src/report/page.ts";
import { CHROMIUM, launch } from "../support/browser.ts";
import { ANN, fileUrl, Guru, idOf, shortIdOf } from "../support/guru.ts";
import { World } from "../support/world.ts";

const ATTACK = `<img src=x onerror="top.hacked=1"><script>top.hacked=1</script><iframe src="https://outside.example/"></iframe>
  <a href="javascript:top.hacked=1">click</a><svg onload="top.hacked=1"></svg><style>@import "https://outside.example/a.css";</style>
  <p style="background:url(https://outside.example/b.png);position:fixed">styled</p><img src="https://outside.example/c.png">
  <meta http-equiv="refresh" content="0;url=https://outside.example/"><link rel="prefetch" href="https://outside.example/">
  <div data-ghq-card-content-markdown-content="${encodeURIComponent('<img src=x onerror="top.hacked=1">')}"></div>`;
const HOSTILE_TITLE = '=1+1</script><img src=x onerror="hacked=1">';

function workspace() {
  return new Guru()
    .collection("Docs")
    .card("Plain", "Docs", `<ol start="3"><li>kept words</li></ol><img src="${fileUrl("p")}">`)
    .card("Broken", "Docs", `<a href="${fileUrl("none")}">form.pdf</a>`)
    .card("Secret", "Docs", "<p>hush</p>", { private: true })
    .collection("Other")
    .card("Hostile", "Other", ATTACK, { title: HOSTILE_TITLE })
    .upload("p", readFileSync("sample/files/warning.png"));
}

async function reported(guru = workspace(), flags = {}) {
  const world = new World(guru);
  const { report } = await world.finish("migrate", { report: true, ...flags });
  return { world, files: report, data: () => JSON.parse(readFileSync(report.json, "utf8")) };
}

test("the verdict says no more than was checked", async () => {
  const guru = new Guru().collection("Docs");
  for (let index = 0; index < 60; index++) guru.card(`C${index}`, "Docs");
  const { world, data } = await reported(guru, { validate: false });
  world.notion.fault = ({ route }) => (route.endsWith("markdown") ? { outcome: 400 } : undefined);
  const levels = [data().verdict.level];
  for (const [command, flags] of [
    ["migrate"],
    ["validate", { full: true }],
    ["sync", { validate: false, card: ["C1"] }],
  ]) {
    if (command === "sync") guru.edit("C0", { content: "<p>new</p>" });
    await world.run(command, { report: true, ...flags });
    levels.push(data().verdict.level);
    if (command === "migrate")
      expect(data().verdict.checks[2]).toMatchObject({ done: "some", text: expect.stringContaining("50 of 60") });
  }
  expect(levels).toEqual(["unchecked", "sampled", "proven", "incomplete"]);
});

test("mapping.csv has each card with both addresses, and no formula", async () => {
  const { world, files } = await reported();
  const text = readFileSync(files.csv, "utf8");
  expect([text.at(0), text.endsWith("\r\n")]).toEqual(["\ufeff", true]);
  const rows = parse(text, { bom: true, columns: true });
  expect(rows[0]).toEqual({
    "Guru ID": idOf("Plain"),
    Title: "Plain",
    "Guru URL": `https://app.getguru.com/card/${shortIdOf("Plain")}/Plain`,
    "Notion URL": `https://app.notion.com/p/${world.notion.page("Plain").id.replaceAll("-", "")}`,
    Status: "verified",
    Collection: "Docs",
    Public: "",
  });
  expect(rows.slice(1).map(({ Title, Status }) => [Title, Status])).toEqual([
    ["Broken", "problem"],
    ["", "left out (private)"],
    [`'${HOSTILE_TITLE}`, "verified"],
  ]);
});

test("a dry run's report names no page in Notion", async () => {
  const { data, files } = await reported(workspace(), { dryRun: true });
  expect([files.html, data().dryRun, data().cards.filter(({ notionUrl }) => notionUrl)]).toEqual([
    expect.stringContaining("report-dry-run"),
    true,
    [],
  ]);
});

test("the preview of a card that was made private is removed", async () => {
  const { world } = await reported();
  const previews = () =>
    readdirSync(world.path("report/previews"), { recursive: true }).filter((name) => /\.(html|png)$/.test(name));
  expect(previews()).toHaveLength(4);
  world.guru.edit("Plain", { private: true });
  await world.finish("sync", { report: true });
  expect(previews()).toHaveLength(2);
});

if (!CHROMIUM)
  console.warn("The browser tests of the report are skipped: there is no Chromium on the PATH or in CHROMIUM.");

describe.skipIf(!CHROMIUM)("in Chromium", () => {
  let browser: Awaited<ReturnType<typeof launch>>;
  beforeAll(async () => {
    browser = await launch();
  });
  afterAll(() => browser.close());

  async function open(path, options = {}) {
    const page = await browser.newPage(options);
    onTestFinished(() => page.close());
    const [outside, errors] = [[], []];
    page.on("request", (request) => request.url().startsWith("file:") || outside.push(request.url()));
    page.on("pageerror", (error) => errors.push(error));
    await page.goto(pathToFileURL(path).href);
    return {
      page,
      outside,
      errors,
      titles: () => page.locator("#cards .title").allTextContents(),
      frame: page.frameLocator("iframe"),
    };
  }

  test("the verdict comes first, and the list can be searched and filtered", async () => {
    const { page, titles } = await open((await reported()).files.html);
    expect([await page.locator("h1").textContent(), (await titles())[0]]).toEqual([
      "1 of 3 cards needs attention",
      "Broken",
    ]);
    await page.getByLabel("Search").fill("FORM.pdf");
    expect(await titles()).toEqual(["Broken"]);
    await page.getByLabel("Search").fill("");
    await page.locator("#collection").selectOption("Docs");
    await page.locator("#finding").selectOption("list-numbers");
    expect(await titles()).toEqual(["Plain"]);
  });

  test("the cards can be filtered and searched by owner", async () => {
    const { page } = await open((await reported(workspace().edit("Plain", { owner: ANN }))).files.html);
    const titles = () => page.locator(".card .title").allTextContents();
    await page.locator("#owner").selectOption("Ann Lee (ann@example.com)");
    expect(await titles()).toEqual(["Plain"]);
    await page.locator("#owner").selectOption("Nobody");
    expect(await titles()).toHaveLength(3);
    await page.locator("#owner").selectOption("All");
    await page.getByLabel("Search").fill("ann@");
    expect(await titles()).toEqual(["Plain"]);
  });

  test("on a phone nothing has to be scrolled sideways, and the number of problems is in sight", async () => {
    const guru = workspace().edit("Other", { title: "Long".repeat(30), groups: ["Managers".repeat(20)] });
    const { page } = await open((await reported(guru)).files.html);
    await page.setViewportSize({ width: 360, height: 740 });
    const overflowing = () =>
      [...document.querySelectorAll("html, main, main .scroll, main li")].filter(
        (each) => each.scrollWidth > each.clientWidth + 1,
      ).length;
    expect(await page.evaluate(overflowing)).toBe(0);
    const { x, width } = await page.locator('td[data-label="Problem"]').first().boundingBox();
    expect(x + width).toBeLessThan(360);
  });

  test("a preview opens by keyboard, with its picture on both sides and the differences marked", async () => {
    const { world, files } = await reported();
    await world.notion.retype(world.notion.block("Plain", "kept"), "kept changed");
    await world.finish("validate", { report: true });
    const { page, frame } = await open(files.html);
    await page.keyboard.press("/");
    await page.keyboard.type("plain");
    for (let tab = 0; tab < 5; tab++) await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    expect([
      await frame.locator(".guru article .lost").textContent(),
      await frame.locator(".notion article .added").textContent(),
    ]).toEqual(["words", "changed"]);
    await expect
      .poll(() => frame.locator("img").evaluateAll((images) => images.map((image) => image.naturalWidth)))
      .toEqual([32, 32]);
    await page.keyboard.press("Escape");
    expect(await page.evaluate(() => document.activeElement.textContent)).toBe("Plain");
  });

  test("a hostile card runs nothing and asks nobody, in its frame or opened alone", async () => {
    const { world, files, data } = await reported();
    const framed = await open(files.html);
    await framed.page.getByRole("button", { name: HOSTILE_TITLE }).click();
    await framed.frame.locator(".guru").getByText("click").click();
    const path = world.path(`report/${data().cards.at(-1).preview}`);
    const alone = await open(path);
    for (const { page, outside, errors } of [framed, alone])
      expect([await page.evaluate(() => window.hacked), outside, errors]).toEqual([undefined, [], []]);
    expect(readFileSync(path, "utf8").split("<body>")[1]).not.toMatch(
      /<(script|style|iframe|meta|link|svg)|<[^>]* on\w+=|<[^>]*(url\(|position:|javascript:)/,
    );
  });

  test("it follows dark mode, and fits a narrow window", async () => {
    const { page } = await open((await reported()).files.html, {
      colorScheme: "dark",
      viewport: { width: 360, height: 700 },
    });
    expect(
      await page.evaluate(() => [
        getComputedStyle(document.body).backgroundColor,
        document.documentElement.scrollWidth,
      ]),
    ).toEqual(["rgb(25, 25, 25)", 360]);
  });

  test("of 10,000 cards it draws a hundred at a time, and finds any", async () => {
    const { world, data } = await reported();
    const report = data();
    const cards = Array.from({ length: 10_000 }, (_, index) => ({ ...report.cards[0], title: `Card n${index}n` }));
    writeFileSync(world.path("large.html"), reportPage({ ...report, cards }));
    const { page, titles } = await open(world.path("large.html"));
    await page.getByRole("button", { name: "Show more" }).click();
    expect(await titles()).toHaveLength(200);
    await page.getByLabel("Search").fill("n9876n");
    expect(await titles()).toEqual(["Card n9876n"]);
  });
});
