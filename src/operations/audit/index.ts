import { groupBy } from "../../core/group.ts";
import { foldName } from "../../core/model/choose-collections.ts";
import { type Finding, warning } from "../../core/model/findings.ts";
import type { Scope } from "../../core/model/scope.ts";
import { plural } from "../../core/text/text.ts";
import { extract } from "../../extract/index.ts";
import { expectedWrites } from "../../load/index.ts";
import { requestsPerFile } from "../../notion/files/file-store.ts";
import { FREE_UPLOAD } from "../../notion/workspace.ts";
import { itemsInScope } from "../../plan/folders.ts";
import { censusWarnings, ledgerOf } from "../../plan/ledger.ts";
import { BOOKMARK_ADVICE } from "../../plan/media.ts";
import type { Run } from "../../run.ts";
import type { State } from "../../state/index.ts";
import { extractAndTransform } from "../pipeline.ts";
import { type Analysis, analyse } from "../plan/analysis.ts";
import { readUsage } from "../plan/usage.ts";
import { type BeyondCards, countBeyondCards } from "./beyond-cards.ts";
import { type CollectionAudit, type Measures, surveyCollection } from "./survey.ts";

export type { CollectionAudit } from "./survey.ts";
export { workList } from "./work-list.ts";

export interface Audit {
  cardsInScope: number;
  /** This many cards are left out by a flag or a filter, which is a decision and no loss. */
  cardsLeftOut: number;
  /** Each group has the same text or nearly so. Its first card is the one to keep, and gives it its title. */
  duplicates: { title: string; cardIds: string[] }[];
  /** These only share a title, which says nothing of their text. */
  duplicateTitles: Audit["duplicates"];
  collections: CollectionAudit[];
  /** Null for an export. */
  beyondCards: BeyondCards | null;
  estimate: {
    requests: number;
    fileRequests: number;
    /** Of the requests, this many list the folders and read every page back. */
    readBackRequests: number;
    secondsAt3: number;
    secondsAt10: number;
    downloadSeconds: number;
  };
  phases: { id: string; name: string; reason: string }[];
  workList?: string;
}

const FREE_BLOCKS = 1000;

function duplicateTitles(state: State, scope: Scope): Audit["duplicateTitles"] {
  const cards = itemsInScope(state, scope).filter(({ kind }) => kind === "card");
  const namesakes = [...groupBy(cards, ({ title }) => foldName(title)).values()].filter(({ length }) => length > 1);
  return namesakes.map((group) => ({ title: group[0]?.title ?? "", cardIds: group.map(({ id }) => id) }));
}

function duplicatesIn(state: State, { cards }: Analysis): Audit["duplicates"] {
  const repeats = [...cards.values()].filter(({ card, twinId }) => twinId && !card.leftOut);
  return [...groupBy(repeats, ({ twinId = "" }) => twinId)].map(([id, twins]) => ({
    title: state.items.require(id).title,
    cardIds: [id, ...twins.map(({ card }) => card.id)],
  }));
}

/** A pilot has to be one that people use, and whose cards they have written. */
function whyNoPilot({ origin, cards, stale }: CollectionAudit): string | undefined {
  if (origin) return origin === "synced" ? "synced from another tool" : "made by Guru";
  return stale > cards / 2 ? "mostly stale" : undefined;
}

/**
 * Orders the collections: a small pilot first, and then always the one with the fewest links into those still to come,
 * since such links have to be mended later.
 */
function phasesOf(collections: readonly CollectionAudit[]): Audit["phases"] {
  const waiting = collections
    .filter(({ cards }) => cards > 0)
    .sort(
      (a, b) =>
        Number(!!whyNoPilot(a)) - Number(!!whyNoPilot(b)) ||
        Number(a.restricted) - Number(b.restricted) ||
        a.cards - b.cards,
    );
  const phases: Audit["phases"] = [];
  const early = ({ linksTo }: CollectionAudit): number => waiting.reduce((sum, { id }) => sum + (linksTo[id] ?? 0), 0);
  while (waiting.length > 0) {
    if (phases.length > 0) waiting.sort((a, b) => Number(a.restricted) - Number(b.restricted) || early(a) - early(b));
    const [next] = waiting.splice(0, 1);
    if (!next) break;
    const reasons = [
      plural(next.cards, "card"),
      whyNoPilot(next) ?? (phases.length === 0 && "small, so a good pilot"),
      early(next) > 0 && `${plural(early(next), "link")} to be mended by later phases`,
      next.restricted && "restricted, so it needs a parent of its own",
    ];
    phases.push({ id: next.id, name: next.name, reason: reasons.filter(Boolean).join("; ") });
  }
  return phases;
}

