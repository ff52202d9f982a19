// Times the search of an archive as a reader meets it: in Chromium, from the disk.
import { pathToFileURL } from "node:url";
import { launch } from "../test/support/browser.ts";

/** Each query comes with the title of a card that it has to find, unless it matches too many to show them all. */
function queriesFor(cards) {
  const sample = cards.filter((_, index) => index % Math.ceil(cards.length / 20) === 0);
  const wordsOf = ({ content }) => content.replace(/<[^>]*>/g, " ").match(/\w+/g) ?? [];
  return [["card"], ["ab"], ...sample.map((card) => [wordsOf(card).slice(0, 2).join(" ") || card.title, card.title])];
}

/** Returns the milliseconds to open the index, and those from the input of each query to its results. */
export async function timeSearches(index, cards) {
  const browser = await launch();
  try {
    const page = await browser.newPage();
    const started = performance.now();
    await page.goto(pathToFileURL(index).href);
    const [opening, searches] = [performance.now() - started, []];
    for (const [query, title] of queriesFor(cards)) {
      const { milliseconds, titles } = await page.evaluate(async (words) => {
        const [field, results] = ["#_search", "#_results"].map((id) => document.querySelector(id));
        const shown = new Promise((resolve) =>
          new MutationObserver(resolve).observe(document.querySelector("#_found"), { childList: true }),
        );
        const typed = performance.now();
        field.value = words;
        field.dispatchEvent(new Event("input"));
        await shown;
        await new Promise(requestAnimationFrame);
        return {
          milliseconds: performance.now() - typed,
          titles: [...results.querySelectorAll("a")].map((link) => link.textContent),
        };
      }, query);
      if (title ? !titles.includes(title) : titles.length === 0) throw new Error(`"${query}" was not found.`);
      searches.push(milliseconds);
    }
    return { opening, searches };
  } finally {
    await browser.close();
  }
}
