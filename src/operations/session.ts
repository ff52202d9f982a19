import { existsSync } from "node:fs";
import type { Options } from "../core/config/options.ts";
import { Stop } from "../core/errors.ts";
import { hasTrait } from "../core/kinds.ts";
import type { ItemFinding } from "../core/model/findings.ts";
import { findingKey } from "../core/model/findings.ts";
import type { Action, Result } from "../core/model/result.ts";
import type { Scope } from "../core/model/scope.ts";
import { controlFor } from "../core/net/control.ts";
import type { Get } from "../core/net/get.ts";
import type { Progress } from "../core/progress.ts";
import type { Fetch, Notion } from "../notion/client.ts";
import { collectionStatus, describeGaps, toNotices } from "../report/notices.ts";
import { outdateReports } from "../report/outdate.ts";
import type { Connection, Run } from "../run.ts";
import { FileCache } from "../state/file-cache.ts";
import {
  besideState,
  explainStorageError,
  type FindingSource,
  openState,
  removeState,
  requireStateFile,
  type State,
} from "../state/index.ts";
import { connect } from "./connect.ts";

/** The caller of a command may plug these in. */
export interface Hooks {
  progress?: Progress;
  /** This ends the run early, with its state saved. */
  signal?: AbortSignal;
  /** Without it, every question is answered with no. */
  confirm?: (question: string) => Promise<boolean>;
  /** Somebody is there to answer `confirm`. */
  canAsk?: boolean;
  /** This and `guruTransport` stand in for the network. */
  notionFetch?: Fetch;
  guruTransport?: Get;
}

/** A command that ran to its end says what it was about, and what it adds to the result. */
export interface Done
  extends Pick<Result, "validation" | "report" | "decisions" | "finished" | "archives" | "unarchived"> {
  scope: Scope;
  /** These findings are worked out from the ledger each time, and so are not stored. */
  gaps?: ItemFinding[];
  /** These are the keys of the warnings that earlier runs have given. */
  knownWarnings?: ReadonlySet<string>;
}

export interface Command {
  /** The command can begin a migration, and so needs no state file yet. */
  begins?: boolean;
  /** The command's result has the stored findings from these sources, about the collections in scope. */
  reports: readonly FindingSource[];
  work(run: Run): Promise<Done>;
}

/** An ending has the result as far as the command got, and the error if one ended it early. */
export interface Ending {
  result: Result;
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

function resultOf(
  run: Run,
  command: Command,
  { scope: { collectionIds }, gaps = [], knownWarnings, ...extras }: Done,
  log: ActionLog,
  notionRequests: number,
): Result {
  const { state, options } = run;
  const reports = command.reports.filter(
    (source) => extras.validation || (source !== "structure" && source !== "validate"),
  );
  // Mending links reaches into other collections, and may fail there or meet people's edits.
  const elsewhere = [...new Set([...run.failed, ...log.keys()])]
    .filter((id) => !collectionIds.includes(state.items.require(id).collectionId))
    .flatMap((id) =>
      state.findings.of(id).filter(({ stage }) => run.failed.has(id) || stage === "edits" || stage === "handover"),
    );
  const stored = [...collectionIds.flatMap((id) => state.findings.within(id)), ...elsewhere].filter(({ stage }) =>
    reports.includes(stage),
  );
  const all = [...gaps, ...run.findings, ...stored].map((finding) => state.findings.weigh(finding));
  const isNews = (finding: ItemFinding): boolean => !knownWarnings?.has(findingKey(finding));
  return {
    ...emptyResult(options, notionRequests),
    ...toNotices(state, all),
    incomplete: describeGaps(state, all),
    newWarnings: knownWarnings && toNotices(state, all.filter(isNews)).warnings,
    collections: collectionIds.map((id) => collectionStatus(state, id, !options.dryRun)),
    changes: [...log].map(([id, { title: loggedTitle, actions }]) => {
      const { kind, title } = state.items.require(id);
      return { id, kind, title: title || loggedTitle, actions: actions.has("create") ? ["create"] : [...actions] };
    }),
    ...extras,
  };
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
      outdateReports(run);
      const done = await command.work(run);
      return { result: resultOf(run, command, done, log, notion?.requests ?? 0) };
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
    const isEmpty = couldNotStart && this.state.pages.itemIds().length === 0;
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
