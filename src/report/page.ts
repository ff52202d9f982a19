import { meaningOf } from "../core/kinds.ts";
import { escapeHtml } from "../core/text/escape.ts";
import { formatCount, formatTime, plural } from "../core/text/text.ts";
import { DECISION_COLUMNS } from "../plan/decision-cells.ts";
import { badge, CARD_POLICY, dataElement, documentHead, fold, outsideLink, pageScript, styleSheet } from "./html.ts";
import type { CardStatus, ListData, Report, ReportCollection, ReportNotice } from "./model.ts";
import { sharingSection } from "./sharing-view.ts";
import { verdictSection } from "./verdict-view.ts";

const STATUSES: [status: CardStatus, label: string, meaning: string][] = [
  ["verified", "Read back", "The page was fetched from Notion again, and equals its card"],
  ["migrated", "Written", "The page was made, and has not been fetched again to check it"],
  ["pending", "To do", "The page is missing, unfinished or behind Guru"],
  ["problem", "Problem", "Something did not arrive, or differs"],
  ["left out", "Left out", "The card is to have no page, as when it is private, archived or dropped"],
];

const STANDINGS: Record<ReportCollection["standing"], string> = {
  migrated: "",
  "handed-over": "Handed over",
  excluded: "Excluded",
  held: "Held back",
  "not-migrated": "Not migrated",
};

function sizeOf({ counts }: ReportCollection): number {
  return Object.values(counts).reduce((sum, count) => sum + count, 0);
}

function legend(): string {
  const lines = STATUSES.map(
    ([status, label, meaning]) =>
      `<dt><i class="key" data-status="${status}"></i>${label}</dt><dd>${meaning}. In mapping.csv: <code>${status}</code></dd>`,
  );
  const gist = `"Read back" means that a page was fetched from Notion and compared with its card. mapping.csv calls that <code>verified</code>, which has nothing to do with verifying a card in Guru.`;
  return `<p class="note">${gist}</p>${fold("What each status means", `<dl class="facts">${lines.join("")}</dl>`, ' class="legend"')}`;
}

function collectionsSection(collections: readonly ReportCollection[]): string {
  const largest = Math.max(1, ...collections.map(sizeOf));
  const number = (count: number, label: string): string =>
    `<td class="${count === 0 ? "zero" : ""}" data-label="${label}">${formatCount(count)}</td>`;
  const rows = collections.map((collection) => {
    const { name, standing, notionUrl, counts, withWarnings } = collection;
    const shown = STATUSES.filter(([status]) => counts[status] > 0);
    const parts = shown.map(
      ([status]) => `<i data-status="${status}" style="width:${(100 * counts[status]) / largest}%"></i>`,
    );
    const label = shown.map(([status, text]) => `${text}: ${counts[status]}`).join(", ");
    const bar = `<td class="chart"><div role="img" aria-label="${label}" title="${label}">${parts.join("")}</div></td>`;
    return `<tr><th scope="row">${outsideLink(notionUrl ?? "", escapeHtml(name))}${STANDINGS[standing] && badge(STANDINGS[standing])}</th>${bar}${STATUSES.map(([status, text]) => number(counts[status], text)).join("")}${number(withWarnings, "With warnings")}</tr>`;
  });
  const heads = STATUSES.map(
    ([status, text, meaning]) =>
      `<th scope="col" title="${meaning}"><i class="key" data-status="${status}"></i>${text}</th>`,
  );
  return `<section><h2>Collections</h2><div class="scroll" tabindex="0" role="group" aria-label="Cards by collection"><table>
<thead><tr><th scope="col">Collection</th><th scope="col" class="chart">Cards</th>${heads.join("")}<th scope="col">With warnings</th></tr></thead>
<tbody>${rows.join("\n")}</tbody></table></div>${legend()}</section>`;
}

