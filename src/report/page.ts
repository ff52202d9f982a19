import type { Obstacle } from "../core/model/notice.ts";
import { escapeHtml } from "../core/text/escape.ts";
import { formatCount, formatTime, plural } from "../core/text/text.ts";
import { allowScript, documentHead, outsideLink, packageFile } from "./html.ts";
import type { CardStatus, Report, ReportCollection, ReportNotice, Verdict } from "./model.ts";
import { shellWord } from "./notices.ts";
import { sharingSection } from "./sharing.ts";

const STATUSES: [CardStatus, string][] = [
  ["verified", "Read back"],
  ["migrated", "Written"],
  ["pending", "To do"],
  ["problem", "Problem"],
  ["left out", "Left out"],
];

const STANDINGS: Record<ReportCollection["standing"], string> = {
  migrated: "",
  "handed-over": "Handed over",
  excluded: "Excluded",
  held: "Held back",
  "not-migrated": "Not migrated",
};

const CHECK_SIGNS = { all: "✓", some: "◐", none: "–" };

const OBSTACLES_SHOWN = 100;

function obstaclesList(obstacles: readonly Obstacle[]): string {
  const items = obstacles
    .slice(0, OBSTACLES_SHOWN)
    .map(({ message, kind }) => `<p class="obstacle">${escapeHtml(message)} <code>${escapeHtml(kind)}</code></p>`);
  const next = obstacles[0]?.next
    ? `<p>Next: <code>guru-to-notion ${escapeHtml(obstacles[0].next.map(shellWord).join(" "))}</code></p>`
    : "";
  const more = obstacles.length > OBSTACLES_SHOWN ? "<p>report.json lists the others.</p>" : "";
  const summary = `${plural(obstacles.length, "obstacle")} before Guru can be cancelled`;
  return obstacles.length > 0
    ? `<details${obstacles.length <= 5 ? " open" : ""}><summary>${summary}</summary>${items.join("")}${more}</details>${next}`
    : "";
}

export function verdictSection({ level, headline, checks }: Verdict, obstacles: readonly Obstacle[] = []): string {
  const items = checks.map(
    ({ done, text }) =>
      `<li class="${done}"><span aria-hidden="true">${CHECK_SIGNS[done]}</span>${escapeHtml(text)}</li>`,
  );
  return `<section class="verdict ${level}"><h1>${escapeHtml(headline)}</h1>${obstaclesList(obstacles)}<ul>${items.join("")}</ul></section>`;
}

function sizeOf({ counts }: ReportCollection): number {
  return Object.values(counts).reduce((sum, count) => sum + count, 0);
}

function collectionsSection(collections: readonly ReportCollection[]): string {
  const largest = Math.max(1, ...collections.map(sizeOf));
  const number = (count: number, label: string): string =>
    `<td class="${count === 0 ? "zero" : ""}" data-label="${label}">${formatCount(count)}</td>`;
  const rows = collections.map((collection) => {
    const { name, standing, notionUrl, counts, withWarnings } = collection;
    const badge = STANDINGS[standing] ? ` <b class="badge">${STANDINGS[standing]}</b>` : "";
    const shown = STATUSES.filter(([status]) => counts[status] > 0);
    const parts = shown.map(
      ([status]) => `<i data-status="${status}" style="width:${(100 * counts[status]) / largest}%"></i>`,
    );
    const label = shown.map(([status, text]) => `${text}: ${counts[status]}`).join(", ");
    const bar = `<td class="chart"><div role="img" aria-label="${label}" title="${label}">${parts.join("")}</div></td>`;
    return `<tr><th scope="row">${outsideLink(notionUrl ?? "", escapeHtml(name))}${badge}</th>${bar}${STATUSES.map(([status, text]) => number(counts[status], text)).join("")}${number(withWarnings, "With warnings")}</tr>`;
  });
  const heads = STATUSES.map(
    ([status, text]) => `<th scope="col"><i class="key" data-status="${status}"></i>${text}</th>`,
  );
  return `<section><h2>Collections</h2><div class="scroll" tabindex="0" role="group" aria-label="Cards by collection"><table>
<thead><tr><th scope="col">Collection</th><th scope="col" class="chart">Cards</th>${heads.join("")}<th scope="col">With warnings</th></tr></thead>
<tbody>${rows.join("\n")}</tbody></table></div></section>`;
}

