import { Stop } from "../core/errors.ts";
import { hasTrait } from "../core/kinds.ts";
import { findingKey, type ItemFinding, warning } from "../core/model/findings.ts";
import type { Result } from "../core/model/result.ts";
import { type Scope, wholeCollections } from "../core/model/scope.ts";
import { allOrAbort } from "../core/net/concurrency.ts";
import { quote } from "../core/text/text.ts";
import { downloadAll, type Extraction, extract } from "../extract/index.ts";
import { beginMove, keepStartPage, load, recordProgress } from "../load/index.ts";
import { admitCollections } from "../plan/admission.ts";
import { cleanupRules, countHits } from "../plan/cleanup.ts";
import { type Plan, planOf } from "../plan/due.ts";
import { findingsOf, type Known } from "../plan/findings.ts";
import { itemsInScope } from "../plan/folders.ts";
import { unitOf } from "../plan/ledger.ts";
import { targetsOf } from "../plan/targets.ts";
import { relink } from "../relink/index.ts";
import { isOpenGap } from "../report/coverage.ts";
import { connectStage, type Run } from "../run.ts";
import { ALL_SOURCES, type State } from "../state/index.ts";
import { convertCards, transform } from "../transform/index.ts";
import { type ValidateOptions, validate } from "../validate/index.ts";
import { finishRollback, rollBack } from "./rollback/index.ts";
import { chosenScope, migratedScope, startedScope } from "./scopes.ts";
import type { Command, Done } from "./session.ts";

const EVERY_SOURCE = [...ALL_SOURCES, "ledger", "due", "gone"] as const;

export async function extractAndTransform(run: Run, read: (run: Run) => Promise<Extraction>): Promise<Extraction> {
  run.progress.stage?.(run.options.from.length > 0 ? "Reading the source" : "Reading Guru");
  const extraction = await read(run);
  run.progress.stage?.("Converting the cards");
  await transform(run, extraction.scope);
  await extraction.unpack?.();
  return extraction;
}

function recordLoaded(state: State, { collectionIds }: Scope): Plan {
  const plan = planOf(state);
  recordProgress(state, collectionIds, plan);
  for (const id of collectionIds) state.ledger.update(id, { askedWith: undefined });
  return plan;
}

/** Returns the keys of the warnings that earlier runs have given. Those that leave a gap are never old news. */
function knownWarnings(state: State): Set<string> {
  const targets = targetsOf(
    state,
    state.items.collections().map(({ id }) => id),
  );
  return new Set(
    findingsOf(state, { targets, due: new Map() })
      .filter((finding) => !isOpenGap(state, finding))
      .map(findingKey),
  );
}

/** A usage error changes nothing in Notion, so the run does not count as failed. */
function clearFailureOnUsageError(state: State, scope: Scope, error: unknown): never {
  if (error instanceof Stop && hasTrait(error.kind, "calledWrongly"))
    for (const id of scope.collectionIds) state.ledger.update(id, { unfinished: undefined });
  throw error;
}

/** A page that has a problem already needs no second one for being behind. */
function unlessBlamed(state: State, finding: Known): ItemFinding | undefined {
  const { itemId = "", kind } = finding;
  if (kind !== "behind") return finding;
  if (state.findings.of(itemId).some(({ severity }) => severity === "problem")) return undefined;
  return state.pages.liveId(itemId) || state.findings.isAccepted(finding)
    ? finding
    : { ...finding, kind: "page-missing" };
}

/** A run that could move nothing, since Guru does not say who may read, has failed. */
function unlessGrantsRefused(state: State, scope: Scope, finding: Known): ItemFinding {
  const { kind, itemId = "" } = finding;
  const isHeld = kind === "restricted-collection" || kind === "newly-restricted";
  const hasFailed = isHeld && scope.collectionIds.length === 0 && !!state.ledger.get(itemId)?.readersRefusal;
  return hasFailed && !state.findings.isAccepted(finding) ? { ...finding, severity: "problem" } : finding;
}

/** A run that writes answers for what it has looked at itself, and not for what a `validate` before it found. */
function asSeenByRun({ state, options, failed }: Run, scope: Scope, finding: Known): ItemFinding | undefined {
  const { source, severity, kind, itemId = "" } = finding;
  if (source === "ledger") return unlessGrantsRefused(state, scope, finding);
  if (source === "gone") return failed.has(itemId) ? undefined : finding;
  if (!["structure", "values", "validate", "due"].includes(source)) return finding;
  if (!options.validate) return undefined;
  if (source === "due")
    return kind === "behind" && !scope.skipped.has(itemId) ? unlessBlamed(state, finding) : undefined;
  return source === "structure" || severity === "warning" || state.pages.get(itemId)?.checked === "differs"
    ? finding
    : undefined;
}

function hasTried({ state, options }: Run, scope: Scope, finding: Known): boolean {
  const { kind, itemId = "", source } = finding;
  const isReached =
    !itemId || (scope.collectionIds.includes(unitOf(state, finding) ?? "") && !scope.skipped.has(itemId));
  const isPruning =
    (options.prune || kind === "gone-dropped") && state.settings.get("pruneCap") === undefined && kind !== "moved-away";
  return isReached && source !== "validate" && source !== "cutover" && (source !== "gone" || isPruning);
}

