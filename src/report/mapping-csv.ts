import { parse } from "csv-parse/sync";
import { notionUrl } from "../core/blocks/links.ts";
import type { ItemSummary } from "../core/model/items.ts";
import { reachablePage } from "../plan/condition.ts";
import { pathText, pathTo, survivorOf, titleOf } from "../plan/decided.ts";
import { usualUrl } from "../plan/header.ts";
import type { State } from "../state/index.ts";
import { spreadsheet } from "./csv.ts";
import type { Report } from "./model.ts";

/** Returns `mapping.csv`. Scripts read its columns by their place, so a new one comes last. */
export function mappingCsv({ cards, collections }: Report): string {
  const names = new Map(collections.map(({ id, name }) => [id, name]));
  const rows = cards.map((card) => [
    card.id,
    card.title,
    card.guruUrl,
    card.notionUrl ?? "",
    card.status === "left out" ? `${card.status} (${card.leftOut})` : card.status,
    names.get(card.movedTo ?? card.collectionId) ?? "",
    card.public ? "yes" : "",
  ]);
  return spreadsheet(["Guru ID", "Title", "Guru URL", "Notion URL", "Status", "Collection", "Public"], rows);
}

export function withOutdatedStatus(csv: string): string {
  const [header = [], ...rows]: string[][] = parse(csv, { bom: true, relax_column_count: true, relax_quotes: true });
  return spreadsheet(
    header,
    rows.map((row) => row.map((cell, index) => (header[index] === "Status" ? "outdated" : cell))),
  );
}

export function foldersCsv(state: State, items: readonly ItemSummary[], dryRun: boolean): string {
  const rows = items
    .filter(({ id, kind, leftOut }) => kind !== "card" && (!leftOut || leftOut === "merged" || state.pages.liveId(id)))
    .map(({ id, kind }) => {
      const [item, survivor] = [state.items.require(id), state.items.require(survivorOf(state, id))];
      const pageId = dryRun ? undefined : reachablePage(state, survivor.id);
      return [
        id,
        titleOf(state, item),
        item.details.made ? "" : usualUrl(item),
        pageId ? notionUrl(pageId) : "",
        kind,
        pathText(state, pathTo(state, survivor)),
      ];
    });
  return spreadsheet(["Guru ID", "Title", "Guru URL", "Notion URL", "Kind", "Path"], rows);
}
