import type { Options } from "./core/config/options.ts";
import { endsRun, ItemFailure, messageOf } from "./core/errors.ts";
import { type Finding, problem } from "./core/model/findings.ts";
import type { Action } from "./core/model/result.ts";
import type { Get } from "./core/net/get.ts";
import type { Progress } from "./core/progress.ts";
import type { Notion } from "./notion/client.ts";
import type { StoredFiles } from "./notion/files/file-hashes.ts";
import type { FileStore } from "./notion/files/file-store.ts";
import type { Listings } from "./notion/listing-cache.ts";
import type { Workspace } from "./notion/workspace.ts";
import type { FileCache } from "./state/file-cache.ts";
import type { FindingSource, State } from "./state/index.ts";

/** Notion, or the sandbox, once the token and the parent page have been checked. */
export interface Connection {
  notion: Notion;
  workspace: Workspace;
  listings: Listings;
  store: FileStore;
  stored: StoredFiles;
}

/** What one command works with. Stages hand over through `state`; the rest is what they share. */
export interface Run {
  options: Options;
  state: State;
  cache: FileCache;
  progress: Progress;
  /** Aborted when the user interrupts, or when one worker meets what ends the run for all. */
  signal: AbortSignal;
  abort(reason: unknown): void;
  connect(): Promise<Connection>;
  /** Stands in for the network, in the demo. */
  guruTransport?: Get;
  /** Asks the user, if there is one to ask. */
  confirm(question: string): Promise<boolean>;
  /** The ids of the collections that the command is about. */
  scope: string[];
  /** What was done to each item, or in a dry run would be. */
  actions: Map<string, Set<Action>>;
  /** The cards that have a page and do not pass this run's filter. They stay as they are. */
  skipped: Set<string>;
  /** The items that failed in this run, which a later stage need not try again. */
  failed: Set<string>;
  /** Findings about the run itself, or that no later command has to know. */
  findings: (Finding & { itemId?: string })[];
}

export function recordAction(run: Run, itemId: string, action: Action): void {
  run.actions.set(itemId, (run.actions.get(itemId) ?? new Set<Action>()).add(action));
}

/** Does the work for one item. A failure costs that item alone: it becomes the item's problem, and false is returned. */
export async function isolateFailure(
  run: Run,
  itemId: string,
  stage: FindingSource,
  work: () => Promise<void> | void,
): Promise<boolean> {
  try {
    await work();
    return true;
  } catch (error) {
    run.signal.throwIfAborted();
    if (endsRun(error)) throw error;
    const expected = error instanceof ItemFailure;
    if (!expected && error instanceof Error) run.progress.debug(error.stack ?? error.message);
    const finding = expected
      ? problem(error.kind, error.message)
      : problem(
          "internal-error",
          `An error in guru-to-notion: ${messageOf(error)}. Please report it, with the output of --verbose.`,
        );
    run.state.findings.replace(itemId, stage, [finding]);
    run.failed.add(itemId);
    return false;
  }
}

/** Waits for all, so that nothing is still writing when the first error is thrown. That error stops the others. */
export async function allOrAbort(run: Run, tasks: Promise<unknown>[]): Promise<void> {
  await Promise.all(tasks.map((task) => task.catch((error: unknown) => run.abort(error))));
  run.signal.throwIfAborted();
}

/** Works through a list with a number of workers, under one line of progress. */
export async function forEachConcurrently<T>(
  run: Run,
  { label, workers }: { label?: string; workers: number },
  items: readonly T[],
  work: (item: T) => Promise<unknown>,
): Promise<void> {
  if (items.length === 0) return;
  const step = label ? run.progress.step(label, items.length) : undefined;
  const queue = items.values();
  const worker = async (): Promise<void> => {
    for (const item of queue) {
      run.signal.throwIfAborted();
      await work(item);
      step?.tick();
    }
  };
  await allOrAbort(run, Array.from({ length: workers }, worker)).finally(() => step?.done());
}
