import type { ItemKind } from "./guru-urls.ts";

/** A person is a user or a group. An export may know a name alone, and an invited user has an e-mail address alone. */
export interface Person {
  name?: string;
  email?: string;
  group?: boolean;
}

/**
 * The details are what is known about a card, folder or collection besides its title and content. Dates are ISO 8601,
 * in UTC.
 */
export interface Details {
  /** The slug is `<short id>/<Title>`, as in Guru's addresses. */
  slug?: string;
  owner?: Person;
  verifiers?: Person[];
  verification?: string;
  tags?: string[];
  created?: string;
  modified?: string;
  lastVerified?: string;
  nextVerification?: string;
  private?: boolean;
  archived?: boolean;
  /** Anybody who has its address may read the card, with no login. */
  public?: boolean;
  /** This is the id of the template that the card was made from. */
  template?: string;
  templateTitle?: string;
  /** These are the names of its files, by attachment id. */
  fileNames?: Record<string, string>;
  /** Guru says that a collection has this many cards. */
  cardCount?: number;
  /** These groups may read a collection. Guru does not tell every token. */
  readers?: string[];
  /** These are the sizes of its files by attachment id, where Guru tells them. */
  fileSizes?: Record<string, number>;
  /** The id is made up, because an export did not hold Guru's. */
  provisional?: boolean;
}

/**
 * This says why an item that the state knows is not brought to Notion. An `unlisted` one is known only from a page
 * that was adopted, until Guru is asked about it. A `handed-over` one had no page when its collection was handed over.
 */
export type LeftOut =
  "private" | "archived" | "filter" | "deleted" | "unreadable" | "moved" | "unlisted" | "handed-over";

export interface ItemSummary {
  id: string;
  kind: ItemKind;
  collectionId: string;
  title: string;
  leftOut: LeftOut | null;
}

export interface Item extends ItemSummary {
  details: Details;
}

export function nameOf(person: Person): string {
  return person.name ?? person.email ?? "Unknown";
}