/** Counts what each clean-up rule changes, and warns of one that was meant for these collections and changes nothing. */
function cleanupHits({ state, findings }: Pick<Run, "state" | "findings">, scope: Scope): Result["cleanup"] {
  const [rules, counted] = [cleanupRules(state), countHits(state, itemsInScope(state, scope))];
  for (const [index, { hits, replace, remove, replaceLink }] of counted.entries()) {
    const isMeant = rules[index]?.collectionIds?.some((id) => scope.collectionIds.includes(id)) ?? true;
    const message = `Rule ${index + 1} under "cleanup", for ${quote(replace ?? remove ?? replaceLink ?? "")}, changes nothing in these collections. Check its spelling and its case.`;
    if (hits === 0 && isMeant) findings.push(warning("cleanup-unmatched", message));
  }
  return counted.length > 0 ? counted : undefined;
}

/** The whole way of a card. `read` is the first stage, but for the files, which are fetched during `load`. */
export function pipeline(
  read: (run: Run) => Promise<Extraction>,
  { begins = false, onlyChanged = false }: Pick<Command, "begins"> & Pick<ValidateOptions, "onlyChanged"> = {},
): Command {
  async function work(run: Run): Promise<Done> {
    const { options, state, progress } = run;
    const known = begins ? undefined : knownWarnings(state);
    // A rollback that was killed is finished first, or its collections would still seem to be in Notion.
    if (state.settings.get("trashing")) await finishRollback(await connectStage(run, wholeCollections([])));
    const readAndMove = async (): Promise<Extraction> => {
      const extraction = await read(run);
      // Where a collection goes decides which of its cards are rows, so this comes before the transformation.
      if (options.move) await beginMove(await connectStage(run, extraction.scope));
      return extraction;
    };
    // Notion is checked meanwhile, so that a wrong token ends the run at once, and a right one costs no wait.
    const [{ scope, downloads }] = await allOrAbort(run, [extractAndTransform(run, readAndMove), run.connect()]);
    progress.stage?.("Writing the pages");
    await load(run, scope, downloads).catch((error: unknown) => clearFailureOnUsageError(state, scope, error));
    progress.stage?.("Mending links");
    await relink(run, scope);
    await keepStartPage(run);
    const plan = recordLoaded(state, scope);
    const depth = options.full ? "full" : "written";
    const validation = options.validate
      ? await validate(run, scope, plan, { depth, afterMerge: true, onlyChanged })
      : undefined;
    const cleanup = cleanupHits(run, scope);
    state.settings.set("notices", run.findings);
    return {
      scope,
      plan,
      cleanup,
      validation,
      knownWarnings: known,
      adjust: (finding) => asSeenByRun(run, scope, finding),
      hasTried: (finding) => hasTried(run, scope, finding),
    };
  }
  return { begins, reports: EVERY_SOURCE, writesReport: true, work };
}

async function loadAlone(run: Run): Promise<Done> {
  const chosen = chosenScope(run);
  const unfinished = run.state.settings.get("extracting")?.find((id) => chosen.collectionIds.includes(id));
  if (unfinished)
    throw new Stop(
      "extract-unfinished",
      `The extraction of "${run.state.items.require(unfinished).title}" did not finish. Run "guru-to-notion extract" again.`,
    );
  await finishRollback(await connectStage(run, chosen));
  const scope = wholeCollections(await admitCollections(run, chosen.collectionIds));
  await transform(run, scope);
  await load(run, scope);
  await keepStartPage(run);
  const adjust = (finding: Known): ItemFinding => unlessGrantsRefused(run.state, scope, finding);
  return { scope, plan: recordLoaded(run.state, scope), adjust };
}

/** A sample may miss what the state knows to be amiss, so that is added: a run that failed, cards behind, comments. */
async function validateAlone(run: Run): Promise<Done> {
  const { state, options } = run;
  const [scope, plan] = [migratedScope(run), planOf(state)];
  const validation = await validate(run, scope, plan, { depth: options.full ? "full" : "sample" });
  const adjust = (finding: Known): ItemFinding | undefined => {
    const { kind, itemId = "", source } = finding;
    if (kind === "run-unfinished" && scope.collectionIds.includes(itemId)) return { ...finding, severity: "problem" };
    // The edits that a merge has warned of are differences by now.
    return source === "edits" && validation.read.includes(itemId) ? undefined : unlessBlamed(state, finding);
  };
  return { scope, plan, validation, adjust, hasTried: ({ source }) => source === "validate" };
}

export const COMMANDS = {
  migrate: pipeline((run) => extract(run, "migrate"), { begins: true }),
  sync: pipeline((run) => extract(run, "sync")),
  extract: {
    begins: true,
    reports: ["extract"],
    async work(run) {
      const extraction = await extract(run, "extract");
      await convertCards(run, extraction.scope);
      await extraction.unpack?.();
      await downloadAll(run, extraction);
      return { scope: extraction.scope };
    },
  },
  transform: {
    reports: ["transform", "fields"],
    async work(run) {
      const scope = chosenScope(run);
      await transform(run, scope);
      return { scope };
    },
  },
  load: { reports: ["ledger", "people", "schema", "load", "edits", "arrange", "comments"], work: loadAlone },
  relink: {
    reports: ["ledger", "load", "edits", "arrange", "handover"],
    async work(run) {
      const scope = migratedScope(run);
      await relink(run, scope);
      return { scope };
    },
  },
  validate: { reports: EVERY_SOURCE, writesReport: true, work: validateAlone },
} satisfies Record<string, Command>;

export function rollbackCommand(agreed: boolean): Command {
  return {
    reports: ["load", "arrange"],
    // An earlier mapping.csv would lead to pages in the trash.
    writesReport: true,
    async work(run) {
      const scope = startedScope(run);
      await rollBack(await connectStage(run, scope), agreed);
      await relink(run, scope);
      await keepStartPage(run);
      run.state.settings.set("notices", undefined);
      return { scope };
    },
  };
}