function noticesSection({ problems, warnings }: Report): string {
  const list = (notices: readonly ReportNotice[], severity: string, open: boolean): string =>
    notices.length === 0
      ? ""
      : `<details${open ? " open" : ""}><summary>${plural(notices.length, severity)} beyond single cards</summary><ul class="notices">${notices.map(({ kind, message }) => `<li class="${severity}">${escapeHtml(message)} <code>${escapeHtml(kind)}</code></li>`).join("")}</ul></details>`;
  return list(problems, "problem", true) + list(warnings, "warning", warnings.length <= 3);
}

function cardsSection({ collections, cards }: Report): string {
  const option = (value: string, text: string): string =>
    `<option value="${escapeHtml(value)}">${escapeHtml(text)}</option>`;
  const kinds = [
    ...new Set(cards.flatMap(({ problems, warnings }) => [...problems, ...warnings].map(({ kind }) => kind))),
  ].sort();
  const owners = [...new Set(cards.flatMap(({ owner }) => owner ?? []))].sort((a, b) => a.localeCompare(b));
  return `<section><h2>Cards</h2>
<div class="controls" role="search">
<label>Search<input id="search" type="search" placeholder="Title, folder, owner, id or message" aria-keyshortcuts="/"></label>
<label>Collection<select id="collection">${option("", "All")}${collections.map(({ id, name }) => option(id, name)).join("")}</select></label>
<label>Owner<select id="owner">${option("", "All")}${option("*", "Nobody")}${owners.map((owner) => option(`=${owner}`, owner)).join("")}</select></label>
<label>Status<select id="status">${option("", "All")}${STATUSES.map(([status, text]) => option(status, text)).join("")}</select></label>
<label>Finding<select id="finding">${option("", "Any or none")}${option("*", "Any")}${kinds.map((kind) => option(kind, kind.replaceAll("-", " "))).join("")}</select></label>
</div>
<p id="count" role="status"></p>
<ul id="cards"></ul>
<button id="more" type="button" hidden>Show more</button>
<noscript>The list needs JavaScript. mapping.csv and report.json have the same cards.</noscript>
</section>`;
}

const PREVIEW_DIALOG = `<dialog id="preview" aria-labelledby="preview-title">
<header><h2 id="preview-title"></h2><span id="preview-links" class="links"></span>
<nav aria-label="Preview"><button id="previous" type="button">← Previous</button><button id="next" type="button">Next →</button><button id="close" type="button" autofocus>Close</button></nav></header>
<ul id="preview-notices" class="notices"></ul>
<iframe title="The card in Guru, beside its page in Notion" sandbox="allow-same-origin allow-popups allow-popups-to-escape-sandbox"></iframe>
</dialog>`;

/** Returns `report.html`, which needs nothing but the previews beside it. */
export function reportPage(report: Report): string {
  const script = packageFile("dist/report/browser/list.js");
  const data = JSON.stringify({
    cards: report.cards,
    collections: report.collections,
    labels: Object.fromEntries(STATUSES),
  }).replaceAll("<", "\\u003c");
  const time = formatTime(report.generatedAt);
  return `${documentHead(`Guru to Notion: ${report.verdict.headline}`, `${allowScript(script)}; style-src 'unsafe-inline'; frame-src 'self' file:`)}
<style>${packageFile("assets/theme.css")}${packageFile("assets/report.css")}</style>
</head>
<body>
<main>
<p class="kicker">Guru → Notion${report.dryRun ? ' <b class="badge">Dry run</b>' : ""}<span>${time}</span></p>
${verdictSection(report.verdict, report.assessment.obstacles)}
${collectionsSection(report.collections)}
${noticesSection(report)}
${sharingSection(report.sharing)}
${cardsSection(report)}
</main>
${PREVIEW_DIALOG}
<script id="data" type="application/json">${data}</script>
<script type="module">${script}</script>
</body>
</html>
`;
}
