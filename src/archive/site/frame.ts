// This is what all pages of an archive have in common.

import { describePerson } from "../../core/model/items.ts";
import { escapeHtml } from "../../core/text/escape.ts";
import { formatTime } from "../../core/text/text.ts";
import { date, userShape } from "../../extract/api/schemas.ts";
import { badge, CARD_POLICY, documentHead } from "../../report/html.ts";
import { recordPath, type Sort } from "../format/records.ts";
import { anchorOf, type Catalogue, type Catalogued } from "./catalogue.ts";

export const STYLE_PATH = "archive.css";

/** Returns a page that stands one folder below the index, and can run no script. */
export function framedPage(title: string, trail: readonly string[], body: string): string {
  return `${documentHead(title, CARD_POLICY)}
<link rel="stylesheet" href="../${STYLE_PATH}">
</head>
<body>
<main>
<p class="place">${['<a href="../index.html">Archive</a>', ...trail].join(" / ")}</p>
${body}
</main>
</body>
</html>
`;
}

export function badgesOf({ isPrivate, isArchived, goneAt, refusedAt }: Catalogued): string {
  const words = [
    isPrivate && "Private",
    isArchived && "Archived",
    goneAt ? "Deleted in Guru" : refusedAt && "No longer shown by Guru",
  ];
  return words.map((each) => (each ? badge(each) : "")).join("");
}

/** Returns a list of facts, less those that have no value. A value is text, or `{ html }`. */
export function factList(facts: Record<string, string | { html: string } | undefined>): string {
  const rows = Object.entries(facts).flatMap(([name, value]) => {
    const html = typeof value === "string" ? escapeHtml(value) : value?.html;
    return html ? `<dt>${name}</dt><dd>${html}</dd>` : [];
  });
  return `<dl class="facts">${rows.join("")}</dl>`;
}

/** Returns when something was done and by whom, as far as a reply of Guru's tells either. */
export function whenAndWho(when: unknown, who: unknown): string {
  const [time, person] = [date.parse(when), userShape.parse(who)];
  return [time && formatTime(time), person && `by ${describePerson(person)}`].filter(Boolean).join(" ");
}

/** The cells are HTML. */
export function tableView(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[], tag: string): string =>
    `<tr>${cells.map((cell) => `<${tag}>${cell}</${tag}>`).join("")}</tr>`;
  return `<div class="scroll"><table>${line(header, "th")}${rows.map((row) => line(row, "td")).join("")}</table></div>`;
}

export function recordLink(sort: Sort, id: string): string {
  return `<a href="../${recordPath(sort, id)}">JSON</a>`;
}

/** Returns the links to the collection and the folders that something stands in. */
export function trailOf(catalogue: Catalogue, { id, collectionId }: Catalogued): string[] {
  const [folders = []] = catalogue.folderChains(id);
  return [catalogue.collection(collectionId), ...folders].flatMap((each) =>
    each ? `<a href="../index.html#${anchorOf(each.id)}">${escapeHtml(each.title ?? "Untitled")}</a>` : [],
  );
}
