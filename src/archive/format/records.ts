// These are the JSON files under `data/` in an archive. docs/development/archive-format.md describes them, and they are released:
// a later version may add fields, and has to read what an earlier one wrote.

import { z } from "zod";
import { digest } from "../../core/digest.ts";
import { isUuid } from "../../core/model/guru-urls.ts";

/** An object as Guru sent it. `api/schemas.ts` says what is read of it. */
export const guruJson = z.record(z.string(), z.unknown());
const replies = z.array(guruJson);

export type GuruJson = z.output<typeof guruJson>;

/** Each of these has a folder under `data/`, with one file for each id. Comments and versions go by their card's id. */
export type Sort = "cards" | "comments" | "versions" | "templates" | "drafts" | "announcements" | "pages";

export const recordShape = z.object({
  id: z.string(),
  collectionId: z.string().optional(),
  /** This changes when the thing does, as far as a listing tells. It is missing while a part is still to be fetched. */
  stamp: z.string().optional(),
  /** A run at this time found that Guru has it no more. */
  goneAt: z.string().optional(),
  /** Guru has refused to show this card since a run at this time. It may have been made private. */
  refusedAt: z.string().optional(),
  /** A card or template that the last run for its collection did not renew is as Guru had it at this time. */
  readAt: z.string().optional(),
  reply: guruJson.optional(),
  /** The threads of a card, or its versions. */
  replies: replies.optional(),
  /** The collaborators of a card, the grants on a Page, or the people who were sent an announcement. */
  readers: replies.optional(),
  /** A Page stands under this one, and at this place in the order of all Pages. */
  parentId: z.string().optional(),
  position: z.number().optional(),
});

export type ArchiveRecord = z.output<typeof recordShape>;

export const collectionRecordShape = z.object({
  id: z.string(),
  readAt: z.string(),
  /** Where the last run could not renew the grants or the folders, they are as Guru had them at these times. */
  readersReadAt: z.string().optional(),
  foldersReadAt: z.string().optional(),
  reply: guruJson,
  restricted: z.boolean(),
  /** The grants are missing if Guru has never told them, for the reason in `readersRefusal`. */
  readers: replies.optional(),
  readersRefusal: z.string().optional(),
  home: guruJson.optional(),
  folders: replies,
  /** The ids in the collection and in each of its folders, in display order. */
  entries: z.record(z.string(), z.array(z.string())),
  /** A folder is missing here if Guru has never told its grants. */
  folderReaders: z.record(z.string(), replies),
  /** The cards that have a record, in the order in which Guru listed them. */
  cardIds: z.array(z.string()),
  /** Of the private cards that were left out, nothing else is kept. */
  privateCards: z.array(z.object({ id: z.string(), shortId: z.string().optional() })),
});

export type CollectionRecord = z.output<typeof collectionRecordShape>;

/** This is something that the archive should have and has not, or has only as an earlier run found it. */
const missingShape = z.object({
  part: z.string(),
  /** These words name it, as in `the history of the card "Refunds"`. */
  what: z.string(),
  reason: z.string(),
  /** Guru has refused it. Without this, Guru has failed or has answered oddly. */
  isDenied: z.boolean().optional(),
  isProblem: z.boolean().optional(),
  /** It would be a problem, were its card still there for a later run to ask for. */
  isFinal: z.boolean().optional(),
  /** It is a file that the archive has as Guru does, which is damaged. */
  isDamaged: z.boolean().optional(),
  cardId: z.string().optional(),
  /** It is a file of the template, draft, announcement or Page with this id, or the collection that Guru lists no more. */
  otherId: z.string().optional(),
  collectionId: z.string().optional(),
});

export type Missing = z.output<typeof missingShape>;

export function describeMissing({ what, reason }: Missing): string {
  return `The archive lacks ${what} (${reason}).`;
}

export const accountRecordShape = z.object({
  readAt: z.string(),
  whoami: guruJson,
  limited: z.boolean(),
  /** All the collections that Guru has listed, also those that the archive was not asked to keep. */
  collections: replies,
  census: z
    .object({
      team: z.union([z.object({ cards: z.number() }), z.object({ refusal: z.string() })]),
      listed: z.number(),
      strays: z.number(),
    })
    .optional(),
  listedCards: z.record(z.string(), z.number()),
  tagCategories: replies.optional(),
  groups: replies.optional(),
  members: replies.optional(),
  groupMembers: z.record(z.string(), replies),
  /** The counts of views, copies and the like, by the card's id. */
  views: z.record(z.string(), z.record(z.string(), z.number())),
  /** Once these were asked for, every later run keeps them in step. */
  hasVersions: z.boolean(),
  hasDrafts: z.boolean(),
  /** Pages belong to no collection, so only a run without --collection reads them. */
  hasPages: z.boolean(),
  /** The last run left out this many templates, drafts and announcements, since they or their cards are private. */
  otherPrivate: z.number(),
  missing: z.array(missingShape),
});

export type AccountRecord = z.output<typeof accountRecordShape>;

const archivedFileShape = z.object({
  path: z.string(),
  hash: z.string(),
  size: z.number(),
  sniffed: z.string().optional(),
  name: z.string().optional(),
  contentType: z.string().optional(),
  /** Guru has it without the end that its format has. */
  isDamaged: z.boolean().optional(),
});

export type ArchivedFile = z.output<typeof archivedFileShape>;

/** The files are listed by their address in Guru. */
export const archivedFilesShape = z.record(z.string(), archivedFileShape);

export const ACCOUNT_PATH = "data/account.json";
export const FILES_PATH = "data/files.json";

/** Only a UUID in small letters is sure to be a safe name, so any other id is replaced by its digest. */
export function recordPath(sort: Sort | "collections", id: string): string {
  return `data/${sort}/${isUuid(id) && id === id.toLowerCase() ? id : digest(id)}.json`;
}

/** Returns the entries as an object with sorted keys, so that its file stays the same as long as they do. */
export function sortedObject<T>(entries: ReadonlyMap<string, T>): Record<string, T> {
  return Object.fromEntries([...entries].sort(([a], [b]) => (a < b ? -1 : 1)));
}
