import type { Options } from "../../core/config/options.ts";
import type { FileCache } from "../../state/file-cache.ts";
import type { State } from "../../state/index.ts";

/** Storing files and reading them back takes this much of a run. */
export interface FileContext {
  state: State;
  options: Options;
  signal: AbortSignal;
  cache: FileCache;
}
