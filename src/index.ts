import { type Flags, resolveOptions } from "./config/options.ts";
import type { Result } from "./outcome.ts";
import type { Progress } from "./progress.ts";

export type { ConfigInput as Config } from "./config/schema.ts";
export { Interrupted, Stop } from "./errors.ts";
export type { Change, CollectionStatus, Notice, Result, Validation } from "./outcome.ts";
export { type Converted, toNotionBlocks as convert } from "./pipeline/convert.ts";
export type { Progress } from "./progress.ts";

/** The command line's flags in camel case. Credentials come from `env`, the environment or `.env`. */
export interface MigrateOptions extends Flags {
  progress?: Progress;
  /** Ends the run early, with its state saved. */
  signal?: AbortSignal;
}

async function run(name: "migrate" | "sync", { progress, signal, ...flags }: MigrateOptions): Promise<Result> {
  // A program that only converts does not load SQLite.
  const [{ COMMANDS }, { runCommand }] = await Promise.all([
    import("./pipeline/commands.ts"),
    import("./pipeline/session.ts"),
  ]);
  const { result, error } = await runCommand(resolveOptions(flags), { progress, signal }, COMMANDS[name]);
  if (error) throw error;
  return result;
}

/** As `guru-to-notion migrate`. Rejects with `Stop` where that ends with 2, and with `Interrupted` after the signal. */
export function migrate(options: MigrateOptions = {}): Promise<Result> {
  return run("migrate", options);
}

/** As `guru-to-notion sync`. */
export function sync(options: MigrateOptions = {}): Promise<Result> {
  return run("sync", options);
}
