import { existsSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { messageOf, Stop } from "../../core/errors.ts";
import { groupBy } from "../../core/group.ts";
import { describePerson, type Item, isInItsCollection, nameOf } from "../../core/model/items.ts";
import type { WrittenSheet } from "../../core/model/result.ts";
import type { Scope } from "../../core/model/scope.ts";
import { asDecided, guruHomesOf } from "../../plan/decided.ts";
import { cellsOf, DECISION_COLUMNS } from "../../plan/decision-cells.ts";
import { pathOf } from "../../plan/folders.ts";
import { usualUrl, verificationOf } from "../../plan/header.ts";
import { spreadsheet } from "../../report/csv.ts";
import { LAPSES } from "../../report/wording.ts";
import type { Run } from "../../run.ts";
import type { State } from "../../state/index.ts";
import { type Analysis, ownersOf, SUGGESTED } from "./analysis.ts";
import { readSheet } from "./sheet-file.ts";

const HEADER = [
  ...["Title", "Kind", "Place", "Suggestion", "Reason"],
  ...Object.values(DECISION_COLUMNS),
  ...["Owner", "Verification", "Last change", "Views", "Links to it", "Address", "Id"],
];

/** Returns the items in the order of Guru's tree, so that each folder stands above its cards. */
function inTreeOrder({ items }: State, { collectionIds }: Scope): Item[] {
  return collectionIds.flatMap((collectionId) => {
    const all = items.detailedWithin(collectionId).filter((item) => isInItsCollection(item) && !item.details.made);
    const [byId, ordered] = [new Map(all.map((item) => [item.id, item])), new Set<Item>()];
    const visit = (id: string): void => {
      const item = byId.get(id);
      if (!item || ordered.has(item)) return;
      ordered.add(item);
      if (item.kind !== "card") items.childrenOf(id).forEach(visit);
    };
    [collectionId, ...byId.keys()].forEach(visit);
    return [...ordered];
  });
}

function rowsOf(state: State, { cards, linksTo }: Analysis, items: readonly Item[]): string[][] {
  const paths = new Map<string, string>();
  const placeOf = (id: string): string => {
    if (!paths.has(id)) paths.set(id, pathOf(state, id).join(" / "));
    return paths.get(id) ?? "";
  };
  return items.map((item) => {
    const { id, kind, title, leftOut, details } = item;
    const [{ suggestions = [], views } = {}, decision] = [cards.get(id), state.decisions.get(id)];
    const notes = [
      decision?.lapse && `Its decision has lapsed, since ${LAPSES[decision.lapse]}.`,
      leftOut === "dropped" && !decision?.drop && "It is dropped with its folder or collection.",
      leftOut === "filter" && "A filter leaves it out.",
    ];
    return [
      title,
      kind,
      guruHomesOf(state, item).map(placeOf).join("; "),
      [...new Set(suggestions.map(({ cause }) => SUGGESTED[cause]))].join(", "),
      [...notes, ...suggestions.map(({ reason }) => reason)].filter(Boolean).join(" "),
      ...(decision ? Object.values(cellsOf(state, decision)) : Object.keys(DECISION_COLUMNS).map(() => "")),
      details.owner ? describePerson(details.owner) : kind === "collection" ? ownersOf(state, id).join(", ") : "",
      kind === "card" ? verificationOf(item) : "",
      details.modified?.slice(0, 10) ?? "",
      String(views ?? ""),
      String(linksTo.get(id) ?? 0),
      details.provisional ? "" : usualUrl(item),
      id,
    ];
  });
}

function byOwner(state: State, items: readonly Item[], folder: string): Map<string, Item[]> {
  const cards = items.filter(({ kind }) => kind === "card");
  const owners = groupBy(cards, (card) => {
    const { owner } = asDecided(state, card).details;
    return owner ? (owner.email ?? nameOf(owner)).toLowerCase() : "no owner";
  });
  const files = new Map<string, Item[]>();
  for (const [owner, own] of owners) {
    const name =
      owner
        .replace(/[^\p{L}\p{N}@._+-]+/gu, "-")
        .replace(/^[.-]+/, "")
        .slice(0, 60) || "owner";
    files.set(join(folder, `${name}${files.has(join(folder, `${name}.csv`)) ? `-${files.size}` : ""}.csv`), own);
  }
  return files;
}

/** Somebody may have worked in the file that is in the way. Returns where it went, if so. */
async function moveAside(path: string, csv: string, signal: AbortSignal): Promise<string | undefined> {
  if (!existsSync(path) || readFileSync(path, "utf8") === csv) return undefined;
  const rows = await readSheet(path, signal).catch(() => undefined);
  if (rows?.length === 0) return undefined;
  let backup = `${path}.bak`;
  for (let count = 2; existsSync(backup); count++) backup = `${path}.${count}.bak`;
  renameSync(path, backup);
  return backup;
}

/** Writes one sheet, or one for each owner. They name cards and people, and so are private as the reports are. */
export async function writeSheets(
  { state, signal }: Run,
  scope: Scope,
  analysis: Analysis,
  { out, isByOwner }: { out: string; isByOwner: boolean },
): Promise<WrittenSheet[]> {
  const all = inTreeOrder(state, scope);
  const written: WrittenSheet[] = [];
  try {
    const isFolder = existsSync(out) && statSync(out).isDirectory();
    const files = isByOwner ? byOwner(state, all, out) : new Map([[isFolder ? join(out, "plan.csv") : out, all]]);
    for (const [path, items] of files) {
      const csv = spreadsheet(HEADER, rowsOf(state, analysis, items));
      mkdirSync(dirname(path), { recursive: true });
      const backup = await moveAside(path, csv, signal);
      writeFileSync(path, csv, { mode: 0o600 });
      const suggestions = items.filter(({ id }) => analysis.cards.get(id)?.suggestions.length).length;
      written.push({ path, rows: items.length, suggestions, backup });
    }
  } catch (error) {
    if (!(error instanceof Error && "syscall" in error)) throw error;
    throw new Stop("sheet", `Cannot write to ${out} (${messageOf(error)}). Name another place with --out.`);
  }
  return written;
}
