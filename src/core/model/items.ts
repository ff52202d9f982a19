import type { ItemKind } from "./guru-urls.ts";

/** A user or a group. An export may know a name alone, and an invited user has an e-mail address alone. */
export interface Person {
  name?: string;
  email?: string;
  group?: boolean;
}

/** What is known about a card, folder or collection besides its title and content. Dates are ISO 8601, in UTC. */
export interface Details {
  /** `<short id>/<Title>`, as in Guru's addresses. */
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
  /** The id of the template that it was made from, and that template's title. */
  template?: string;
  templateTitle?: string;
  /** File names by attachment id. */
  fileNames?: Record<string, string>;
  /** For a collection: how many cards Guru says it has. */
  cardCount?: number;
  /** For a collection: the groups that may read it, if Guru tells. */
  readers?: string[];
  /** File sizes by attachment id, where Guru tells them. */
  fileSizes?: Record<string, number>;
  /** The id is made up, because an export did not hold Guru's. */
  provisional?: boolean;
}

/** Why an item that the state knows is not brought to Notion. */
export type LeftOut = "private" | "archived" | "filter" | "deleted" | "unreadable" | "moved";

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
