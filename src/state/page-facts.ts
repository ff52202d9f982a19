import type { Block } from "../core/blocks/model.ts";
import type { ConflictVersions } from "../core/model/conflict.ts";
import { Tables } from "./sql.ts";

/** A noted block is one block of a page as the last merge left it, or was about to leave it. */
export interface NotedBlock {
  /** What the tool wrote, without its children. A block that a person added has none. */
  block?: Block;
  /** Notion does not name the ids of new blocks, so those have none until the page is read again. */
  id?: string;
  /** The fingerprint of the block as Notion stores it, where that differs from what was sent. */
  stored?: string;
  /** A person edited, added or deleted it. */
  theirs?: boolean;
  /** This write was planned, and is not known to have landed. */
  due?: "insert" | "update" | "remove";
  /** What a block held before the update that is due. */
  was?: Block;
  children?: NotedBlock[];
}

/** A page that was handed over is the people's own. Nothing but its links is changed from then on. */
export interface Handover {
  at: string;
  /** A digest of the card as it was then, to tell whether it has changed in Guru since. */
  cardDigest: string;
  /** The page's ties to Guru were cut, and these addresses were left in its texts, for their targets to come or go. */
  openLinks?: string[];
}

/** An opening is the leading blocks that a page was created with. The rest can follow without a reading of those. */
export interface Opening {
  count: number;
  digest: string;
}

/** What a card says about its review, in the terms of Notion's own verification. */
export interface WantedVerification {
  ownerId: string | undefined;
  status: "Verified" | "Needs Review" | "Not Tracked";
  start: string | undefined;
  end: string | undefined;
}

/** What is known of one page besides its record. Each piece of people's work has a key, which changes when the work does. */
export interface PageFact {
  /** A page that was never merged has none, and then its recorded body says what was written. */
  blocks: NotedBlock[];
  /** A card's page was created with this, and no block has been sent to it since. */
  opening: Opening;
  /** A run ended while it was being created, and no write of blocks has been unclear since. So none can stand twice. */
  hasClearBlocks: true;
  /** The signatures of the values that Notion stores in another form than they were sent, by property id. */
  storedValues: Record<string, string>;
  /** The card has changed since its page was last finished. Without this, only the conversion can have. */
  changedInGuru: true;
  /** A decision or a clean-up rule has changed what the page should say, since it was last finished. */
  changedByUser: true;
  /** `--move` has given the collection another parent, and its page has yet to go there. */
  isToMove: true;
  /** The last merge let this work stand. */
  merged: string[];
  /** A problem has told the user of this work, so a bare `--force` may give it up. */
  reported: string[];
  /** The user accepted this work with `--keep`. */
  kept: string[];
  conflicts: ConflictVersions[];
  handover: Handover;
  /** An earlier version wrote the page, and it has yet to be brought to the present edition. */
  hasOldForm: true;
  /** The page was last given this icon, or was found to have one of a person's in place of it. */
  icon: string;
  /** Notion's own owners and verification as this tool left them under that `home`, and what of the card is `done`. */
  verification: { home: string; owners?: string[]; mark?: string; done?: WantedVerification };
  /** `--prune` has left the page, since it holds people's work. */
  resistsPruning: true;
  /** It was in the trash already when it was to be pruned. So it does not come back with its card. For the start page: when it was to be written. */
  wasInTrash: true;
  /** The page was last read back as Markdown, and not block by block. */
  readAsMarkdown: true;
}

export class PageFacts extends Tables {
  get<Key extends keyof PageFact>(itemId: string, key: Key): PageFact[Key] | undefined {
    return this.sql.json("SELECT value FROM page_facts WHERE item_id = ? AND key = ?", itemId, key);
  }

  /** Does nothing for an item that has no page. */
  set<Key extends keyof PageFact>(itemId: string, key: Key, value: PageFact[Key] | undefined): void {
    const json = JSON.stringify(value ?? {});
    if (json === "{}" || json === "[]")
      this.sql.run("DELETE FROM page_facts WHERE item_id = ? AND key = ?", itemId, key);
    else
      this.sql.run(
        "INSERT OR REPLACE INTO page_facts SELECT item_id, ?, ? FROM pages WHERE item_id = ?",
        key,
        json,
        itemId,
      );
  }

  handedOver(): string[] {
    return this.sql.column("SELECT item_id FROM page_facts WHERE key = 'handover' ORDER BY rowid");
  }

  work(itemId: string, list: "merged" | "reported" | "kept"): Set<string> {
    return new Set(this.get(itemId, list));
  }

  addWork(itemId: string, list: "reported" | "kept", keys: readonly string[]): void {
    if (keys.length > 0) this.set(itemId, list, [...new Set([...this.work(itemId, list), ...keys])]);
  }
}