function planWarnings(blocks: number, { fileSizes }: Measures): Finding[] {
  const sizes = [...fileSizes.values()];
  const [large, unknown] = [
    sizes.filter((size) => size !== undefined && size > FREE_UPLOAD).length,
    sizes.filter((size) => size === undefined).length,
  ];
  const counts = [
    large > 0 && `${plural(large, "file")} here ${large === 1 ? "is" : "are"} larger`,
    unknown > 0 && `the size of ${plural(unknown, "file")} is not known before a download`,
  ];
  return [
    blocks > FREE_BLOCKS &&
      warning(
        "free-plan-blocks",
        `This makes about ${plural(blocks, "block")}. A Free Notion workspace with several members may have 1,000 in its life, and deleting frees none.`,
      ),
    large + unknown > 0 &&
      warning(
        "free-plan-uploads",
        `A Free Notion workspace takes files of up to 5 MB: ${counts.filter(Boolean).join(", and ")}. A paid plan takes 5 GB, and "s3" in the config any size.`,
      ),
  ].filter((finding) => finding !== false);
}

/** Reads and converts the cards, downloads no file, and never contacts Notion. */
export async function audit(run: Run, { versions = false } = {}): Promise<{ scope: Scope; found: Audit }> {
  const { scope } = await extractAndTransform(run, () => extract(run, "audit"));
  const usage = await readUsage(run);
  const analysis = await analyse(run, scope, usage);
  const namesakes = duplicateTitles(run.state, scope);
  const namesakeIds = new Set(namesakes.flatMap(({ cardIds }) => cardIds));
  const measures: Measures = { fileSizes: new Map(), readBack: 0 };
  const collections = scope.collectionIds.map((id) => surveyCollection(run, id, analysis, namesakeIds, measures));
  const total = (count: (collection: CollectionAudit) => number): number =>
    collections.reduce((sum, each) => sum + count(each), 0);
  const cards = total((each) => each.cards);
  const fileRequests = Math.ceil(requestsPerFile(run.options) * measures.fileSizes.size);
  const readBackRequests = total(({ folders }) => folders + 1) + measures.readBack;
  const requests =
    expectedWrites(run.state, scope) + fileRequests + total(({ comments }) => comments) + readBackRequests;
  const downloads = [...measures.fileSizes.keys()].filter((address) => address.startsWith("http")).length;
  run.findings.push(
    ...planWarnings(
      total(({ blocks, folders }) => blocks + 2 * folders),
      measures,
    ),
  );
  const [bookmarks, census] = [total((each) => each.picturesAsBookmarks), run.state.settings.get("census")];
  if (bookmarks > 0 && !run.options.copyOutsidePictures)
    run.findings.push(
      warning(
        "picture-not-copied",
        `${plural(bookmarks, "picture")} would be ${bookmarks === 1 ? "a bookmark" : "bookmarks"}. ${BOOKMARK_ADVICE}`,
      ),
    );
  if (census) run.findings.push(...censusWarnings(census, ledgerOf(run.state)));
  const found = {
    cardsInScope: cards,
    cardsLeftOut: total(({ leftOut }) => Object.values(leftOut).reduce((sum, count) => sum + count, 0)),
    duplicates: duplicatesIn(run.state, analysis),
    duplicateTitles: namesakes,
    collections,
    beyondCards: await countBeyondCards(run, scope, usage, versions),
    estimate: {
      requests,
      fileRequests,
      readBackRequests,
      secondsAt3: Math.ceil(requests / 3),
      secondsAt10: Math.ceil(requests / 10),
      downloadSeconds: Math.ceil(downloads / run.options.guruRate),
    },
    phases: phasesOf(collections),
  };
  return { scope, found };
}
