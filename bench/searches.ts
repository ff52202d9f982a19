// Times the search of a page as a reader meets it: in Chromium, from the disk.
import { pathToFileURL } from "node:url";
import { launch } from "../test/support/browser.ts";
import { cardUrl } from "../test/support/guru.ts";

/** Each page has the ids of its field, of its count and of its list. */
export const PAGES = {
  archive: ["#_search", "#_found", "#_results"],
  report: ["#search", "#count", "#cards"],
  finder: ["#search", "#found", "#results"],
};

/** Each query comes with the title of a card that it has to find, unless it matches too many to show them all. */
function queriesFor(cards, hasTexts) {
  const sample = cards.filter((_, index) => index % Math.ceil(cards.length / 20) === 0);
  const wordsOf = ({ content }) => content.replace(/<[^>]*>/g, " ").match(/\w+/g) ?? [];
  const { title } = sample.at(-1);
  return [
    ["card"],
    [hasTexts ? "ab" : "fo"],
    ...sample.map((card) => [(hasTexts && wordsOf(card).slice(0, 2).join(" ")) || card.title, card.title]),
    ["crad"],
    ["folders c"],
    [`"${title}"`, title],
    [cardUrl(title), title],
  ];
}

/** Returns the milliseconds to open the page, and those from the input of each query to its results. */
export async function timeSearches(path, ids, cards) {
  const browser = await launch();
  try {
    const page = await browser.newPage();
    const started = performance.now();
    await page.goto(pathToFileURL(path).href);
    const [opening, searches] = [performance.now() - started, []];
    for (const [query, title] of queriesFor(cards, ids === PAGES.archive)) {
      const { milliseconds, titles } = await page.evaluate(
        async ([words, ...selectors]) => {
          const [field, count, results] = selectors.map((id) => document.querySelector(id));
          const shown = new Promise((resolve) => new MutationObserver(resolve).observe(count, { childList: true }));
          const typed = performance.now();
          field.value = words;
          field.dispatchEvent(new Event("input", { bubbles: true }));
          await shown;
          await new Promise(requestAnimationFrame);
          return {
            milliseconds: performance.now() - typed,
            titles: [...results.querySelectorAll("a, .title")].map((link) => link.textContent),
          };
        },
        [query, ...ids],
      );
      if (title ? !titles.includes(title) : titles.length === 0) throw new Error(`"${query}" was not found.`);
      searches.push(milliseconds);
    }
    return { opening, searches };
  } finally {
    await browser.close();
  }
}
