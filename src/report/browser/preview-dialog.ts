// Shows a card beside its page, over the report's list.

import type { ReportCard, ReportNotice } from "../model.ts";
import { linksOf, noticesOf } from "./card-line.ts";
import { find, make } from "./dom.ts";

const dialog = find("#preview", HTMLDialogElement);
const scroller = find("#preview-body", HTMLElement);
const styles = find("#preview-styles", HTMLTemplateElement);
/** A card's ids and classes mean nothing outside this, and the report's styles nothing inside. */
const sides = scroller.attachShadow({ mode: "open" });

const SCROLLING_KEYS = /^(Page(Up|Down)|Arrow(Up|Down)|Home|End)$/;
const MISSING =
  'The preview is not in the folder "previews" beside this file. "guru-to-notion report" writes it again.';

/** Returns the HTML of a preview, which was sanitised when it was written. This page's policy is a second guard. */
function fetchPreview(path: string): Promise<string | undefined> {
  const frame = Object.assign(make("iframe", ""), { hidden: true, src: path });
  const listening = new AbortController();
  return new Promise<string | undefined>((resolve) => {
    const take = ({ source, data }: MessageEvent): unknown => source === frame.contentWindow && resolve(String(data));
    window.addEventListener("message", take, { signal: listening.signal });
    frame.addEventListener("load", () => setTimeout(resolve, 1000));
    document.body.append(frame);
  }).finally(() => {
    listening.abort();
    frame.remove();
  });
}

/** Returns the innermost elements that have a text or an address which a finding quotes. */
function quotedIn({ message }: ReportNotice, candidates: readonly Element[]): Element[] {
  const quotes = [...message.matchAll(/"([^"]{3,}?)…?"/g)].map(([, quote = ""]) => quote);
  const has = (element: Element): boolean =>
    [element.getAttribute("href"), element.textContent?.replace(/\s+/g, " ")].some((text) =>
      quotes.some((quote) => text?.includes(quote)),
    );
  const having = quotes.length > 0 ? candidates.filter(has) : [];
  return having.filter((each, at) => !each.contains(having[at + 1] ?? null));
}

/** The converter has marked the places of its own warnings. Those of other findings are known by what they quote. */
function placesOf(notice: ReportNotice): Element[] {
  const marked = [...sides.querySelectorAll(`[data-warning~="${CSS.escape(notice.kind)}"]`)];
  const onSides = ["guru", "notion"].map((side) => [...sides.querySelectorAll(`.side.${side} article *`)]);
  const quoted = (marked.length > 0 ? [marked] : onSides).map((candidates) => quotedIn(notice, candidates));
  return quoted.find(({ length }) => length > 0) ?? marked;
}

function goTo(place: Element): void {
  const choice = sides.querySelector(`input[name="side"][value="${place.closest(".side.guru") ? "guru" : "notion"}"]`);
  if (choice instanceof HTMLInputElement) choice.checked = true;
  for (let fold = place.closest("details"); fold; fold = fold.parentElement?.closest("details") ?? null)
    fold.open = true;
  sides.querySelector(".current")?.classList.remove("current");
  place.classList.add("current");
  place.scrollIntoView({ block: place.clientHeight > scroller.clientHeight ? "start" : "center" });
}

/** Returns a button that leads from one place of a finding to the next. */
function wayTo(notice: ReportNotice): (Node | string)[] {
  const places = placesOf(notice);
  if (places.length === 0) return [];
  for (const place of places) place.classList.add("warned");
  const button = make("button", "", places.length > 1 ? `Show the ${places.length} places` : "Show the place");
  let count = 0;
  button.addEventListener("click", () => {
    const at = count++ % places.length;
    if (places.length > 1) button.textContent = `Place ${at + 1} of ${places.length}. Next`;
    if (places[at]) goTo(places[at]);
  });
  return [" ", button];
}

let shown: ReportCard | undefined;

/** Without a card, it closes. */
export async function showPreview(card: ReportCard | undefined): Promise<void> {
  if (card === shown) return;
  shown = card;
  if (!card?.preview) return dialog.close();
  find("#preview-title", HTMLElement).textContent = card.title;
  find("#preview-links", HTMLElement).replaceChildren(...linksOf(card));
  if (!dialog.open) dialog.showModal();
  const html = await fetchPreview(card.preview);
  if (shown !== card) return;
  const side = sides.querySelector<HTMLInputElement>('input[name="side"]:checked')?.value;
  sides.innerHTML = html ?? "";
  sides.prepend(styles.content.cloneNode(true), html ? "" : make("p", "notes", MISSING));
  sides.querySelector<HTMLInputElement>(`input[name="side"][value="${side}"]`)?.setAttribute("checked", "");
  scroller.scrollTo(0, 0);
  find("#preview-notices", HTMLElement).replaceChildren(...noticesOf(card, wayTo));
}

// A browser does not look for the target of a link in here.
sides.addEventListener("click", (event) => {
  const href = event.target instanceof Element ? event.target.closest("a")?.getAttribute("href") : null;
  if (!href?.startsWith("#")) return;
  event.preventDefault();
  sides.getElementById(decodeURIComponent(href.slice(1)))?.scrollIntoView({ block: "center" });
});

// The browser then scrolls what has the focus, and that is the card.
dialog.addEventListener("keydown", ({ key, target }) => {
  if (SCROLLING_KEYS.test(key) && target !== scroller) scroller.focus();
});
