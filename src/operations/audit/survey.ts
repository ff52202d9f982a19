import { unfold } from "../../core/blocks/layouts.ts";
import type { Block } from "../../core/blocks/model.ts";
import { flatten, spansOf } from "../../core/blocks/tree.ts";
import { attachmentIdOf, leadsIntoGuru } from "../../core/model/guru-urls.ts";
import type { Details, Item, LeftOut } from "../../core/model/items.ts";
import { folderChain } from "../../plan/folders.ts";
import { verificationOf } from "../../plan/header.ts";
import { linkedItemId } from "../../plan/links.ts";
import { becomesBookmark } from "../../plan/media.ts";
import type { StateAndOptions } from "../../run.ts";
import type { State } from "../../state/index.ts";
import { readBackCost } from "../../validate/index.ts";
import { type Analysis, isOverAYearAgo, ownersOf, type Suggestion } from "../plan/analysis.ts";
import { findRecordLikes, type RecordLike } from "./records.ts";

export interface CollectionAudit {
  id: string;
  name: string;
  /** The groups that own it in Guru, or where those are not known, the person who owns most of its cards. */
  owners: string[];
  origin: Details["origin"] | null;
  cards: number;
  folders: number;
  folderDepth: number;
  blocks: number;
  /** This many distinct pictures and files are to be uploaded. */
  files: number;
  comments: number;
  links: { within: number; across: number; dead: number; toLeftOut: number; otherInGuru: number };
  /** The number of its links into each other collection, by that collection's id. */
  linksTo: Record<string, number>;
  deadLinks: { cardId: string; url: string }[];
  duplicateTitles: number;
  /** The sheet of `plan --out` has a suggestion for this many cards, by its cause. */
  suggestions: Record<Suggestion["cause"], number>;
  /** This many cards were not modified for a year, or are stale in Guru's own words. */
  stale: number;
  unverified: number;
  private: number;
  archived: number;
  leftOut: Partial<Record<LeftOut, number>>;
  recordLike: RecordLike[];
  /** These groups may read it in Guru. It is null if they are not known. */
  readers: string[] | null;
  restricted: boolean;
  /** Anybody who has the address of one of this many cards may read it. */
  public: number;
  /** This many pictures on other hosts become bookmarks, unless they are copied. */
  picturesAsBookmarks: number;
}

/** The estimate and the warnings about plans need these figures, which the audit does not show. */
export interface Measures {
  /** The sizes of the files by their address, where they are known without a download. */
  fileSizes: Map<string, number | undefined>;
  /** Reading every card's page back takes this many requests. */
  readBack: number;
}

export function isStale({ details: { modified, verification } }: Item): boolean {
  return verification === "STALE" || isOverAYearAgo(modified);
}

function countLinks(state: State, card: Item, blocks: readonly Block[], audit: CollectionAudit): void {
  for (const spans of blocks.flatMap(spansOf)) {
    spans.forEach(({ guru, url = "" }, index) => {
      if (!guru && leadsIntoGuru(url) && spans[index - 1]?.url !== url) audit.links.otherInGuru++;
      if (!guru || (spans[index - 1]?.guru && spans[index - 1]?.url === url)) return;
      const targetId = linkedItemId(state, card, guru);
      const target = targetId ? state.items.get(targetId) : undefined;
      if (!targetId) audit.deadLinks.push({ cardId: card.id, url });
      const kind = !targetId
        ? "dead"
        : target?.leftOut
          ? "toLeftOut"
          : target?.collectionId === card.collectionId
            ? "within"
            : "across";
      audit.links[kind]++;
      if (kind === "across" && target)
        audit.linksTo[target.collectionId] = (audit.linksTo[target.collectionId] ?? 0) + 1;
    });
  }
}

function filesOf({ state, options }: StateAndOptions, card: Item): [string, number | undefined][] {
  const uses = state.files.usesOf(card.id).filter(({ origin }) => origin !== "outside" || options.copyOutsidePictures);
  return uses.map(({ address }) => {
    const file = state.files.get(address);
    if (file && "size" in file) return [address, file.size];
    const attachmentId = attachmentIdOf(address);
    return [address, attachmentId ? card.details.fileSizes?.[attachmentId] : undefined];
  });
}

export function surveyCollection(
  context: StateAndOptions,
  collectionId: string,
  analysis: Analysis,
  namesakes: ReadonlySet<string>,
  measures: Measures,
): CollectionAudit {
  const { state } = context;
  const { title: name, details } = state.items.require(collectionId);
  const all = state.items.detailedWithin(collectionId);
  const [cards = [], folders = []] = ["card", "folder"].map((kind) =>
    all.filter((item) => item.kind === kind && !item.leftOut),
  );

  const audit: CollectionAudit = {
    id: collectionId,
    name,
    owners: ownersOf(state, collectionId),
    origin: details.origin ?? null,
    cards: cards.length,
    folders: folders.length,
    folderDepth: folders.reduce((most, folder) => Math.max(most, folderChain(state, folder).length), 0),
    blocks: 0,
    files: 0,
    comments: cards
      .flatMap(({ id }) => state.comments.threads(id))
      .reduce((sum, { replies }) => sum + 1 + replies.length, 0),
    links: { within: 0, across: 0, dead: 0, toLeftOut: 0, otherInGuru: 0 },
    linksTo: {},
    deadLinks: [],
    duplicateTitles: cards.filter(({ id }) => namesakes.has(id)).length,
    suggestions: { empty: 0, duplicate: 0, unviewed: 0, unverified: 0, ownerLeft: 0 },
    stale: cards.filter(isStale).length,
    unverified: cards.filter((card) => verificationOf(card) === "Needs Review").length,
    private: all.filter((item) => item.details.private).length,
    archived: all.filter((item) => item.details.archived).length,
    leftOut: state.items.tally(collectionId).leftOut,
    recordLike: findRecordLikes(state, cards),
    readers: details.readers ?? null,
    restricted: state.ledger.get(collectionId)?.restricted ?? false,
    public: cards.filter((card) => card.details.public).length,
    picturesAsBookmarks: 0,
  };
  const files = new Map(cards.flatMap((card) => filesOf(context, card)));
  for (const [address, size] of files) measures.fileSizes.set(address, size);
  for (const card of cards) {
    const tree = unfold(state.contents.blocks(card.id));
    const blocks = flatten(tree);
    audit.blocks += blocks.length + 2;
    measures.readBack += readBackCost(tree) + Number(state.comments.threads(card.id).length > 0);
    countLinks(state, card, blocks, audit);
    for (const { cause } of analysis.cards.get(card.id)?.suggestions ?? []) audit.suggestions[cause]++;
    audit.picturesAsBookmarks += blocks.filter((block) => block.type === "attachment" && becomesBookmark(block)).length;
  }
  return { ...audit, files: files.size };
}
