import { isArchive } from "../../archive/format/manifest.ts";
import { type ArchiveCheck, checkArchives, withArchived } from "../../archive/unarchived.ts";
import { Stop } from "../../core/errors.ts";
import { KINDS } from "../../core/kinds.ts";
import { chooseCollections } from "../../core/model/choose-collections.ts";
import type { ItemFinding } from "../../core/model/findings.ts";
import type { Validation } from "../../core/model/result.ts";
import { type Scope, wholeCollections } from "../../core/model/scope.ts";
import { allOrAbort } from "../../core/net/concurrency.ts";
import { suggest } from "../../core/text/suggest.ts";
import { quote } from "../../core/text/text.ts";
import { hasGuruAccount } from "../../extract/api/client.ts";
import { type Extraction, extract } from "../../extract/index.ts";
import { keepStartPage, recordProgress } from "../../load/index.ts";
import { markDeleted } from "../../plan/condition.ts";
import { type Plan, planOf } from "../../plan/due.ts";
import type { Known } from "../../plan/findings.ts";
import { handOver, isHandedOver } from "../../plan/handover.ts";
import { hasBegun, hasMoved, isInNotion, type LedgerLine, ledgerOf } from "../../plan/ledger.ts";
import { relink } from "../../relink/index.ts";
import { decisionsOf } from "../../report/decisions.ts";
import type { Run, StateAndOptions } from "../../run.ts";
import { validate } from "../../validate/index.ts";
import { extractAndTransform } from "../pipeline.ts";
import type { Command, Done } from "../session.ts";
import { beyondAgreement, cutoverFindings } from "./obstacles.ts";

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
  const kinds = Object.entries(KINDS).flatMap(([kind, [roles]]) => (roles === "stop" ? [] : kind));
  for (const kind of accept.filter((each) => !kinds.includes(each)))
    throw new Stop(
      "usage",
      `--accept takes the kind of an obstacle, as "cutover" shows it in brackets, and ${quote(kind)} is none.${suggest(kind, kinds)}`,
    );
}

function linesOf({ state, options }: StateAndOptions): LedgerLine[] {
  return chooseCollections(ledgerOf(state), options.collections);
}

/** Reads all of Guru and every page of Notion. It writes to the state, so that every later command tells the same. */
async function readBothSides(run: Run): Promise<{ plan: Plan; validation: Validation }> {
  const { state } = run;
  // A card that the config's filter skips is converted too, since only that tells whether its page is behind.
  const read = async (): Promise<Extraction> => {
    const extraction = await extract(run, "cutover");
    return { ...extraction, scope: wholeCollections(extraction.scope.collectionIds) };
  };
  const [{ scope }] = await allOrAbort(run, [extractAndTransform(run, read), run.connect()]);
  const [plan, inNotion] = [
    planOf(state),
    linesOf(run)
      .filter(isInNotion)
      .map(({ id }) => id),
  ];
  const validation = await validate(run, wholeCollections(inNotion), plan, { depth: "full" });
  recordProgress(state, scope.collectionIds, plan);
  return { plan, validation };
}

async function askToFinish(
  run: Run,
  lines: readonly LedgerLine[],
  leftBehind: readonly { message: string }[],
): Promise<void> {
  const names = lines.filter(({ id }) => hasMoved(run.state, id)).map(({ title }) => quote(title));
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
  const ids = lines.flatMap(({ id }) => (hasBegun(state, id) ? [id] : []));
  state.transaction(() => {
    // What stays deleted has to be known as such, so that no link is left that leads into the trash.
    for (const { kind, itemId, source } of ids.flatMap((id) => state.findings.within(id)))
      if (kind === "trashed" && source === "structure" && !isHandedOver(state, itemId)) markDeleted(state, itemId);
    for (const id of ids) handOver(state, id);
    if (options.collections.length === 0) state.settings.set("guruIsClosed", true);
    state.settings.set("finishing", [...new Set([...(state.settings.get("finishing") ?? []), ...ids])]);
  });
}

async function cutAgreedTies(run: Run): Promise<Scope> {
  const scope = wholeCollections(run.state.settings.get("finishing") ?? []);
  run.progress.stage?.("Cutting the ties to Guru");
  await relink(run, scope);
  await keepStartPage(run);
  if (run.failed.size === 0) run.state.settings.set("finishing", undefined);
  return scope;
}

function answerOf(
  run: Run,
  plan: Plan,
  check: ArchiveCheck | undefined,
): Done & Required<Pick<Done, "obstacles" | "decisions">> {
  const { state, options } = run;
  const lines = linesOf(run);
  state.settings.set("notices", run.findings);
  const findings = cutoverFindings(run, lines, plan);
  return {
    scope: wholeCollections(lines.flatMap(({ id }) => (state.items.get(id) ? [id] : []))),
    plan,
    obstacles: { findings, isPartial: options.collections.length > 0 },
    decisions: withArchived(decisionsOf(state, lines, findings), check),
    finished: false,
    archives: check?.archives,
    unarchived: check?.unarchived,
  };
}

/** Cuts the ties, and reads the pages back. */
async function finishUp(run: Run, check?: ArchiveCheck): Promise<Done> {
  const scope = await cutAgreedTies(run);
  const plan = planOf(run.state);
  const validation = await validate(run, scope, plan, { depth: "full" });
  return { ...answerOf(run, plan, check), scope, validation, finished: run.failed.size === 0 };
}

/** Returns the command that asks whether Guru can be cancelled. Each of its problems is an obstacle. */
export function cutoverCommand({ finish, yes, accept, archives = [] }: CutoverChoices): Command {
  async function work(run: Run): Promise<Done> {
    const { state, options } = run;
    checkKinds(accept);
    for (const folder of archives.filter((each) => !isArchive(each)))
      throw new Stop("usage", `${folder} is no archive. Give --archive a folder that "archive" has written.`);
    if (finish && state.settings.get("finishing")) {
      // What was agreed to is carried out, even if Guru is gone by now or has something new.
      if (!hasGuruAccount(options) && options.from.length === 0) {
        run.findings.push(...beyondAgreement(run, linesOf(run)));
        return finishUp(run);
      }
      await cutAgreedTies(run);
    }

    const { plan, validation } = await readBothSides(run);
    const check = await checkArchives(run, linesOf(run), archives);
    const isObstacle = ({ severity }: ItemFinding): boolean => severity === "problem";
    const accepted = accept.length > 0 ? answerOf(run, plan, check).obstacles.findings : [];
    state.transaction(() => {
      for (const finding of accepted)
        if (isObstacle(finding) && accept.includes(finding.kind)) state.findings.accept(finding);
    });
    const answer = answerOf(run, plan, check);
    if (!finish || answer.obstacles.findings.some(isObstacle)) return { ...answer, validation };

    if (!yes) await askToFinish(run, linesOf(run), [...answer.decisions, ...(check?.unarchived ?? [])]);
    beginFinishing(run, linesOf(run));
    return finishUp(run, check);
  }

  const hasTried = ({ kind }: Known): boolean => finish && kind === "finish-unfinished";
  return { reports: [], writesReport: true, work: async (run) => ({ ...(await work(run)), hasTried }) };
}
