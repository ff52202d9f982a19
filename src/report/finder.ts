// finder.html tells a colleague where a card went. It is for everybody, so it knows only what everybody could see in Guru.

import { notionUrl } from "../core/blocks/links.ts";
import { groupBy } from "../core/group.ts";
import { refsOf } from "../core/model/guru-urls.ts";
import type { Item, Reason } from "../core/model/items.ts";
import { formatTime, quote } from "../core/text/text.ts";
import { reachablePage } from "../plan/condition.ts";
import { type Path, pathsAbove, pathText, survivorOf, titleOf } from "../plan/decided.ts";
import type { Plan } from "../plan/due.ts";
import type { LedgerLine } from "../plan/ledger.ts";
import { isOpenToAll } from "../plan/readers.ts";
import type { State } from "../state/index.ts";
import { badge, dataElement, documentHead, pageScript, styleSheet } from "./html.ts";
import type { Report, Whereabouts } from "./model.ts";

const STAYED = "It was not moved to Notion.";

/** An item that is left out for any other reason is gone from Guru, or may have been closed to its readers. */
const LEFT_OUT: Partial<Record<Reason, string>> = {
  dropped: "It was dropped in the move, and has no page in Notion.",
  archived: "It was archived in Guru, and has no page in Notion.",
  filter: STAYED,
  "handed-over": STAYED,
  "deleted-in-notion": "Its page was deleted in Notion.",
};

class Locator {
  readonly #state: State;
  readonly #plan: Plan;
  readonly #dryRun: boolean;

  constructor(state: State, plan: Plan, dryRun: boolean) {
    this.#state = state;
    this.#plan = plan;
    this.#dryRun = dryRun;
  }

  #isOpen(item: Item): boolean {
    const isGone = !!item.leftOut && item.leftOut !== "merged" && !LEFT_OUT[item.leftOut];
    return !isGone && !item.details.private && isOpenToAll(this.#state, item.collectionId);
  }

  /** Returns the place of an item, if everybody may know of the item and of all that is above it. */
  #openPlace(item: Item): Path | [] | undefined {
    const paths = pathsAbove(this.#state, item);
    const isOpen = this.#isOpen(item) && paths.flat().every((each) => this.#isOpen(each));
    return isOpen ? (paths[0] ?? []) : undefined;
  }

  #pageOf({ id, collectionId, leftOut }: Item): Pick<Whereabouts, "note" | "notionUrl"> {
    const target = this.#plan.targets.get(id);
    const why = target?.fate === "leave" ? target.why : target ? undefined : leftOut;
    const pageId = reachablePage(this.#state, id);
    // The page of an archived or filtered card may have stayed.
    if (pageId && why !== "dropped") return this.#dryRun ? {} : { notionUrl: notionUrl(pageId) };
    if (why) return { note: LEFT_OUT[why] };
    if (this.#state.pages.liveId(id)) return { note: LEFT_OUT["deleted-in-notion"] };
    return {
      note: this.#state.ledger.get(collectionId)?.excluded ? STAYED : "It has not moved yet, and is still in Guru.",
    };
  }

  of(item: Item): Omit<Whereabouts, "refs"> | undefined {
    const state = this.#state;
    const survivor = state.items.require(survivorOf(state, item.id));
    const path = this.#openPlace(survivor);
    if (item.details.made || !this.#isOpen(item)) return undefined;
    if (survivor.id !== item.id) {
      const page = path && this.#pageOf(survivor);
      const into = path ? quote(titleOf(state, survivor), 200) : `another ${item.kind}`;
      const note = [`It was merged into ${into}.`, page?.note].filter(Boolean).join(" ");
      return { title: item.title, place: pathText(state, path ?? []), notionUrl: page?.notionUrl, note };
    }
    if (!path) return undefined;
    const title = titleOf(state, item);
    const guruTitle = title === item.title ? undefined : item.title;
    const place = [item.kind !== "card" && `A ${item.kind}`, pathText(state, path)].filter(Boolean).join(" in ");
    return { title, guruTitle, place, ...this.#pageOf(item) };
  }
}

function whereabouts(state: State, lines: readonly LedgerLine[], locator: Locator): Whereabouts[] {
  const names = groupBy(state.items.linkNames(), ({ itemId }) => itemId);
  return lines.flatMap(({ id, standing }) => [
    ...state.items.detailedWithin(id).flatMap((item) => {
      const [found, known] = [locator.of(item), names.get(item.id)?.map(({ ref }) => ref) ?? []];
      return found
        ? { ...found, refs: [...new Set([...refsOf(item.kind, item.id, item.details.slug), ...known])] }
        : [];
    }),
    ...(standing === "excluded" && isOpenToAll(state, id) ? state.items.unreadCards(id) : [])
      .filter(({ title }) => title)
      .map((card) => ({
        title: card.title,
        place: "",
        note: STAYED,
        refs: refsOf("card", card.id, card.details.slug),
      })),
  ]);
}

/** Returns `finder.html`, which needs no other file. `lines` are the collections that it is about. */
export function finderPage(
  state: State,
  plan: Plan,
  lines: readonly LedgerLine[],
  { dryRun, generatedAt }: Pick<Report, "dryRun" | "generatedAt">,
): string {
  const script = pageScript("finder");
  const rehearsal = dryRun ? " This one is from a dry run, so it leads to no page yet." : "";
  return `${documentHead("Where did my card go?", `${script.policy}; style-src 'unsafe-inline'`)}
<style>${styleSheet()}</style>
</head>
<body>
<main>
<h1>Where did my card go?${dryRun ? badge("Dry run") : ""}</h1>
<p>Paste the address that a card or folder had in Guru, or type its title.${rehearsal}</p>
<input id="search" class="search" type="search" autocomplete="off" placeholder="A Guru address or a title" aria-label="A Guru address or a title" autofocus>
<p id="found" class="note" role="status"></p>
<ol id="results" class="results"></ol>
<button id="more" type="button" hidden>Show more</button>
<noscript>This page needs JavaScript.</noscript>
<p class="note">As of ${formatTime(generatedAt)}. For a card that is not listed here, search in Notion.</p>
</main>
${dataElement(whereabouts(state, lines, new Locator(state, plan, dryRun)))}
${script.html}
</body>
</html>
`;
}
