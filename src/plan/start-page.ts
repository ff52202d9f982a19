// The page "Moved from Guru" tells colleagues where things are. It is an item that belongs to no collection, and whose
// content is made from the state. Everybody may see it, so it names only what everybody could read in Guru.

import { notionUrl } from "../core/blocks/links.ts";
import type { Block, Span } from "../core/blocks/model.ts";
import { paragraph } from "../core/blocks/tree.ts";
import { digest } from "../core/digest.ts";
import { refOf } from "../core/model/guru-urls.ts";
import { START_PAGE } from "../core/model/items.ts";
import { printable, shorten } from "../core/text/text.ts";
import type { StateAndOptions } from "../run.ts";
import type { State } from "../state/index.ts";
import { reachablePage } from "./condition.ts";
import { rowSettingsOf } from "./database-specs.ts";
import { survivorOf, titleOf } from "./decided.ts";
import { layoutOf } from "./destinations.ts";
import { isInNotion, type LedgerLine, ledgerOf, type Standing } from "./ledger.ts";
import { isOpenToAll } from "./readers.ts";
import type { Synced } from "./targets.ts";

export const START_TITLE = "Moved from Guru";

const WAITING = " is not moved yet. Read it in Guru, and edit it in Guru.";

/** These share most of their words, since a line with a comment is changed only into one that resembles it. */
const STANDINGS: Record<Standing, string> = {
  migrated: " is copied. Read it in Notion, and edit it in Guru.",
  "handed-over": " is moved. Read it in Notion, and edit it in Notion.",
  excluded: " is not going to move. Read it in Guru, while that is open.",
  held: WAITING,
  "not-migrated": WAITING,
};

const heading = (text: string): Block => ({ type: "heading_2", text: [{ text }] });
const bullet = (...text: Span[]): Block => ({ type: "bulleted_list_item", text });

function collectionLine(state: State, { id, title, standing }: LedgerLine): Block {
  const name = (each: string): Span => {
    const [item, pageId] = [state.items.get(each), reachablePage(state, each)];
    const text = shorten(printable(item ? titleOf(state, item) : title), 200);
    return { text, bold: true, ...(pageId && { url: notionUrl(pageId) }) };
  };
  const survivor = survivorOf(state, id);
  if (!state.items.droppedAs(id) || standing === "excluded") return bullet(name(id), { text: STANDINGS[standing] });
  const isNamed = survivor !== id && isOpenToAll(state, state.items.require(survivor).collectionId);
  return isNamed
    ? bullet(name(id), { text: " is part of " }, name(survivor), { text: " here." })
    : bullet(name(id), { text: " is no collection of its own here." });
}

function differences(context: StateAndOptions, lines: readonly LedgerLine[]): string[] {
  const layouts = new Set(lines.filter(isInNotion).map(({ id }) => layoutOf(context, id)));
  const { notionVerification, comments } = rowSettingsOf(context);
  return [
    "To search, press Ctrl+P, or ⌘P on a Mac. Old links to Guru stop working once Guru is closed, so search for the title.",
    layouts.has("pages") &&
      "Collections, folders and cards are pages. The grey line at the top of a card has its owner, tags and dates from Guru.",
    layouts.has("database") &&
      'Cards are rows of a database, and each folder shows its own. The view "Needs review" has those that are due. When you have checked one, set its date of verification to today.',
    notionVerification && "Where a page has Notion's own verification, Notion tells its owner when that runs out.",
    comments === "none"
      ? "Comments did not move."
      : "Comments from Guru stand on their card's page, each with its author and its date.",
    "Earlier versions of cards, drafts and announcements did not move. Ask whoever ran the move for the archive.",
  ].filter((line) => typeof line === "string");
}

function blocksOf(context: StateAndOptions): Block[] {
  const { state } = context;
  const lines = ledgerOf(state).filter(({ id }) => isOpenToAll(state, id));
  return [
    heading("Where each collection is"),
    paragraph([{ text: "Collections that not everybody could read in Guru are not listed." }]),
    ...lines.map((line) => collectionLine(state, line)),
    heading("What is different now"),
    ...differences(context, lines).map((text) => bullet({ text })),
    heading("Report a fault"),
    paragraph([
      {
        text: "Is something missing, or does it look wrong? Add a line below with a link to the page. What you add here stays.",
      },
    ]),
  ];
}

/** Stores what the start page should hold by now, and returns its target. */
export function planStartPage(context: StateAndOptions, parent: string): Synced {
  const { state } = context;
  const [id, blocks] = [START_PAGE, blocksOf(context)];
  const sourceDigest = digest(blocks);
  if (state.contents.sourceDigest(id) !== sourceDigest)
    state.transaction(() => {
      state.items.put({
        id,
        kind: "folder",
        collectionId: id,
        title: START_TITLE,
        leftOut: null,
        details: { made: true },
      });
      state.items.alias(refOf("folder", id), id);
      state.contents.putSource(id, { digest: sourceDigest, format: null, content: "" });
      state.contents.putTree(id, { sourceDigest, blocks, chunks: 1, links: [] });
      state.facts.set(id, "changedByUser", true);
    });
  state.facts.set(id, "isToMove", state.pages.live(id)?.parentId === parent ? undefined : true);
  const identity = { id, kind: "folder", title: START_TITLE, unit: id } as const;
  return { ...identity, fate: "sync", root: id, place: { parent }, entries: [], rows: [] };
}
