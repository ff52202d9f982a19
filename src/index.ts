import type { Format } from "./core/blocks/model.ts";
import { checkConvertOptions, checkRunOptions, type MigrateOptions } from "./core/config/library-options.ts";
import { resolveOptions } from "./core/config/options.ts";
import { Stop as CataloguedStop } from "./core/errors.ts";
import type { Result } from "./core/model/result.ts";
import { type Converted, toNotionBlocks } from "./operations/convert.ts";

export type { MigrateOptions } from "./core/config/library-options.ts";
export type { ConfigInput as Config } from "./core/config/schema.ts";
export { Interrupted } from "./core/errors.ts";
export type { Decision } from "./core/model/decision.ts";
export type { Assessment, Notice, Obstacle } from "./core/model/notice.ts";
export type { Change, CollectionStatus, Result, Validation } from "./core/model/result.ts";
export type { Progress } from "./core/progress.ts";
export type { Converted } from "./operations/convert.ts";

/** The run could not start or go on. docs/kinds.md lists the kinds, and a later version may add to them. */
export interface Stop extends Error {
  readonly kind: string;
}

/** The class that the package throws. Inside, its kinds are those of the catalogue; a program may use any. */
export const Stop = CataloguedStop as new (kind: string, message: string, options?: ErrorOptions) => Stop;

async function run(name: "migrate" | "sync", options: MigrateOptions): Promise<Result> {
  const { progress, signal, ...flags } = checkRunOptions(options);
  // A program that only converts does not load SQLite.
  const [{ COMMANDS }, { runCommand }] = await Promise.all([
    import("./operations/pipeline.ts"),
    import("./operations/session.ts"),
  ]);
  const { result, error } = await runCommand(
    resolveOptions({ ...flags, command: name }),
    { progress, signal },
    COMMANDS[name],
  );
  if (error) throw error;
  return result;
}

/**
 * Does what `guru-to-notion migrate` does. Rejects with `Stop` where that ends with 2, and with `Interrupted` after the
 * signal.
 */
export function migrate(options: MigrateOptions = {}): Promise<Result> {
  return run("migrate", options);
}

/** Does what `guru-to-notion sync` does, and rejects as `migrate` would. */
export function sync(options: MigrateOptions = {}): Promise<Result> {
  return run("sync", options);
}

/** Converts HTML or Markdown to Notion blocks. Files and links to cards keep their addresses. */
export function convert(source: string, options: { format?: Format } = {}): Converted {
  return toNotionBlocks(source, checkConvertOptions(options));
}
