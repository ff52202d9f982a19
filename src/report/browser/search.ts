// This is the search on an archive's index. A page that was opened from a folder may load scripts and nothing else, so
// the words stand in small scripts, sorted by their first letters. A search loads one of those for each of its words,
// and hands that part to MiniSearch.

import type Library from "minisearch";
import { shardOf, startOf, wordsOf } from "./words.ts";

declare const MiniSearch: typeof Library;

/** An entry has the number of a page, and those words of its title and its text that belong in one file. */
type Entry = [page: number, title: string, text: string];

interface Contents {
  shards: number;
  pages: [title: string, href: string, place: string][];
}

const SHOWN = 100;

const received = new Map<string, unknown>();
const loading = new Map<string, Promise<unknown>>();
const indexes = new Map<string, Library>();
Object.assign(window, { receiveSearchData: (name: string, data: unknown) => received.set(name, data) });

function load<T>(name: string): Promise<T> {
  const promise =
    loading.get(name) ??
    new Promise((resolve, reject) => {
      const script = document.createElement("script");
      script.src = `search/${name}.js`;
      script.onload = () => resolve(received.get(name));
      script.onerror = () => reject(new Error(`The search lacks its file search/${name}.js.`));
      document.head.append(script);
    });
  loading.set(name, promise);
  return promise as Promise<T>;
}

async function indexFor(word: string, shards: number): Promise<Library> {
  const start = startOf(word);
  const [entries] = await Promise.all([load<Entry[]>(String(shardOf(word, shards))), load("minisearch")]);
  const known = indexes.get(start);
  if (known) return known;
  const tokenize = (words: string): string[] => words.split(" ").filter((each) => each.startsWith(start));
  const index = new MiniSearch({ fields: ["title", "text"], tokenize });
  index.addAll(entries.map(([id, title, text]) => ({ id, title, text })));
  indexes.set(start, index);
  return index;
}

/** Returns the numbers of the pages that have every word or a word that begins so, the best first. */
async function find(query: string, shards: number): Promise<number[]> {
  let scores: Map<number, number> | undefined;
  for (const word of new Set(wordsOf(query))) {
    const hits = (await indexFor(word, shards)).search(word, { prefix: true, boost: { title: 4 } });
    const before = scores;
    const inAll = hits.filter(({ id }) => !before || before.has(id));
    scores = new Map(inAll.map(({ id, score }) => [id, score + (before?.get(id) ?? 0)]));
  }
  return [...(scores ?? [])].sort((a, b) => b[1] - a[1]).map(([id]) => id);
}

function resultLine([title, href, place]: Contents["pages"][number]): HTMLElement {
  const line = document.createElement("li");
  const link = Object.assign(document.createElement("a"), { href, textContent: title });
  line.append(link, " ", Object.assign(document.createElement("span"), { className: "place", textContent: place }));
  return line;
}

function start(field: HTMLInputElement, status: Element, results: Element): void {
  const show = async (): Promise<void> => {
    const query = field.value;
    const { shards, pages } = await load<Contents>("contents");
    const found = await find(query, shards);
    if (field.value !== query) return;
    const count = `${found.length.toLocaleString("en-US")} found${found.length > SHOWN ? `. These are the best ${SHOWN}` : ""}.`;
    status.textContent = query.trim() ? count : "";
    results.replaceChildren(
      ...found.slice(0, SHOWN).flatMap((number) => (pages[number] ? resultLine(pages[number]) : [])),
    );
  };
  const search = (): void =>
    void show().catch((error: Error) => {
      status.textContent = error.message;
    });
  field.addEventListener("input", search);
  // After "Back", a browser fills the field again and sends no input.
  window.addEventListener("pageshow", () => setTimeout(() => field.value && search()));
}

const [field, status, results] = ["#_search", "#_found", "#_results"].map((id) => document.querySelector(id));
if (field instanceof HTMLInputElement && status && results) start(field, status, results);
