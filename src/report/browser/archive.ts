// This runs on an archive's index. A page that was opened from a folder may load scripts and nothing else, so the words
// and the texts stand in small scripts, and a search loads those that it needs.

import { plural } from "../../core/text/text.ts";
import { addressWith, find, focusOnSlash, inAddress, make } from "./dom.ts";
import { excerpt } from "./excerpt.ts";
import { LongList } from "./long-list.ts";
import { lookUp } from "./lookup.ts";
import type { Found } from "./search.ts";
import { type Entry, partByEnd, partByStart, type SearchContents, type WordIndex } from "./word-index.ts";

/** What Back and a reload bring again, besides the query in the address. */
interface Visit {
  shown: number;
  scrollY: number;
  open: boolean[];
}

const received = new Map<string, unknown>();
const loading = new Map<string, Promise<unknown>>();
Object.assign(window, { receiveSearchData: (name: string, data: unknown) => received.set(name, data) });

function load<T>(name: string): Promise<T> {
  const promise =
    loading.get(name) ??
    new Promise((resolve, reject) => {
      const script = Object.assign(make("script", ""), { src: `search/${name}.js` });
      script.onload = () => resolve(received.get(name));
      script.onerror = () => reject(new Error(`The search lacks its file search/${name}.js.`));
      document.head.append(script);
    });
  loading.set(name, promise);
  return promise as Promise<T>;
}

const field = find("#_search", HTMLInputElement);
const status = find("#_found", HTMLElement);
const folds = [...document.querySelectorAll("details")];

type Result = Found["pages"][number] & Pick<Found, "words"> & { contents: SearchContents };

const excerpts = new WeakMap<Element, () => Promise<void>>();

/** A text is loaded when its result comes near the screen. */
const nearScreen = new IntersectionObserver(
  (changes) => {
    for (const { target } of changes.filter(({ isIntersecting }) => isIntersecting)) {
      nearScreen.unobserve(target);
      excerpts.get(target)?.().catch(showError);
    }
  },
  { rootMargin: "100%" },
);

function showError({ message }: Error): void {
  status.textContent = message;
}

function resultLine({ page, at = 0, words, contents: { pages, textsAFile } }: Result): HTMLElement {
  const [title = "", href = "", place = ""] = pages[page] ?? [];
  const passage = make("p", "excerpt");
  excerpts.set(passage, async () => {
    const texts = await load<Record<number, string>>(`texts-${Math.floor(page / textsAFile)}`);
    passage.append(...excerpt(texts[page] ?? "", at, words));
  });
  nearScreen.observe(passage);
  return make("li", "", Object.assign(make("a", "", title), { href }), " ", make("span", "place", place), passage);
}

const results = new LongList("#_results", "#_more", resultLine);

async function show(count?: number): Promise<void> {
  const query = field.value;
  const contents = await load<SearchContents>("contents");
  const { parts, pages } = contents;
  const index: WordIndex = {
    startingLike: (word) => load<Entry[]>(`words-${partByStart(word, parts)}`),
    endingLike: (word) => load<string[]>(`endings-${partByEnd(word, parts)}`),
    titleOf: (page) => pages[page]?.[0] ?? "",
  };
  const found = await lookUp(
    query,
    index,
    pages.map((page) => page[3]),
  );
  if (field.value !== query) return;
  nearScreen.disconnect();
  results.show(
    found.pages.map((hit) => ({ ...hit, words: found.words, contents })),
    count,
  );
  status.textContent = query.trim() ? `${plural(found.pages.length, "result")}.` : "";
}

function remember(): void {
  const visit: Visit = { shown: results.shown, scrollY, open: folds.map(({ open }) => open) };
  history.replaceState(visit, "");
}

async function restore(): Promise<void> {
  const visit: Visit | null = history.state;
  // The archive may have been written again since, with other folders.
  if (visit?.open.length === folds.length) for (const [at, fold] of folds.entries()) fold.open = !!visit.open[at];
  field.value = inAddress("q");
  if (field.value || results.shown > 0) await show(visit?.shown);
  if (visit) scrollTo(0, visit.scrollY);
}

field.addEventListener("input", () => {
  history.replaceState(history.state, "", addressWith({ q: field.value }));
  show().catch(showError);
});
focusOnSlash(field);
// The browser would scroll before the results are there.
history.scrollRestoration = "manual";
window.addEventListener("popstate", () => void restore().catch(showError));
void restore()
  .catch(showError)
  .then(() => {
    for (const event of ["click", "scrollend"]) document.addEventListener(event, remember, true);
    // Opening all folders at once, as a link into one does, is noted once.
    let waiting = 0;
    document.addEventListener(
      "toggle",
      () => {
        cancelAnimationFrame(waiting);
        waiting = requestAnimationFrame(remember);
      },
      true,
    );
  });
