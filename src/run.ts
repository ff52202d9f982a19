import type { Options } from "./core/config/options.ts";
import { endsRun, ItemFailure, messageOf } from "./core/errors.ts";
import { FindingFailure, type ItemFinding, problem } from "./core/model/findings.ts";
import type { Action } from "./core/model/result.ts";
import type { Scope } from "./core/model/scope.ts";
import { type Control, forEachConcurrently } from "./core/net/concurrency.ts";
import type { Get } from "./core/net/get.ts";
import type { Notion } from "./notion/client.ts";
import type { StoredFiles } from "./notion/files/file-hashes.ts";
import type { FileStore } from "./notion/files/file-store.ts";
import type { Listings } from "./notion/listing-cache.ts";
import type { Workspace } from "./notion/workspace.ts";
import type { FileCache } from "./state/file-cache.ts";
import type { FindingSource, State } from "./state/index.ts";

/** A connection leads to Notion, or to the sandbox. Its token and its parent page have been checked. */
export interface Connection {
  notion: Notion;
  workspace: Workspace;
  listings: Listings;
  store: FileStore;
  stored: StoredFiles;
  /** Lets go of the bucket and the sandbox, once the files that are under way have left the bucket. */
  close(): Promise<void>;
}

/**
 * A run is all that one command works with. Operations and the entries of the stages take the whole of it, and hand
 * their helpers only the part that those use. What one stage has to tell the next goes through `state`.
 */
export interface Run extends Control {
  readonly options: Options;
  readonly state: State;
  readonly cache: FileCache;
  /** Connects on the first call, and returns the same connection after that. */
  connect(): Promise<Connection>;
  /** The demo and the tests set this, to stand in for the network. */
  readonly guruTransport?: Get;
  /** Asks the user. If there is nobody to ask, the answer is no. */
  confirm(question: string): Promise<boolean>;
  readonly canAsk: boolean;
  recordAction(itemId: string, action: Action): void;
  /** Something was done to these items in this run. A kill forgets that, so no write may depend on it. */
  readonly changed: Pick<ReadonlySet<string>, "has">;
  /** These items failed in this run, so a later stage need not try them again. */
  readonly failed: Set<string>;
  /** These findings are about the run itself, or of no use to a later command. */
  readonly findings: ItemFinding[];
}

/** Deciding what a card should become takes no more than this. */
export type StateAndOptions = Pick<Run, "state" | "options">;

/** Reading or writing one page takes this much. Such work knows no scope, and cannot ask the user. */
export type PageContext = Connection & StateAndOptions & Pick<Run, "cache" | "recordAction">;

/** A stage that goes through many pages in Notion works with this. */
export type StageContext = PageContext &
  Control &
  Pick<Run, "failed" | "findings" | "confirm" | "canAsk"> & { readonly scope: Scope };

export async function connectStage(run: Run, scope: Scope): Promise<StageContext> {
  return { ...run, ...(await run.connect()), scope };
}

/**
 * Does the work for one item. A failure costs that item alone: it becomes the item's problem, and false is returned.
 */
export async function isolateFailure(
  { state, options, signal, progress, failed }: StateAndOptions & Pick<Run, "signal" | "progress" | "failed">,
  itemId: string,
  source: FindingSource,
  work: () => Promise<void> | void,
): Promise<boolean> {
  try {
    await work();
    return true;
  } catch (error) {
    signal.throwIfAborted();
    if (endsRun(error)) throw error;
    const expected = error instanceof ItemFailure;
    if (!expected && error instanceof Error) progress.debug(error.stack ?? error.message);
    if (!expected) options.log.fault(error);
    const finding = expected
      ? error instanceof FindingFailure
        ? error.finding
        : problem(error.kind, error.message)
      : problem(
          "internal-error",
          `An error in guru-to-notion: ${messageOf(error)}. Please report it, with the file that "doctor --bundle bundle.json" writes.`,
        );
    state.findings.replace(itemId, source, [finding]);
    failed.add(itemId);
    return false;
  }
}

/** Works through items side by side, as fast as Notion allows. A failure costs its item alone. */
export function forEachIsolated<T extends string | { id: string } | { itemId: string }>(
  context: Control & Pick<StageContext, "state" | "options" | "failed" | "notion">,
  label: string,
  source: FindingSource,
  items: readonly T[],
  work: (each: T) => Promise<void>,
): Promise<void> {
  const idOf = (each: string | { id: string } | { itemId: string }): string =>
    typeof each === "string" ? each : "id" in each ? each.id : each.itemId;
  return forEachConcurrently(context, { label, workers: context.notion.workers }, items, (each) =>
    isolateFailure(context, idOf(each), source, () => work(each)),
  );
}
