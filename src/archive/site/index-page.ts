import { escapeHtml } from "../../core/text/escape.ts";
import { capitalised, formatCount, formatTime, plural, quote } from "../../core/text/text.ts";
import { LISTED, NOUNS } from "../../extract/api/beyond-cards.ts";
import { whoamiShape } from "../../extract/api/schemas.ts";
import { CARD_POLICY, documentHead, fold, pageScript } from "../../report/html.ts";
import { MANIFEST } from "../format/manifest.ts";
import type { Missing } from "../format/records.ts";
import type { Catalogue, PageSort } from "./catalogue.ts";
import { list } from "./contents.ts";
import { STYLE_PATH } from "./frame.ts";
import { groupMissing, notAskedFor } from "./missing.ts";
import type { Table } from "./tables.ts";

function missingView(catalogue: Catalogue, missing: readonly Missing[], damaged: readonly string[]): string {
  const words = (each: Missing): string => escapeHtml(`${capitalised(each.what)} (${each.reason})`);
  const lines = groupMissing(missing).flatMap(([first, ...more]) => {
    if (!first || more.length === 0)
      return first ? `<span${first.isProblem ? ' class="problem"' : ""}>${words(first)}</span>` : [];
    return fold(`${words(first)}, and ${formatCount(more.length)} more`, list(more.map(words), "plain-list"));
  });
  const broken = damaged.map((path) => `<span class="problem">${escapeHtml(path)} (it is damaged)</span>`);
  const unasked = notAskedFor(catalogue).map((line) => escapeHtml(`Not asked for: ${line}`));
  const all = [...broken, ...lines, ...unasked];
  if (all.length === 0) return '<p class="note">Nothing is known to be missing.</p>';
  // A long list would push the contents out of sight.
  return `<section class="missing">${fold(`<h2>Missing: ${formatCount(all.length)}</h2>`, list(all, "plain-list"), all.length <= 12 ? " open" : "")}</section>`;
}

function introduction({ account, collections, pages }: Catalogue): string {
  const count = (wanted: PageSort): number => pages.filter(({ sort }) => sort === wanted).length;
  const counts = [
    plural(count("cards"), "card"),
    ...LISTED.filter(count).map((sort) => plural(count(sort), NOUNS[sort])),
  ];
  const restricted = collections.filter((each) => each.restricted).map(({ title }) => quote(title));
  const secret = pages.filter(({ isPrivate }) => isPrivate).length;
  const closed = [
    restricted.length > 0 &&
      `the restricted ${restricted.length === 1 ? "collection" : "collections"} ${restricted.join(", ")}`,
    secret > 0 && plural(secret, "private card or template", "private cards or templates"),
    count("drafts") > 0 && "people's drafts",
  ].filter(Boolean);
  const caution =
    closed.length > 0
      ? `<p><b>Not everybody could read all of this in Guru.</b> It holds ${escapeHtml(closed.join("; "))}.</p>`
      : "";
  return `<p>Guru as it was read on ${formatTime(account.readAt)}: ${counts.join(", ")}.</p>${caution}`;
}

/** Returns `index.html`. It is the only page with a script. */
export function indexPage(
  catalogue: Catalogue,
  {
    contents,
    tables,
    missing,
    damaged,
  }: { contents: string; tables: readonly Table[]; missing: readonly Missing[]; damaged: readonly string[] },
): string {
  const team = whoamiShape.parse(catalogue.account.whoami).team?.name;
  const [title, script] = [team ? `${team}: Guru archive` : "Guru archive", pageScript("archive")];
  const links = tables.map(({ path, title }) => `<a href="${path}">${title}</a> <span class="note">CSV</span>`);
  return `${documentHead(title, `${CARD_POLICY}; ${script.policy} 'strict-dynamic'`)}
<link rel="stylesheet" href="${STYLE_PATH}">
</head>
<body>
<main>
<h1 class="title">${escapeHtml(title)}</h1>
${introduction(catalogue)}
<input id="_search" class="search" type="search" autocomplete="off" placeholder="Search titles, folders, texts and comments" aria-label="Search">
<p id="_found" class="note" role="status"></p>
<ol id="_results" class="results"></ol>
<button id="_more" type="button" hidden>Show more</button>
${missingView(catalogue, missing, damaged)}
${contents}
<section class="collection"><h2>Tables and data</h2>
${list([...links, `<a href="${MANIFEST}">The SHA-256 of each file</a> <span class="note">Guru's own replies are in the folder "data".</span>`])}
</section>
</main>
${script.html}
</body>
</html>
`;
}
