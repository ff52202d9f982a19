// Decides on a world's wiki as a user does: through a sheet.
import { readFileSync, writeFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import { importCommand, sheetCommand } from "../../src/operations/plan/index.ts";
import { idOf } from "./guru.ts";

const COLUMNS = { action: "Action", into: "Merge into", title: "New title", place: "New place", owner: "New owner" };

export const DROP = { action: "drop" };
export const KEEP = { action: "keep" };

/** Takes the cells by the key of each item. `into` is a key too. */
export function sheetOf(decisions) {
  const rows = Object.entries(decisions).map(([key, cells]) => [
    idOf(key),
    ...Object.keys(COLUMNS).map((name) => (name === "into" && cells.into ? idOf(cells.into) : (cells[name] ?? ""))),
  ]);
  return stringify([["Id", ...Object.values(COLUMNS)], ...rows]);
}

/** Returns the summary of an import, or its `error`. */
export async function importSheets(world, ...texts) {
  const paths = texts.map((_, index) => world.path(`sheet-${index + 1}.csv`));
  for (const [index, path] of paths.entries()) writeFileSync(path, texts[index]);
  const { imported, error } = await world.attempt(importCommand(paths));
  return { ...imported, error };
}

export async function decide(world, decisions) {
  const { error, ...imported } = await importSheets(world, sheetOf(decisions));
  if (error) throw error;
  return imported;
}

export const rowsIn = (path) => parse(readFileSync(path), { bom: true, columns: true });

/** Writes the sheet, and returns its rows by title. */
export async function writtenSheet(world) {
  await world.finish(sheetCommand({ out: world.path("plan.csv"), isByOwner: false }));
  return Object.fromEntries(rowsIn(world.path("plan.csv")).map((row) => [row.Title, row]));
}
