import { isArchive } from "../../archive/format/manifest.ts";
import type { ArchiveCheck } from "../../archive/unarchived.ts";
import { checkArchives, withArchived } from "../../archive/unarchived.ts";
import { Stop } from "../../core/errors.ts";
import { KINDS } from "../../core/kinds.ts";
import { chooseCollections } from "../../core/model/choose-collections.ts";
import type { ItemFinding } from "../../core/model/findings.ts";
import type { Validation } from "../../core/model/result.ts";
import type { Scope } from "../../core/model/scope.ts";
import { wholeCollections } from "../../core/model/scope.ts";
import { allOrAbort } from "../../core/net/concurrency.ts";
import { suggest } from "../../core/text/suggest.ts";
import { quote } from "../../core/text/text.ts";
import { hasGuruAccount } from "../../extract/api/client.ts";
import { extract } from "../../extract/index.ts";
import { recordLoaded } from "../../load/index.ts";
import { prune } from "../../load/prune.ts";
import { handOver, reportChangesSinceHandover, withoutHandedOver } from "../../plan/handover.ts";
import type { LedgerLine } from "../../plan/ledger.ts";
import { isInNotion, ledgerOf } from "../../plan/ledger.ts";
import { outlineOf } from "../../plan/outline.ts";
import { relink } from "../../relink/index.ts";
import { decisionsOf } from "../../report/decisions.ts";
import { report } from "../../report/index.ts";
import type { Run, StateAndOptions } from "../../run.ts";
import { transform } from "../../transform/index.ts";
import { pagesBehind, validate } from "../../validate/index.ts";
import type { Command, Done } from "../session.ts";
import type { Survey } from "./obstacles.ts";
import { findingsOf, obstaclesWithoutGuru, withAdvice } from "./obstacles.ts";

export interface CutoverChoices {
  finish: boolean;
  /** This spares the question before finishing. */
  yes: boolean;
  /** The obstacles of these kinds become decisions. */
  accept: readonly string[];
  /** These folders hold archives, besides those that were written beside the state. */
  archives?: readonly string[];
}

function checkKinds(accept: readonly string[]): void {
  const kinds = Object.entries(KINDS).flatMap(([kind, { as }]) => (as.some((role) => role !== "stop") ? [kind] : []));
  for (const kind of accept.filter((each) => !kinds.includes(each)))
    throw new Stop(
      "usage",
      `--accept takes the kind of an obstacle, as "cutover" shows it in brackets, and ${quote(kind)} is none.${suggest(kind, kinds)}`,
    );
}

function linesOf({ state, options }: StateAndOptions): LedgerLine[] {
  return chooseCollections(ledgerOf(state), options.collections);
}

/** Reads all of Guru and every page of Notion. It writes to the state, so that the report tells the same. */
async function survey(run: Run): Promise<Survey & { validation: Validation }> {
  const { state } = run;
  const readGuru = async (): Promise<Scope> => {
    const { scope, unpack } = await extract(run, "cutover");
    await transform(run, scope);
    await unpack?.();
    return scope;
  };
  const [read] = await allOrAbort(run, [readGuru(), run.connect()]);
  const lines = linesOf(run);
  const inNotion = wholeCollections(lines.filter(isInNotion).map(({ id }) => id));
  // Without --prune this only finds the pages whose cards have left.
  await prune(run, inNotion);
  reportChangesSinceHandover(state, inNotion);
  const outline = outlineOf(state, withoutHandedOver(state, inNotion));
  const behind = pagesBehind(state, outline);
  const skipped = new Set(behind.keys());
  const validation = await validate(run, { ...inNotion, skipped }, "full");
  // A page that is behind differs from its card as a matter of course, and "sync" is the advice for that.
  for (const id of skipped)
    state.findings.replace(
      id,
      "structure",
      state.findings.of(id).filter(({ stage, kind }) => stage === "structure" && kind === "trashed"),
    );
  recordLoaded(run, { ...read, skipped });
  return { lines, readIds: read.collectionIds, outline, behind, validation };
}

