import { existsSync } from "node:fs";
import type { Options } from "../core/config/options.ts";
import { Stop } from "../core/errors.ts";
import { hasTrait } from "../core/kinds.ts";
import { findingKey, type ItemFinding } from "../core/model/findings.ts";
import type { Action, Result } from "../core/model/result.ts";
import type { Scope } from "../core/model/scope.ts";
import { controlFor } from "../core/net/control.ts";
import type { Get } from "../core/net/get.ts";
import { besideState } from "../core/paths.ts";
import type { Progress } from "../core/progress.ts";
import { VERSION } from "../core/version.ts";
import type { Fetch, Notion } from "../notion/client.ts";
import { assess, review } from "../plan/assess.ts";
import { titleOf } from "../plan/decided.ts";
import type { Plan } from "../plan/due.ts";
import type { Known } from "../plan/findings.ts";
import { isInNotion, ledgerOf, unitOf } from "../plan/ledger.ts";
import { type Briefing, brief } from "../report/briefing.ts";
import { collectionStatus, describeGaps } from "../report/coverage.ts";
import { report } from "../report/index.ts";
import { Notices } from "../report/notices.ts";
import { outdateReports } from "../report/outdate.ts";
import type { Connection, Run } from "../run.ts";
import { FileCache } from "../state/file-cache.ts";
import { explainStorageError, openState, removeState, requireStateFile, type State } from "../state/index.ts";
import { connect } from "./connect.ts";

/** The caller of a command may plug these in. */
export interface Hooks {
  progress?: Progress;
  /** This ends the run early, with its state saved. */
  signal?: AbortSignal;
  /** Without it, every question is answered with no. */
  confirm?: (question: string) => Promise<boolean>;
  canAsk?: boolean;
  /** This and `guruTransport` stand in for the network. */
  notionFetch?: Fetch;
  guruTransport?: Get;
}

/** A command that ran to its end says what it was about, and what it adds to the result. */
export interface Done
  extends Pick<
    Result,
    "validation" | "decisions" | "finished" | "archives" | "unarchived" | "cleanup" | "sheets" | "imported"
  > {
  scope: Scope;
  /** The plan as it stands at the end, if the command has worked that out already. */
  plan?: Plan;
  /** Returns a finding as the command reports it, or undefined if it does not. */
  adjust?(finding: Known): ItemFinding | undefined;
  /** All that the command reports, if each of its problems is an obstacle. `reports` then counts for nothing. */
  obstacles?: { findings: Known[]; isPartial: boolean };
  hasTried?(finding: Known): boolean;
  knownWarnings?: ReadonlySet<string>;
}

export interface Command {
  /** The command can begin a migration, and so needs no state file yet. */
  begins?: boolean;
  /** Its problems and warnings are the findings from these sources, about the collections in scope. */
  reports: readonly Known["source"][];
  writesReport?: boolean;
  work(run: Run): Promise<Done>;
}

/** An ending has the result as far as the command got, and the error if one ended it early. */
export interface Ending {
  result: Result;
  briefing?: Briefing;
  error?: unknown;
}

/**
 * The log says what was done to each item, or in a dry run would be. The state forgets a pruned private card's title.
 */
type ActionLog = Map<string, { title: string; actions: Set<Action> }>;

function emptyResult({ dryRun, rate }: Options, notionRequests: number): Result {
  const estimatedSeconds = Math.ceil(notionRequests / rate);
  return { problems: [], warnings: [], notionRequests, dryRun, estimatedSeconds, collections: [], changes: [] };
}

function ownFindings(
  run: Run,
  { reports }: Command,
  { scope, adjust = (finding) => finding }: Done,
  all: readonly Known[],
  log: ActionLog,
): ItemFinding[] {
  const { state, failed } = run;
  const isInScope = (finding: ItemFinding): boolean => scope.collectionIds.includes(unitOf(state, finding) ?? "");
  // Mending links reaches into other collections, and may fail there or meet people's edits.
  const elsewhere = [...new Set([...failed, ...log.keys()])]
    .filter((itemId) => !scope.collectionIds.includes(state.items.require(itemId).collectionId))
    .flatMap((id) =>
      state.findings.of(id).filter(({ source }) => failed.has(id) || source === "edits" || source === "handover"),
    );
  const pick = (findings: readonly Known[]): ItemFinding[] =>
    findings.flatMap((finding) => (reports.includes(finding.source) && adjust(finding)) || []);
  return [
    ...pick(all.filter(({ source }) => source === "ledger")),
    ...run.findings,
    ...pick([...all.filter((finding) => finding.source !== "ledger" && isInScope(finding)), ...elsewhere]),
  ].map((finding) => state.findings.weigh(finding));
}

