import type { CleanupRule } from "../core/blocks/cleanup.ts";
import type { Filter, Layout, RowSettings } from "../core/config/schema.ts";
import type { ItemFinding, PlannedObstacle } from "../core/model/findings.ts";
import { Tables } from "./sql.ts";

export interface KnownAuthor {
  id: string;
  /** Writes with the token of this user are in the author's name. It is missing for a token that was never seen. */
  tokenUser?: string;
  /** The author is a connection, in whose name no person can edit. */
  isBot: boolean;
}

/** A census holds the last listing of Guru's cards against the number that Guru gives for the whole team. */
export interface Census {
  /** Guru counts this many cards that are not archived, or gives this reason for not counting them. */
  team: { cards: number } | { refusal: string };
  /** The token was shown this many of them. */
  listed: number;
  /** This many of those are in no collection that Guru lists. */
  strays: number;
}

/** The ids of the cards that a filter has passed over, though no decision leaves them out. */
export interface PassedOver {
  /** They have a page, and the config's filter keeps `sync` from it. */
  skipped: string[];
  /** They have none, and a `sync` without flags would bring them. */
  postponed: string[];
  /** They have none, and a run was told to leave them out, so no advice may bring them. */
  declined: string[];
}

export interface Remembered {
  parent: string;
  layout: Layout;
  /** Each rule has the ids of the collections that it names, since those may be renamed. */
  cleanup: { rule: CleanupRule; collectionIds?: string[] }[];
  /** The row settings, under the key that they were released with. */
  mapping: RowSettings;
  /**
   * Each collection has the filters here that it was migrated with. A new card has to pass one of them to follow in a
   * sync.
   */
  filters: Record<string, (Filter & { fromFlags?: Filter })[]>;
  /** What the filters did to each collection at its last reading. */
  passedOver: Record<string, PassedOver>;
  /** The config of the last run named these collections, so a `sync` reaches no other without a flag. */
  configCollections: string[];
  /** `--parent` and `--layout`, as long as no page stands there to remember them. */
  destinationFlags: string[];
  /** The last reading was from an export, an archive or a collection token. `cutover` made it, or another command. */
  partialReading: "cutover" | "run";
  /** The last `--prune` trashed nothing, since more pages than this would have gone. */
  pruneCap: number;
  /** How many runs in a row have failed to clear a finding, by its `findingKey`. */
  failures: Record<string, number>;
  /** What the last command ended with, for `status` to print at once. A command removes it before it changes anything. */
  assessment: { version: string; obstacles: PlannedObstacle[] };
  /** Notion names these users as the authors of this migration's pages. */
  authors: KnownAuthor[];
  /** These parents are wikis, each with the id of its data source. */
  wikis: Record<string, string>;
  /** This advice on speed has been given, and is not repeated. */
  advised: string[];
  /** The last whole run found these about itself. They are kept for the report. */
  notices: ItemFinding[];
  /** The collections whose extraction was begun and not finished. */
  extracting: string[];
  census: Census;
  /** The members of Guru's groups, by the group's id. A group is missing if Guru does not tell. */
  members: Record<string, string[]>;
  /** A run last wrote its report to this folder. The path is from the folder of the state file. */
  report: string;
  /** The state is a dry run's copy, and that run was asked for these collections alone. */
  rehearsed: string[];
  /** The state is a dry run's copy, and only these collections are really in Notion. */
  reallyMigrated: string[];
  /** These collections were handed over by a `cutover --finish` that has yet to cut all their ties. */
  finishing: string[];
  /** A `cutover --finish` for the whole of Guru was agreed to, so no link waits for its target any more. */
  guruIsClosed: true;
  /** The text of a private card was deleted, and may still stand in the free pages of the file. */
  needsCompacting: true;
  /** This rollback was agreed to and is not finished. */
  trashing: { collections: string[]; pages: string[]; databases: string[] };
}

export class Settings extends Tables {
  get<Key extends keyof Remembered>(key: Key): Remembered[Key] | undefined {
    return this.sql.json("SELECT value FROM settings WHERE key = ?", key);
  }

  set<Key extends keyof Remembered>(key: Key, value: Remembered[Key] | undefined): void {
    if (value === undefined) this.sql.run("DELETE FROM settings WHERE key = ?", key);
    else this.sql.put("settings", key, JSON.stringify(value));
  }
}