async function askToFinish(
  run: Run,
  lines: readonly LedgerLine[],
  leftBehind: readonly { message: string }[],
): Promise<void> {
  const names = lines.filter(({ id }) => run.state.pages.get(id)).map(({ title }) => quote(title));
  const plan = [
    `Nothing stands in the way. Finishing turns the links into Guru into plain text on the pages of ${names.join(", ")}.`,
    'From then on Notion is their source, and "sync" only reports what changes in Guru. That cannot be undone.',
    ...leftBehind.map(({ message }) => `  ${message}`),
  ].join("\n");
  if (!(await run.confirm(`${plan}\nFinish?`)))
    throw new Stop("not-confirmed", `${plan}\nNothing was changed in Notion. Add --yes to finish without being asked.`);
}

/** Records the decision. From here on the pages are handed over, however many runs it takes to cut their ties. */
function beginFinishing({ state, options }: StateAndOptions, lines: readonly LedgerLine[]): void {
  const ids = lines.flatMap(({ id }) => (state.pages.liveId(id) ? [id] : []));
  state.transaction(() => {
    for (const id of ids) handOver(state, id);
    if (options.collections.length === 0) state.settings.set("guruIsClosed", true);
    state.settings.set("finishing", [...new Set([...(state.settings.get("finishing") ?? []), ...ids])]);
    reportChangesSinceHandover(state, wholeCollections(ids));
  });
}

async function cutAgreedTies(run: Run): Promise<Scope> {
  const scope = wholeCollections(run.state.settings.get("finishing") ?? []);
  await relink(run, scope);
  if (run.failed.size === 0) run.state.settings.set("finishing", undefined);
  return scope;
}

/** Returns the command that asks whether Guru can be cancelled. Each of its problems is an obstacle. */
export function cutoverCommand({ finish, yes, accept, archives = [] }: CutoverChoices): Command {
  async function conclude(
    run: Run,
    scope: Scope,
    validation: Validation,
    findings: ItemFinding[],
    finished: boolean,
    check?: ArchiveCheck,
  ): Promise<Done> {
    const { state } = run;
    const decisions = withArchived(decisionsOf(state, linesOf(run), findings), check);
    const advised = findings
      .map((each) => state.findings.weigh(each))
      .map((each) => (each.severity === "problem" ? withAdvice(state, each) : each));
    state.settings.set("notices", run.findings.splice(0));
    return {
      scope,
      validation,
      report: await report(run),
      gaps: advised,
      decisions,
      finished,
      archives: check?.archives,
      unarchived: check?.unarchived,
    };
  }

  /** Cuts the ties, and reads the pages back. `earlier` is what stood beside the stored findings before. */
  async function finishUp(run: Run, earlier: readonly ItemFinding[], check?: ArchiveCheck): Promise<Done> {
    const scope = await cutAgreedTies(run);
    const validation = await validate(run, scope, "full");
    const stored = scope.collectionIds.flatMap((id) => run.state.findings.within(id));
    return conclude(run, scope, validation, [...earlier, ...stored], run.failed.size === 0, check);
  }

  async function work(run: Run): Promise<Done> {
    const { state, options } = run;
    checkKinds(accept);
    for (const folder of archives.filter((each) => !isArchive(each)))
      throw new Stop("usage", `${folder} is no archive. Give --archive a folder that "archive" has written.`);
    if (finish && state.settings.get("finishing")) {
      // What was agreed to is carried out, even if Guru is gone by now or has something new.
      if (!hasGuruAccount(options) && options.from.length === 0)
        return finishUp(run, obstaclesWithoutGuru(run, linesOf(run)));
      await cutAgreedTies(run);
    }
    const surveyed = await survey(run);
    const { lines, validation } = surveyed;
    const check = await checkArchives(run, lines, archives);
    const findings = findingsOf(run, surveyed);
    const isObstacle = (finding: ItemFinding): boolean => state.findings.weigh(finding).severity === "problem";
    state.transaction(() => {
      for (const finding of findings)
        if (isObstacle(finding) && accept.includes(finding.kind)) state.findings.accept(finding);
    });
    const scope = wholeCollections(lines.flatMap(({ id }) => (state.items.get(id) ? [id] : [])));
    if (!finish || findings.some(isObstacle)) return conclude(run, scope, validation, findings, false, check);
    if (!yes) await askToFinish(run, lines, [...decisionsOf(state, lines, findings), ...(check?.unarchived ?? [])]);
    beginFinishing(run, lines);
    return finishUp(
      run,
      findings.filter((finding) => !("stage" in finding)),
      check,
    );
  }
  return { reports: [], work };
}
