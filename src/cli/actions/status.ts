import { existsSync } from "node:fs";
import { notionUrl } from "../../core/blocks/links.ts";
import type { CollectionStatus, Outcome, Result } from "../../core/model/result.ts";
import { formatTime } from "../../core/text/text.ts";
import type { Standing } from "../../plan/ledger.ts";
import { gapsOf, isOpen, ledgerOf } from "../../plan/ledger.ts";
import { parentOf } from "../../plan/parents.ts";
import { collectionStatus, describeGaps, isOpenGap, toNotices } from "../../report/notices.ts";
import { explainStorageError, openState, type State } from "../../state/index.ts";
import { answer, NOTHING } from "../output/finish.ts";
import { collectionTable, noticeLines } from "../output/summary.ts";
import { paint, stripControls } from "../output/terminal.ts";
import type { CliFlags } from "./execute.ts";

interface Status extends Outcome, Pick<Result, "collections" | "incomplete"> {
  parent: string | null;
  layout: string | null;
  /** Every collection that is known is here, also one that was never read. */
  ledger: { id: string; name: string; standing: Standing; parent: string | null }[];
}

async function readStatus(state: State, wanted: string[] | undefined): Promise<Status> {
  const all = ledgerOf(state);
  // Matching names loads a library, which a plain `status` should not wait for.
  const lines = wanted ? (await import("../../core/model/choose-collections.ts")).chooseCollections(all, wanted) : all;
  const stored = lines.filter(({ id }) => state.items.get(id));
  const gaps = gapsOf(state);
  const link = (pageId: string | undefined): string | null => (pageId ? notionUrl(pageId) : null);
  const findings = stored.flatMap(({ id, standing }) => (standing === "excluded" ? [] : state.findings.within(id)));
  const shown = [...gaps, ...findings.filter((finding) => finding.severity === "problem" || isOpenGap(state, finding))];
  return {
    ...toNotices(state, shown),
    notionRequests: 0,
    incomplete: describeGaps(state, shown),
    parent: link(state.settings.get("parent")),
    layout: state.settings.get("layout") ?? (state.settings.get("parent") ? "pages" : null),
    collections: stored.map(({ id }) => collectionStatus(state, id)),
    ledger: lines.map(({ id, title, standing }) => ({ id, name: title, standing, parent: link(parentOf(state, id)) })),
  };
}

function stepLine({ name, guruReadAt, inStepAt, landedUpTo, handedOverAt }: CollectionStatus): string {
  if (handedOverAt) return `${name} was handed over on ${formatTime(handedOverAt)}.`;
  const step = inStepAt
    ? `was last in step with Guru on ${formatTime(inStepAt)}`
    : "is not known to have been in step with Guru";
  if (inStepAt && inStepAt === guruReadAt) return `${name} ${step}.`;
  const behind = guruReadAt ? ` It is behind what was read on ${formatTime(guruReadAt)}.` : "";
  return `${name} ${step}.${behind}${landedUpTo ? ` It has every change made up to ${formatTime(landedUpTo)}.` : ""}`;
}

function linesOf(status: Status, verbose: boolean | undefined): string[] {
  const { parent, layout, collections, ledger, incomplete } = status;
  if (ledger.length === 0)
    return ['Nothing has been migrated from here yet. "guru-to-notion migrate --dry-run" is a safe start.'];
  const standings = new Map(ledger.map(({ id, standing }) => [id, standing]));
  const inNotion = collections.filter(({ id, notionUrl }) => notionUrl && standings.get(id) !== "excluded");
  const behind = collections.some(({ id, cards, migrated }) => migrated < cards && standings.get(id) !== "excluded");
  const isOver = !ledger.some(isOpen);
  return [
    ...(parent ? [`Under ${parent}, as ${layout === "database" ? "a database" : "pages"}.`] : []),
    ...ledger
      .filter((line) => line.parent && line.parent !== parent)
      .map((line) => stripControls(`${line.name} goes under ${line.parent}.`)),
    "",
    ...collectionTable(collections),
    ...noticeLines(status, verbose),
    "",
    ...inNotion.map((each) => stripControls(stepLine(each))),
    ...ledger
      .filter(({ standing }) => standing === "excluded")
      .map(({ name }) => stripControls(`${name} is excluded.`)),
    ...(incomplete ? [paint("yellow", `${incomplete}.`)] : []),
    ...(isOver
      ? []
      : [
          behind
            ? '"guru-to-notion migrate" goes on from here.'
            : '"guru-to-notion sync" brings over what has changed in Guru since.',
        ]),
  ];
}

export async function showStatus(flags: CliFlags): Promise<void> {
  const path = flags.state ?? "migrations.db";
  let status: Status = { ...NOTHING, parent: null, layout: null, collections: [], ledger: [] };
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