/** Every command ends here, with the same assessment of the same plan. */
async function conclude(
  run: Run,
  command: Command,
  done: Done,
  log: ActionLog,
  requests: () => number,
): Promise<Ending> {
  const { state, options } = run;
  const { scope, plan, adjust: _, obstacles, hasTried, knownWarnings, ...extras } = done;
  const reviewed = review(state, plan, hasTried);
  state.settings.set("assessment", { version: VERSION, obstacles: reviewed.obstacles });
  const notices = new Notices(state, options.given.files);
  const count = run.findings.length;
  const files = command.writesReport ? await report(run, notices, reviewed) : undefined;
  const own = obstacles
    ? [...obstacles.findings, ...run.findings.slice(count)]
    : ownFindings(run, command, done, reviewed.findings, log);
  const result: Result = {
    ...emptyResult(options, requests()),
    ...notices.list(own, obstacles !== undefined),
    assessment: notices.assessment(reviewed.obstacles),
    incomplete: describeGaps(state, own),
    newWarnings:
      knownWarnings && notices.list(own.filter((finding) => !knownWarnings.has(findingKey(finding)))).warnings,
    collections: scope.collectionIds.map((id) => collectionStatus(state, id, !options.dryRun)),
    changes: [...log].map(([id, { title: loggedTitle, actions }]) => {
      const item = state.items.require(id);
      return {
        id,
        kind: item.kind,
        title: titleOf(state, item) || loggedTitle,
        actions: actions.has("create") ? ["create"] : [...actions],
      };
    }),
    ...extras,
    report: files,
  };
  // A cutover for some collections answers for those alone.
  const asked = obstacles?.isPartial ? assess(state, obstacles.findings) : undefined;
  return { result, briefing: brief(state, notices, asked ?? reviewed.obstacles) };
}

/** The last assessment and report hold only until something changes. */
function begin(run: Run): void {
  const { state, options } = run;
  state.transaction(() => {
    state.settings.set("assessment", undefined);
    state.settings.set("configCollections", options.configCollections);
    if (options.dryRun)
      state.settings.set(
        "reallyMigrated",
        ledgerOf(state)
          .filter(isInNotion)
          .map(({ id }) => id),
      );
  });
  outdateReports(run);
}

/** Holds the state, and its lock, for one command or for many in a row. */
export class Session {
  readonly options: Options;
  readonly state: State;
  readonly cache: FileCache;
  readonly #hooks: Hooks;
  readonly #isNew: boolean;

  constructor(options: Options, hooks: Hooks, begins: boolean) {
    if (!begins) requireStateFile(options.state);
    this.options = options;
    this.#hooks = hooks;
    this.#isNew = !existsSync(options.state);
    this.state = openState(options.state, options.dryRun ? "dry-run" : "write");
    this.cache = new FileCache(besideState(options.state, "files"), options.dryRun ? "dry-run" : "run");
  }

  /** Runs one command, and never throws: what went wrong is part of the ending. */
  async run(command: Command): Promise<Ending> {
    const ending = await this.#run(command);
    this.options.log.end(ending.result, ending.error);
    return ending;
  }

  async #run(command: Command): Promise<Ending> {
    const { confirm = async () => false, canAsk = false, notionFetch, guruTransport } = this.#hooks;
    const { release, ...control } = controlFor(this.#hooks);
    let notion: Notion | undefined;
    let connection: Promise<Connection> | undefined;
    const log: ActionLog = new Map();
    const run: Run = {
      options: this.options,
      state: this.state,
      cache: this.cache,
      ...control,
      connect: () => {
        connection ??= connect(run, notionFetch, (opened) => {
          notion = opened;
        });
        return connection;
      },
      guruTransport,
      confirm,
      canAsk,
      recordAction: (itemId, action) => {
        const entry = log.get(itemId) ?? { title: this.state.items.get(itemId)?.title ?? "", actions: new Set() };
        entry.actions.add(action);
        log.set(itemId, entry);
      },
      changed: log,
      failed: new Set(),
      findings: [],
    };
    try {
      begin(run);
      return await conclude(run, command, await command.work(run), log, () => notion?.requests ?? 0);
    } catch (thrown) {
      control.abort(thrown);
      // The state may be what failed, so it is not read again.
      const result = emptyResult(this.options, notion?.requests ?? 0);
      return { result, error: explainStorageError(control.signal.reason, this.options.state) };
    } finally {
      release();
      await (await connection?.catch(() => undefined))?.close();
    }
  }

  /** A first run that could not start leaves no state file behind. */
  close(error?: unknown): void {
    const couldNotStart = this.#isNew && error instanceof Stop && hasTrait(error.kind, "leavesNoState");
    const isEmpty = couldNotStart && !this.state.pages.hasAny();
    this.state.close();
    if (isEmpty) removeState(this.options.dryRun ? besideState(this.options.state, "dry-run.db") : this.options.state);
  }
}

export async function runCommand(options: Options, hooks: Hooks, command: Command): Promise<Ending> {
  const session = new Session(options, hooks, command.begins ?? false);
  const ending = await session.run(command);
  session.close(ending.error);
  return ending;
}
