import type { Scope } from "../core/model/scope.ts";
import { outlineOf } from "../plan/outline.ts";
import type { State } from "../state/index.ts";
import { cycleBreakers, jobsFor } from "./jobs.ts";

/** A run starts with these requests: the token, the parent, and a look under the parent. */
const START = 3;
/** A database takes these requests: making it, reading its properties, its formula, its views, and a query to validate it. */
const DATABASE = 18;

/** Returns about how many requests a load makes for the pages and databases that do not exist yet, without running it. */
export function expectedWrites(state: State, scope: Scope): number {
  const outline = outlineOf(state, scope);
  const missing = outline.items.filter(({ id }) => !state.pages.liveId(id));
  const jobs = jobsFor(state, outline, missing, 0);
  const withLinks = missing.filter(({ entries }) => entries.some(({ link }) => link)).length;
  const views = missing.filter(({ rows }) => rows.length > 0).length;
  const sections = missing.filter(({ id }) => state.contents.links(id).some(({ anchor }) => anchor)).length;
  const chunks = jobs.reduce((sum, { id }) => sum + state.contents.chunks(id), 0);
  const databases = [...new Set(outline.databaseKeys.values())].filter((key) => !state.databases.get(key)).length;
  return START + chunks + cycleBreakers(jobs).size + 2 * withLinks + 4 * sections + views + DATABASE * databases;
}