function noticesSection({ problems, warnings }: Report): string {
  const list = (notices: readonly ReportNotice[], severity: string, open = ""): string => {
    const lines = notices.map(
      ({ kind, message }) => `<li class="${severity}">${escapeHtml(message)} <code>${escapeHtml(kind)}</code></li>`,
    );
    const title = `${plural(notices.length, severity)} beyond single cards`;
    return lines.length > 0 ? fold(title, `<ul class="notices">${lines.join("")}</ul>`, open) : "";
  };
  return list(problems, "problem", " open") + list(warnings, "warning");
}

/** The script adds to each choice how many cards it would leave. */
function menu(label: string, choices: readonly (readonly [value: string, text: string, ...string[]])[]): string {
  const options = choices.map(([value, text]) => `<option value="${escapeHtml(value)}">${escapeHtml(text)}</option>`);
  return `<label>${label}<select id="${label.toLowerCase()}" autocomplete="off"><option value="">All</option>${options.join("")}</select></label>`;
}

function cardsSection({ collections, cards }: Report): string {
  const kinds = new Set(cards.flatMap(({ problems, warnings }) => [...problems, ...warnings].map(({ kind }) => kind)));
  const owners = new Set(cards.flatMap(({ owner }) => owner ?? []));
  const sorted = (choices: [string, string][]): [string, string][] => choices.sort((a, b) => a[1].localeCompare(b[1]));
  const menus = [
    menu(
      "Collection",
      collections.map(({ id, name }) => [id, name]),
    ),
    menu("Owner", [["*", "Nobody"], ...sorted([...owners].map((owner) => [`=${owner}`, owner]))]),
    menu("Status", STATUSES),
    menu("Finding", [["*", "Any problem or warning"], ...sorted([...kinds].map((kind) => [kind, meaningOf(kind)]))]),
  ];
  return `<section><h2>Cards</h2>
<div class="controls" role="search">
<label>Search<input id="search" type="search" autocomplete="off" placeholder="Title, folder, owner or address" aria-keyshortcuts="/"></label>
${menus.join("\n")}
</div>
<p class="tally"><span id="count" role="status"></span><span class="on-screen">Choose a title to see both sides.</span><button id="download" type="button">Download these as CSV</button></p>
<ul id="cards"></ul>
<button id="more" type="button" hidden>Show more</button>
<noscript>The list needs JavaScript. mapping.csv and report.json have the same cards.</noscript>
</section>`;
}

function previewDialog(): string {
  return `<dialog id="preview" aria-labelledby="preview-title">
<header><h2 id="preview-title"></h2><span id="preview-links" class="links"></span>
<nav aria-label="Preview"><button id="previous" type="button">← Previous</button><button id="next" type="button">Next →</button><button id="close" type="button">Close</button></nav></header>
<ul id="preview-notices" class="notices"></ul>
<div id="preview-body" tabindex="0" role="group" aria-label="The card in Guru, beside its page in Notion" autofocus></div>
<template id="preview-styles"><style>${styleSheet("card", "preview")}</style></template>
</dialog>`;
}

/** Returns `report.html`, which needs nothing but the previews beside it. */
export function reportPage(report: Report, decisions: ListData["decisions"] = {}): string {
  const script = pageScript("report");
  const data: ListData = {
    cards: report.cards,
    collections: report.collections,
    labels: Object.fromEntries(STATUSES),
    decisionColumns: Object.values(DECISION_COLUMNS),
    decisions,
  };
  return `${documentHead(`Guru to Notion: ${report.verdict.headline}`, `${script.policy}; ${CARD_POLICY}; frame-src 'self' file:`)}
<style>${styleSheet("report")}</style>
</head>
<body>
<main>
<p class="kicker">Guru → Notion${report.dryRun ? badge("Dry run") : ""}<span>${formatTime(report.generatedAt)}</span></p>
${verdictSection(report.verdict, report)}
${collectionsSection(report.collections)}
${sharingSection(report.sharing)}
${noticesSection(report)}
${cardsSection(report)}
</main>
${previewDialog()}
${dataElement(data)}
${script.html}
</body>
</html>
`;
}
