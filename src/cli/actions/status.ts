import { existsSync } from "node:fs";
import { notionUrl } from "../../core/blocks/links.ts";
import type { CollectionStatus, Outcome } from "../../core/model/result.ts";
import { collectionStatus, toNotices } from "../../report/notices.ts";
import { explainStorageError, openState, type State } from "../../state/index.ts";
import { answer, NOTHING } from "../output/finish.ts";
import { collectionTable, noticeLines } from "../output/summary.ts";
import { stripControls } from "../output/terminal.ts";
import type { CliFlags } from "./execute.ts";

interface Status extends Outcome {
  parent: string | null;
  layout: string | null;
  collections: CollectionStatus[];
}

async function readStatus(state: State, wanted: string[] | undefined): Promise<Status> {
  const all = state.items.collections();
  const chosen = wanted ? (await import("../../core/model/choose-collections.ts")).chooseCollections(all, wanted) : all;
  const parent = state.settings.get("parent");
  return {
    ...toNotices(
      state,
      chosen.flatMap(({ id }) => state.findings.problemsWithin(id)),
    ),
    notionRequests: 0,
    parent: parent ? notionUrl(parent) : null,
    layout: parent ? (state.settings.get("layout") ?? "pages") : null,
    collections: chosen.map(({ id }) => collectionStatus(state, id)),
  };
}

function linesOf(status: Status, verbose: boolean | undefined): string[] {
  const { parent, layout, collections } = status;
  if (collections.length === 0)
    return ['Nothing has been migrated from here yet. "guru-to-notion migrate --dry-run" is a safe start.'];
  const behind = collections.some(({ cards, migrated }) => migrated < cards);
  const watermarks = collections.flatMap(({ name, landedUpTo }) =>
    landedUpTo
      ? [stripControls(`${name} has every change made up to ${landedUpTo.slice(0, 16).replace("T", " ")} UTC.`)]
      : [],
  );
  return [
    ...(parent ? [`Under ${parent}, as ${layout === "database" ? "a database" : "pages"}.`, ""] : []),
    ...collectionTable(collections),
    ...noticeLines(status, verbose),
    "",
    ...watermarks,
    behind
      ? '"guru-to-notion migrate" goes on from here.'
      : '"guru-to-notion sync" brings over what has changed in Guru since.',
  ];
}

export async function showStatus(flags: CliFlags): Promise<void> {
  const path = flags.state ?? "migrations.db";
  let status: Status = { ...NOTHING, parent: null, layout: null, collections: [] };
  const state = existsSync(path) ? openState(path, "read") : undefined;
  try {
    if (state) status = await readStatus(state, flags.collection);
  } catch (error) {
    throw explainStorageError(error, path);
  } finally {
    state?.close();
  }
  answer(flags, status, () => linesOf(status, flags.verbose));
  // The problems are those of earlier runs. Showing them went well.
  process.exitCode = 0;
}
