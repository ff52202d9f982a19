import type { Layout } from "../core/config/schema.ts";
import { Tables } from "./sql.ts";

export interface Group {
  id?: string;
  name: string;
  /** It owns the collection that it may read. */
  isOwner?: true;
}

/** An entry is what is known and decided about one collection, whether or not it was ever extracted. */
export interface LedgerEntry {
  id: string;
  title: string;
  slug?: string;
  /** The source that last listed the collection. */
  source?: "user-token" | "collection-token" | "export";
  /** The listing came from an archive, which was written with a token of that kind. */
  fromArchive?: boolean;
  /** The name of the file or folder of the collection export that it was last read from. */
  exportName?: string;
  /** The paths that `--from` named when it was last listed. */
  from?: string[];
  /** The flags of a `migrate` or `extract` that has yet to bring all of it, for the advice to repeat. */
  askedWith?: string[];
  /** `cutover` has seen resolved comment threads on its cards. */
  hasResolvedThreads?: boolean;
  /** Guru's last list of collections did not have it. */
  unlisted?: boolean;
  /** Guru counts this many cards in it, and has shown the token `listedCards` of them. */
  cardCount?: number;
  listedCards?: number;

  /** Not everybody may read it in Guru, or Guru does not say who may. */
  restricted?: boolean;
  /** It was open to everybody when its pages were made, and no run has been allowed to write them since. */
  newlyRestricted?: boolean;
  /** These groups may read it. They are missing if Guru does not tell, for the reason in `readersRefusal`. */
  readers?: Group[];
  readersRefusal?: string;
  /** These groups may read one of its folders, each by that folder's id. */
  folderReaders?: Record<string, Group[]>;
  /** Guru did not show the grants of every folder. */
  hasUnreadGrants?: boolean;

  excluded?: boolean;
  /** The last run that could have written it has held it back, because it is restricted. */
  held?: boolean;
  /** It goes under this page, and not under the migration's parent. */
  parentId?: string;
  /** `parents` in the config has named this page for it, which may be the common parent. */
  namedParent?: string;
  /** It has this layout, and not the migration's. */
  layout?: Layout;
  /** Only `plan` has read it, so no other command takes it for extracted. */
  isOnlyPlanned?: boolean;
  /** It has not moved. It has a page only because cards of another collection have their new place in it. */
  isOnlyHost?: boolean;

  /** A run has begun to read it, or has read it and begun to write it, and has not come to its end. */
  unfinished?: "reading" | "writing";
  /** The last reading of all its cards that came to its end began at this time. */
  readAt?: string;
  /** The last `readAt` of which everything has arrived in Notion. */
  inStepAt?: string;
}

type Row = { id: string; record: string };

const SELECT = "SELECT collection_id AS id, record FROM ledger";

function parse({ id, record }: Row): LedgerEntry {
  return { title: id, ...JSON.parse(record), id };
}

/** Stores one entry for every collection that a source has listed. */
export class Ledger extends Tables {
  /** Returns the entries in the order in which they were first listed. */
  all(): LedgerEntry[] {
    return this.sql.all<Row>(`${SELECT} ORDER BY rowid`).map(parse);
  }

  get(id: string): LedgerEntry | undefined {
    const row = this.sql.get<Row>(`${SELECT} WHERE collection_id = ?`, id);
    return row && parse(row);
  }

  /** Changes an entry, or makes it. A field that is given as undefined is removed. */
  update(id: string, change: Partial<LedgerEntry>): void {
    const { id: _, ...record } = { ...this.get(id), ...change };
    this.sql.run(
      "INSERT INTO ledger VALUES (?, ?) ON CONFLICT DO UPDATE SET record = excluded.record WHERE record != excluded.record",
      id,
      record,
    );
  }

  /** Carries what was decided about an export's collection over to the id that Guru has for it. */
  rekey(from: string, to: string): void {
    this.update(to, { ...this.get(from) });
    this.sql.run("DELETE FROM ledger WHERE collection_id = ?", from);
  }
}
