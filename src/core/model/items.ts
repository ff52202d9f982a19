import type { ItemKind } from "./guru-urls.ts";

/** Pages of this edition have columns, mentions, dates in their grey line and an interval in their row. */
export const EDITION = 2;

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
  /** A tag that has a category is spelt `Category:Tag`. */
  tags?: string[];
  created?: string;
  modified?: string;
  lastViewed?: string;
  /** Only a CSV tells this with the card. */
  views?: number;
  lastVerified?: string;
  nextVerification?: string;
  /** The card has to be verified again after this many days. */
  verificationInterval?: number;
  /** It is due on a fixed date, or never, though Guru may name an interval. */
  hasNoInterval?: true;
  emoji?: string;
  private?: boolean;
  archived?: boolean;
  /** Anybody who has its address may read the card, with no login. */
  public?: boolean;
  template?: string;
  templateTitle?: string;
  /** The item is itself a template, with this description and this title for the cards that are made from it. */
  asTemplate?: { description?: string; cardTitle?: string };
  fileNames?: Record<string, string>;
  cardCount?: number;
  /** These groups may read a collection. Guru does not tell every token. */
  readers?: string[];
  /** The sizes of its files by attachment id, where Guru tells them. */
  fileSizes?: Record<string, number>;
  /** Another tool fills this collection, or Guru itself has made it. */
  origin?: "synced" | "guru";
  /** The folder is not Guru's. It was made for a new place that the user has named. */
  made?: true;
  /** The id is made up, because an export did not hold Guru's. */
  provisional?: boolean;
  /** The edition that the item was read for, under its stored name. Without it, the page stays in the first one. */
  form?: typeof EDITION;
}

/**
 * This says why an item that the state knows is not brought to Notion. An `unlisted` one is known only from a page
 * that was adopted, until Guru is asked about it. A `handed-over` one had no page when its collection was handed over.
 */
export type LeftOut =
  "private" | "archived" | "filter" | "deleted" | "unreadable" | "moved" | "unlisted" | "handed-over" | Dropped;

/** The user has decided that an item is to have no page. Links to a `merged` one lead to the item that stays. */
export type Dropped = "dropped" | "merged";

export function isDropped(why: Reason | null | undefined): why is Dropped {
  return why === "dropped" || why === "merged";
}

/** Tells whether Guru still has an item where the state says, and shows it, whatever the user makes of it. */
export function isInItsCollection({ leftOut }: Pick<ItemSummary, "leftOut">): boolean {
  return leftOut === null || leftOut === "filter" || isDropped(leftOut);
}

/** Why an item is to have no page. The plan adds to what the source tells. */
export type Reason = LeftOut | "deleted-in-notion";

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

/** Tells whether Guru knows a card by this id. It knows neither a made-up id, nor that of a template, as a card's. */
export function isCardInGuru({ details }: Item): boolean {
  return !details.provisional && !details.asTemplate;
}

/** The id of the page "Moved from Guru", which counts as a folder that was made in the move. */
export const START_PAGE = "made-start";

/** A collection's templates stand in a folder that Guru does not have. */
export function templatesFolderOf(collectionId: string): string {
  return `templates-${collectionId}`;
}

/** Tells whether Guru knows a folder by this id. */
export function isFolderInGuru({ id, kind, collectionId, details }: Item): boolean {
  return kind === "folder" && !details.made && id !== templatesFolderOf(collectionId);
}

/** Returns an item's title, and the form that it has in the item's address. */
export function titlesOf({ title, details }: Item): string[] {
  return [title, ...(details.slug?.split("/").slice(1) ?? [])];
}

export function nameOf(person: Person): string {
  return person.name ?? person.email ?? "Unknown";
}

export function withoutCategory(tag: string): string {
  return tag.replace(/^[^:]*:/, "");
}

/** Returns the tags of a source that does not know their categories, each with the one that it was known to have. */
export function withKnownCategories(tags: string[] | undefined, known: readonly string[] = []): string[] | undefined {
  const unused = known.filter((each) => !tags?.includes(each));
  return tags?.map((tag) => {
    const at = unused.findIndex((each) => withoutCategory(each) === tag);
    return (at >= 0 && unused.splice(at, 1)[0]) || tag;
  });
}

/** Returns what stays the same of a card's tags, whether or not their categories are known. */
export function tagNames({ tags }: Details): string[] | undefined {
  return tags?.map((tag) => tag.slice(tag.lastIndexOf(":") + 1));
}

export function describePerson(person: Person): string {
  const detail = person.group ? "group" : person.name && person.email;
  return detail ? `${nameOf(person)} (${detail})` : nameOf(person);
}
