// This runs in report.html, and shows the list of cards and their previews. A card's text is never set as HTML.
import type { Report, ReportCard, ReportNotice } from "../model.ts";

const PAGE_SIZE = 100;

function find<T extends Element>(selector: string, type: new () => T): T {
  const element = document.querySelector(selector);
  if (element instanceof type) return element;
  throw new Error(`The page has no ${selector}.`);
}

function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...content: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...content);
  return element;
}

const data: Pick<Report, "cards" | "collections"> & { labels: Record<string, string> } = JSON.parse(
  find("#data", HTMLScriptElement).text,
);
const search = find("#search", HTMLInputElement);
const [collection, owner, status, finding] = ["#collection", "#owner", "#status", "#finding"].map((id) =>
  find(id, HTMLSelectElement),
);
const list = find("#cards", HTMLUListElement);
const more = find("#more", HTMLButtonElement);
const dialog = find("#preview", HTMLDialogElement);
const names = new Map(data.collections.map(({ id, name }) => [id, name]));

function urgency({ status: state, warnings }: ReportCard): number {
  return state === "problem" ? 0 : state === "left out" ? 3 : warnings.length > 0 ? 1 : 2;
}

const entries = data.cards
  .toSorted((a, b) => urgency(a) - urgency(b))
  .map((card) => {
    const notices = [...card.problems, ...card.warnings];
    const words = [
      card.title,
      card.id,
      card.guruUrl,
      card.owner,
      card.guruTitle,
      names.get(card.movedTo ?? card.collectionId),
      ...card.folders,
      ...notices.map(({ message }) => message),
    ];
    return { card, kinds: notices.map(({ kind }) => kind), text: words.join(" ").toLowerCase() };
  });
let matching: ReportCard[] = [];
let previewed: ReportCard | undefined;

function links({ title, guruUrl, notionUrl }: ReportCard): HTMLElement[] {
  return Object.entries({ Guru: guruUrl, Notion: notionUrl }).flatMap(([name, href]) => {
    if (!href) return [];
    return Object.assign(make("a", "", name), {
      href,
      target: "_blank",
      rel: "noopener noreferrer",
      ariaLabel: `${title} in ${name}`,
    });
  });
}

function notices({ problems, warnings }: ReportCard): HTMLElement[] {
  const item = (severity: string, { kind, message }: ReportNotice): HTMLElement =>
    make("li", severity, `${message} `, make("code", "", kind));
  return [...problems.map((each) => item("problem", each)), ...warnings.map((each) => item("warning", each))];
}

function neighbour(step: number): ReportCard | undefined {
  const previewable = matching.filter(({ preview }) => preview);
  return previewed && previewable[previewable.indexOf(previewed) + step];
}

function showPreview(card: ReportCard | undefined): void {
  if (!card?.preview) return;
  previewed = card;
  find("#preview-title", HTMLElement).textContent = card.title;
  find("#preview-links", HTMLElement).replaceChildren(...links(card));
  find("#preview-notices", HTMLElement).replaceChildren(...notices(card));
  // A new frame adds nothing to the browser's history.
  const frame = find("#preview iframe", HTMLIFrameElement);
  frame.replaceWith(Object.assign(frame.cloneNode(), { src: card.preview }));
  find("#previous", HTMLElement).ariaDisabled = String(!neighbour(-1));
  find("#next", HTMLElement).ariaDisabled = String(!neighbour(1));
  if (!dialog.open) dialog.showModal();
}

function row(card: ReportCard): HTMLElement {
  const badge = make(
    "span",
    "status",
    card.status === "left out" ? `Left out: ${card.leftOut}` : (data.labels[card.status] ?? ""),
  );
  badge.dataset.status = card.status;
  const title = card.preview
    ? make("button", "title", card.title)
    : make("span", "title", card.title || "A private card");
  if (card.preview) title.addEventListener("click", () => showPreview(card));
  const place = make(
    "span",
    "place",
    [names.get(card.movedTo ?? card.collectionId), card.folders.join(", ")].filter(Boolean).join(" / "),
    card.owner ? ` · ${card.owner}` : "",
    card.public ? " · Public" : "",
  );
  return make(
    "li",
    "card",
    make("div", "name", title, place),
    badge,
    make("span", "links", ...links(card)),
    make("ul", "notices", ...notices(card)),
  );
}

/** Only what is asked for is drawn, so the page is as quick with 10,000 cards as with 100. */
function showMore(): void {
  list.append(...matching.slice(list.children.length, list.children.length + PAGE_SIZE).map(row));
  more.hidden = list.children.length >= matching.length;
  const [shown, all] = [matching.length, entries.length].map((count) => count.toLocaleString("en-US"));
  find("#count", HTMLElement).textContent =
    `${shown === all ? "" : `${shown} of `}${all} cards. Choose a title to see both sides.`;
}

function applyFilters(): void {
  const words = search.value.toLowerCase().split(/\s+/);
  const passes = (wanted: string | undefined, values: string[]): boolean =>
    !wanted || (wanted === "*" ? values.length > 0 : values.includes(wanted));
  matching = entries
    .filter(
      ({ card, kinds }) =>
        passes(collection?.value, [card.collectionId, card.movedTo ?? card.collectionId]) &&
        (!owner?.value || owner.value === (card.owner ? `=${card.owner}` : "*")) &&
        passes(status?.value, [card.status]) &&
        passes(finding?.value, kinds),
    )
    .filter(({ text }) => words.every((word) => text.includes(word)))
    .map(({ card }) => card);
  list.replaceChildren();
  showMore();
}

find(".controls", HTMLElement).addEventListener("input", applyFilters);
more.addEventListener("click", () => {
  const first = list.children.length;
  showMore();
  list.children[first]?.querySelector<HTMLElement>("button, a")?.focus();
});
find("#previous", HTMLElement).addEventListener("click", () => showPreview(neighbour(-1)));
find("#next", HTMLElement).addEventListener("click", () => showPreview(neighbour(1)));
find("#close", HTMLElement).addEventListener("click", () => dialog.close());
document.addEventListener("keydown", (event) => {
  if (dialog.open && !event.altKey && /^Arrow(Left|Right)$/.test(event.key))
    showPreview(neighbour(event.key === "ArrowLeft" ? -1 : 1));
  if (dialog.open || event.key !== "/" || event.target === search) return;
  event.preventDefault();
  search.focus();
});
applyFilters();
