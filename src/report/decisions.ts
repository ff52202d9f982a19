import { groupBy } from "../core/group.ts";
import type { Kind } from "../core/kinds.ts";
import type { Decision } from "../core/model/decision.ts";
import { type ItemFinding, problem } from "../core/model/findings.ts";
import type { ItemSummary, LeftOut } from "../core/model/items.ts";
import { formatCount, plural, quote } from "../core/text/text.ts";
import { isHandedOver } from "../plan/handover.ts";
import { isOpen, type LedgerLine } from "../plan/ledger.ts";
import type { State } from "../state/index.ts";
import { counted, factOf } from "./wording.ts";

const LEFT_OUT: { reason: LeftOut; kind: Decision["kind"]; text: string; advice: string }[] = [
  {
    reason: "private",
    kind: "private",
    text: "private",
    advice: "--include-private brings those that the token sees.",
  },
  { reason: "archived", kind: "archived", text: "archived", advice: "--include-archived brings them." },
  {
    reason: "filter",
    kind: "filtered",
    text: "outside the filter",
    advice: '"migrate --card" brings one, and "migrate" without a filter all.',
  },
];

function cardsAre(ids: readonly string[]): string {
  return `${plural(ids.length, "card")} ${ids.length === 1 ? "is" : "are"}`;
}

function stayDeleted({ length }: readonly string[]): string {
  return `${plural(length, "page")} that people deleted ${length === 1 ? "stays" : "stay"} deleted.`;
}

function exclusions(lines: readonly LedgerLine[]): Decision[] {
  return lines
    .filter(({ excluded }) => excluded)
    .map(({ id, title, cardCount }) => ({
      kind: "excluded",
      ids: [id],
      message: `The collection ${quote(title)}${cardCount === undefined ? "" : `, with ${plural(cardCount, "card")},`} is excluded.`,
    }));
}

const NAMED = 5;

/** The report's list of cards and `plan` name them all. */
function droppedCards(state: State, cards: readonly ItemSummary[]): Decision[] {
  return (["dropped", "merged"] as const).map((kind) => {
    const own = cards.filter(({ leftOut }) => leftOut === kind);
    const ids = own.map(({ id }) => id);
    const open = own.filter(({ collectionId }) => !state.ledger.get(collectionId)?.restricted).slice(0, NAMED);
    const more = own.length > open.length ? ` and ${formatCount(own.length - open.length)} more` : "";
    const named = open.length > 0 ? `: ${open.map(({ title }) => quote(title)).join(", ")}${more}` : "";
    return { kind, ids, message: `${cardsAre(ids)} ${kind}${named}.` };
  });
}

function acceptances(state: State, findings: readonly ItemFinding[]): Decision[] {
  const accepted = findings.filter((finding) => state.findings.isAccepted(finding));
  return [...groupBy(accepted, ({ kind }) => kind)].map(([kind, alike]) => {
    const ids = [...new Set(alike.flatMap(({ itemId }) => itemId ?? []))];
    const [first = problem("behind")] = alike;
    const [title, more] = [
      state.items.get(ids[0] ?? "")?.title ?? state.ledger.get(ids[0] ?? "")?.title,
      ids.length - 1,
    ];
    const where = title ? ` (${quote(title)}${more > 0 ? ` and ${formatCount(more)} more` : ""})` : "";
    const message = `Accepted${where}: ${counted(kind, ids.length)?.concat(".") ?? factOf(first)}`;
    return { kind: "accepted", ids, message: kind === "trashed" ? stayDeleted(ids) : message };
  });
}

/**
 * Returns what the user's decisions leave behind in these collections, and so is gone when Guru is. `findings` are all
 * that is known to be amiss with them.
 */
export function decisionsOf(state: State, lines: readonly LedgerLine[], findings: readonly ItemFinding[]): Decision[] {
  const items = lines.filter(({ excluded }) => !excluded).flatMap(({ id }) => state.items.within(id));
  const cards = items.filter(({ kind }) => kind === "card");
  const keptDeleted = items.flatMap(({ id, leftOut }) => (!leftOut && state.pages.isDeleted(id) ? id : []));
  const cardsWith = (test: (card: ItemSummary) => unknown): string[] => cards.filter(test).map(({ id }) => id);
  const about = (wanted: Kind): string[] => [
    ...new Set(findings.flatMap(({ kind, itemId }) => (kind === wanted && itemId) || [])),
  ];
  const [kept, changed] = [about("edit-kept"), about("changed-after-handover")];
  const [deleted, unlisted] = [about("trashed").filter((id) => isHandedOver(state, id)), about("comment-differs")];
  const publicCards = cardsWith(({ id }) => state.items.require(id).details.public);
  // Nothing more is brought into a collection that was handed over.
  const open = new Set(lines.filter(isOpen).map(({ id }) => id));
  const advised = (text: string, advice: string, canHelp = open.size > 0): string =>
    canHelp ? `${text} ${advice}` : text;
  const ofCards: Decision[] = [
    ...droppedCards(state, cards),
    ...LEFT_OUT.map(({ reason, kind, text, advice }) => {
      const ids = cardsWith(({ id, leftOut }) => leftOut === reason && !state.pages.liveId(id));
      const canHelp = ids.some((id) => open.has(state.items.require(id).collectionId));
      return { kind, ids, message: advised(`${cardsAre(ids)} ${text}, and did not move.`, advice, canHelp) };
    }),
    {
      kind: "kept",
      ids: kept,
      message: `${plural(kept.length, "page")} kept with --keep ${kept.length === 1 ? "differs" : "differ"} from Guru.`,
    },
    { kind: "kept", ids: keptDeleted, message: stayDeleted(keptDeleted) },
    {
      kind: "handed-over",
      ids: changed,
      message: `${plural(changed.length, "card or folder", "cards or folders")} changed in Guru after the hand-over.`,
    },
    {
      kind: "handed-over",
      ids: deleted,
      message: `Of the pages that were handed over, people have deleted ${formatCount(deleted.length)}.`,
    },
    {
      kind: "comments",
      ids: unlisted,
      message: `People have resolved, edited or deleted comments of ${plural(unlisted.length, "card")} in Notion.`,
    },
    {
      kind: "public",
      ids: publicCards,
      message: `${cardsAre(publicCards)} public, so outsiders may hold addresses that end with Guru. mapping.csv marks them.`,
    },
  ];
  const { comments = "open" } = state.settings.get("mapping") ?? {};
  const message =
    comments === "none"
      ? advised("Comments were left behind.", "--comments brings the open threads.")
      : advised("Resolved comment threads did not move.", "--include-resolved-comments brings them.");
  const hasComments = lines.some((line) =>
    comments === "none" ? line.source !== "export" : comments === "open" && line.hasResolvedThreads,
  );
  return [
    ...exclusions(lines),
    ...ofCards.filter(({ ids }) => ids.length > 0),
    ...acceptances(state, findings),
    ...(hasComments ? [{ kind: "comments" as const, ids: [], message }] : []),
  ];
}

export const NOT_MOVED = `Version history, drafts, announcements and Guru's Pages do not move, and templates only on request. "archive" keeps them.`;
