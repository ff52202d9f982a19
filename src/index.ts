import { type Flags, resolveOptions } from "./core/config/options.ts";
import { Stop as CataloguedStop } from "./core/errors.ts";
import type { Result } from "./core/model/result.ts";
import type { Progress } from "./core/progress.ts";

export type { ConfigInput as Config } from "./core/config/schema.ts";
export { Interrupted } from "./core/errors.ts";
export type { Change, CollectionStatus, Notice, Result, Validation } from "./core/model/result.ts";
export type { Progress } from "./core/progress.ts";
export { type Converted, toNotionBlocks as convert } from "./operations/convert.ts";

/** The run could not start or go on. docs/kinds.md lists the kinds, and a later version may add to them. */
export interface Stop extends Error {
  readonly kind: string;
}

/** This is the class that the package throws. Inside, its kinds are those of the catalogue; a program may use any. */
export const Stop = CataloguedStop as new (kind: string, message: string, options?: ErrorOptions) => Stop;

/** The command line's flags in camel case. Credentials come from `env`, the environment or `.env`. */
export interface MigrateOptions extends Flags {
  progress?: Progress;
  /** Ends the run early, with its state saved. */
  signal?: AbortSignal;
}

async function run(name: "migrate" | "sync", { progress, signal, ...flags }: MigrateOptions): Promise<Result> {
  // A program that only converts does not load SQLite.
  const [{ COMMANDS }, { runCommand }] = await Promise.all([
    import("./operations/pipeline.ts"),
    import("./operations/session.ts"),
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
