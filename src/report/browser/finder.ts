// This runs in finder.html.

import { plural } from "../../core/text/text.ts";
import type { Whereabouts } from "../model.ts";
import { addressWith, find, inAddress, make, outsideLink, pageData } from "./dom.ts";
import { LongList } from "./long-list.ts";
import { lookUp } from "./lookup.ts";
import { indexOf } from "./word-index.ts";

const entries = pageData<Whereabouts[]>();
const field = find("#search", HTMLInputElement);
const index = indexOf(
  entries.map(({ title, guruTitle = "", place }) => ({ title: `${title} ${guruTitle}`.trim(), place, text: "" })),
);
const refs = entries.map((entry) => entry.refs);

const NOT_FOUND = {
  address: "This address is not listed. Its card may be restricted, private or deleted, or may not have moved yet.",
  title: "No title has these words. Restricted and private cards are not listed.",
};

function line({ title, guruTitle, place, note, notionUrl }: Whereabouts): HTMLElement {
  const notes = [guruTitle && `In Guru it was called "${guruTitle}".`, note].filter(Boolean).join(" ");
  return make(
    "li",
    "",
    notionUrl ? outsideLink(notionUrl, "", title) : make("b", "", title),
    " ",
    make("span", "place", place),
    notes && make("p", "", notes),
  );
}

const results = new LongList("#results", "#more", line);

async function show(): Promise<void> {
  const { pages, isAddress } = await lookUp(field.value, index, refs);
  results.show(pages.flatMap(({ page }) => entries[page] ?? []));
  const status = pages.length > 0 ? `${plural(pages.length, "result")}.` : NOT_FOUND[isAddress ? "address" : "title"];
  find("#found", HTMLElement).textContent = field.value.trim() && status;
}

field.addEventListener("input", () => {
  history.replaceState(null, "", addressWith({ q: field.value }));
  void show();
});
field.value = inAddress("q");
void show();
