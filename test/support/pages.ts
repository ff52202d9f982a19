// Opens the product's pages in Chromium, from the disk, as a reader does.
import { pathToFileURL } from "node:url";
import { onTestFinished, test } from "vitest";
import { CHROMIUM, launch } from "./browser.ts";

if (!CHROMIUM) console.warn("The browser tests are skipped: there is no Chromium on the PATH or in CHROMIUM.");

export const inBrowser = test.skipIf(!CHROMIUM);

export const PHONE = { viewport: { width: 390, height: 800 } };

/** The width of an A4 sheet within its margins. */
const PAPER = { width: 720, height: 1000 };

/** `faults` collects each error, dialog and request that is not for a file at hand. */
export async function openPage(path, options = {}) {
  const browser = await launch();
  onTestFinished(() => browser.close());
  const page = await browser.newPage(options);
  page.setDefaultTimeout(15_000);
  const faults = [];
  page.on("request", (request) => /^(file|blob):/.test(request.url()) || faults.push(request.url()));
  page.on(
    "requestfailed",
    (request) => request.failure().errorText === "net::ERR_ABORTED" || faults.push(request.url()),
  );
  page.on("console", (message) => faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push("dialog") && dialog.dismiss());
  await page.goto(pathToFileURL(path).href);
  return { page, faults };
}

/** Lays a page out as for paper. */
export async function onPaper(page) {
  await page.setViewportSize(PAPER);
  await page.evaluate(() => window.dispatchEvent(new Event("beforeprint")));
  await page.emulateMedia({ media: "print" });
}

/** Tells whether an element is drawn, and no box around it or edge of the page cuts it off. */
export function isWhole(locator) {
  return locator.evaluate((element) => {
    const own = element.getBoundingClientRect();
    for (let box = element; box; box = box.parentElement ?? box.getRootNode().host) {
      const { right, bottom } = box.getBoundingClientRect();
      if (getComputedStyle(box).overflow !== "visible" && (own.right > right + 1 || own.bottom > bottom + 1))
        return false;
    }
    return element.checkVisibility() && own.right <= innerWidth;
  });
}

export const styleOf = (locator, name) =>
  locator.evaluate((element, property) => getComputedStyle(element)[property], name);

/** Returns a function that types a query and gives the titles that are found. `ids` are those of the page's parts. */
export function searchIn(page, [field, status, results]) {
  return async (words) => {
    await page.fill(field, "");
    await page.waitForSelector(`${status}:empty`, { state: "attached" });
    await page.fill(field, words);
    await page.waitForSelector(`${status}:not(:empty)`);
    return page.locator(`${results} > li > :first-child`).allTextContents();
  };
}
