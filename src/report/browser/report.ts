// This runs in report.html. The address holds the query, the filters and the open card, and the page follows it.

import { parseGuruLink, refOf } from "../../core/model/guru-urls.ts";
import { formatCount, plural } from "../../core/text/text.ts";
import { spreadsheet } from "../csv.ts";
import type { ListData, ReportCard } from "../model.ts";
import { linksOf, noticesOf } from "./card-line.ts";
import { addressWith, find, focusOnSlash, inAddress, make, pageData } from "./dom.ts";
import { applyMenus, chooseFromAddress, chosen } from "./filters.ts";
import { LongList } from "./long-list.ts";
import { lookUp } from "./lookup.ts";
import { showPreview } from "./preview-dialog.ts";
import { indexOf } from "./word-index.ts";

const data = pageData<ListData>();
const field = find("#search", HTMLInputElement);
const dialog = find("#preview", HTMLDialogElement);
const names = new Map(data.collections.map(({ id, name }) => [id, name]));

function urgency({ status, warnings }: ReportCard): number {
  return status === "problem" ? 0 : status === "left out" ? 3 : warnings.length > 0 ? 1 : 2;
}

function placeOf({ collectionId, movedTo = collectionId, folders }: ReportCard): string {
  return [names.get(movedTo), folders.join(", ")].filter(Boolean).join(" / ");
}

function statusOf({ status, leftOut }: ReportCard): string {
  return `${data.labels[status]}${status === "left out" ? `: ${leftOut}` : ""}`;
}

const cards = data.cards.toSorted((a, b) => urgency(a) - urgency(b));
const refs = cards.map(({ id, guruUrl }) => [refOf("card", id), ...(parseGuruLink(guruUrl)?.refs ?? [])]);
const index = indexOf(
  cards.map((card) => ({
    title: [card.title, card.guruTitle].join(" ").trim(),
    place: placeOf(card),
    text: [card.owner, ...[...card.problems, ...card.warnings].map(({ message }) => message)].join(" "),
  })),
);

/** An open card is a step in the browser's history, so that Back closes it. Going on to the next one is none. */
function open({ id }: ReportCard): void {
  if (inAddress("card")) history.replaceState(history.state, "", addressWith({ card: id }));
  else history.pushState("opened", "", addressWith({ card: id }));
  followCard();
}

function close(): void {
  if (history.state === "opened") history.back();
  else {
    history.replaceState(null, "", addressWith({ card: "" }));
    followCard();
  }
}

function row(card: ReportCard): HTMLElement {
  const badge = make("span", "status", statusOf(card));
  badge.dataset.status = card.status;
  const title = make(card.preview ? "button" : "span", "title", card.title || "A private card");
  if (card.preview) title.addEventListener("click", () => open(card));
  const place = make("span", "place", [placeOf(card), card.owner, card.public && "Public"].filter(Boolean).join(" · "));
  const [links, notices] = [make("span", "links", ...linksOf(card)), make("ul", "notices", ...noticesOf(card))];
  return make("li", "card", make("div", "name", title, place), badge, links, notices);
}

const list = new LongList("#cards", "#more", row);

function neighbour(step: number): ReportCard | undefined {
  const previewable = list.items.filter(({ preview }) => preview);
  return previewable[previewable.findIndex(({ id }) => id === inAddress("card")) + step];
}

function goOn(step: number): void {
  const card = neighbour(step);
  if (card) open(card);
}

function followCard(): void {
  const id = inAddress("card");
  void showPreview(cards.find((card) => card.id === id));
  find("#previous", HTMLElement).ariaDisabled = String(!neighbour(-1));
  find("#next", HTMLElement).ariaDisabled = String(!neighbour(1));
}

let listed: string | undefined;

/** The list stays as it is, and as long, while only the open card changes. */
async function followAddress(): Promise<void> {
  field.value = inAddress("q");
  chooseFromAddress();
  if (listed !== addressWith({ card: "" })) await filter();
  followCard();
}

async function filter(): Promise<void> {
  listed = addressWith({ card: "" });
  const found = field.value.trim() ? await lookUp(field.value, index, refs) : undefined;
  list.show(applyMenus(found?.pages.flatMap(({ page }) => cards[page] ?? []) ?? cards));
  const { length } = list.items;
  find("#count", HTMLElement).textContent =
    `${length < cards.length ? `${formatCount(length)} of ` : ""}${plural(cards.length, "card")}`;
}

/** The columns of the plan's sheet are there, so that `plan --import` takes the file. */
function download(): void {
  const messages = (notices: ReportCard["problems"]): string => notices.map(({ message }) => message).join("\n");
  const header = ["Title", "Place", "Owner", "Status", "Problems", "Warnings", ...data.decisionColumns];
  const rows = list.items.map((card) => [
    ...[card.title, placeOf(card), card.owner ?? "", statusOf(card), messages(card.problems), messages(card.warnings)],
    ...(data.decisions[card.id] ?? data.decisionColumns.map(() => "")),
    ...[card.guruUrl, card.notionUrl ?? "", card.id],
  ]);
  const file = new Blob([spreadsheet([...header, "Guru URL", "Notion URL", "Id"], rows)], { type: "text/csv" });
  Object.assign(make("a", ""), { href: URL.createObjectURL(file), download: "cards.csv" }).click();
}

/** A tick is stored under what it has vouched for, so it lasts through later reports, until that changes. */
function keepTicks(): void {
  for (const box of document.querySelectorAll<HTMLInputElement>("input[data-tick]")) {
    const key = `guru-to-notion ${box.dataset.tick}`;
    box.checked = localStorage.getItem(key) !== null;
    box.addEventListener("change", () => (box.checked ? localStorage.setItem(key, "") : localStorage.removeItem(key)));
  }
}

find(".controls", HTMLElement).addEventListener("input", () => {
  history.replaceState(null, "", addressWith({ q: field.value, ...chosen() }));
  void filter();
});
find("#download", HTMLElement).addEventListener("click", download);
find("#previous", HTMLElement).addEventListener("click", () => goOn(-1));
find("#next", HTMLElement).addEventListener("click", () => goOn(1));
find("#close", HTMLElement).addEventListener("click", () => dialog.close());
dialog.addEventListener("close", () => !dialog.open && inAddress("card") && close());
document.addEventListener("keydown", (event) => {
  const isOnSwitch = event.composedPath()[0] instanceof HTMLInputElement;
  if (dialog.open && !isOnSwitch && !event.altKey && !event.metaKey && /^Arrow(Left|Right)$/.test(event.key))
    goOn(event.key === "ArrowLeft" ? -1 : 1);
});
focusOnSlash(field);
window.addEventListener("popstate", () => void followAddress());
void followAddress();
// This comes last, since a browser that allows no storage throws here.
keepTicks();
