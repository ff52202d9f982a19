// The catalogue of every `kind` that a warning, a problem or an error can have. docs/kinds.md lists the same.
// Scripts and state files hold these names, so a name that is released never changes.

/** A warning leaves the exit code at 0, a problem makes it 1, and a stop ends the run early. */
type Role = "warning" | "problem" | "stop";

/** A trait is something that the code decides by a kind. */
export type Trait =
  /** A first run that stops for this could not start, so its empty state file is deleted. */
  | "leavesNoState"
  /** A run that stops for this was called wrongly, and has not failed to bring anything over. */
  | "calledWrongly"
  /**
   * This warning says that something of Guru may not be in Notion. No verdict is green over it, and it stops a cutover.
   */
  | "leavesGap"
  /** This warning is about a link that stays in Guru, so it ends when the page is cut from Guru. */
  | "aboutGuruLink"
  /** The terminal only counts these warnings: nothing is lost, and nothing has to be decided. */
  | "cosmetic"
  /** Another run may clear this by itself, so the advice is to try again, a few times. */
  | "retried"
  /** Validation has found a page to differ from its card. */
  | "difference"
  /** The card has left, and its page is still in Notion. The user has to decide about that. */
  | "leftBehind"
  /** This stop may be over by the next round of `sync --watch`. Any other needs the user. */
  | "mayPass"
  /** A card with this problem has no page in its place, so the verdict does not count it as found. */
  | "pageAbsent"
  /** The converter gave up on a card with this problem, so the report does not try to show it. */
  | "notConverted"
  /** In the write test, this warning means that Notion is not as the tool assumes, or that a capability is missing. */
  | "surprisesWriteTest";

interface Entry {
  as: readonly Role[];
  meaning: string;
  traits?: readonly Trait[];
}

export const KINDS = {
  // Starting and going on
  usage: { as: ["stop"], meaning: "A flag, option or setting is wrong.", traits: ["leavesNoState", "calledWrongly"] },
  config: {
    as: ["stop"],
    meaning: "The config, or another file of settings, is invalid or cannot be read or written.",
  },
  encoding: { as: ["problem", "stop"], meaning: "A file is in an encoding that cannot be read." },
  "unknown-collection": {
    as: ["stop"],
    meaning: "No collection has the name or id that was given.",
    traits: ["leavesNoState", "calledWrongly"],
  },
  "not-confirmed": { as: ["stop"], meaning: "A rollback, or `cutover --finish`, was not agreed to." },
  outage: {
    as: ["stop"],
    meaning: "Guru or Notion kept failing for longer than `patienceSeconds`.",
    traits: ["mayPass"],
  },
  certificate: { as: ["stop"], meaning: "The certificate of Guru, Notion or S3 is not trusted." },
  proxy: { as: ["stop"], meaning: "The proxy is no HTTP proxy, or refuses to connect to Guru, Notion or S3." },
  interrupted: { as: ["stop"], meaning: "The run was interrupted, and its state is saved." },
  report: { as: ["warning", "stop"], meaning: "The report could not be written." },
  "internal-error": { as: ["problem", "stop"], meaning: "The tool itself has a fault.", traits: ["notConverted"] },

  // The state file
  "no-state": { as: ["stop"], meaning: "The command needs a migration, and the state has none." },
  "nothing-migrated": {
    as: ["problem", "stop"],
    meaning: "None of the collections is in Notion yet.",
    traits: ["calledWrongly"],
  },
  "extract-unfinished": {
    as: ["stop"],
    meaning: "The last `extract` did not finish, so `load` would see half a collection.",
  },
  "other-parent": {
    as: ["stop"],
    meaning: "The migration, or one of its collections, stands under another parent.",
    traits: ["leavesNoState", "calledWrongly"],
  },
  "other-layout": { as: ["stop"], meaning: "The migration was begun in the other layout.", traits: ["calledWrongly"] },
  "earlier-migration": { as: ["stop"], meaning: "Notion has pages of a migration that the state does not know." },
  "disk-full": { as: ["stop"], meaning: "The disk that holds the state is full." },
  "state-locked": { as: ["stop"], meaning: "Another process is using the state, or the archive." },
  "state-unwritable": { as: ["stop"], meaning: "The state, or a file beside it, cannot be written." },
  "state-damaged": { as: ["stop"], meaning: "The state file is damaged, or is no database." },
  "state-foreign": { as: ["stop"], meaning: "The state file is another program's database." },
  "state-too-new": { as: ["stop"], meaning: "A later version wrote the state file." },
  "sqlite-binding": { as: ["stop"], meaning: "SQLite was built for another version of Node, and has to be rebuilt." },

  // Reading Guru or an export
  "guru-token": { as: ["stop"], meaning: "Guru's credentials are missing or not accepted.", traits: ["leavesNoState"] },
  "guru-access": { as: ["stop"], meaning: "Guru refused a listing.", traits: ["mayPass"] },
  guru: {
    as: ["problem", "stop"],
    meaning: "Guru refused a request, answered in an unexpected form, or shows the token no collection.",
    traits: ["mayPass"],
  },
  "restricted-collection": {
    as: ["warning"],
    meaning:
      "Not everybody may read the collection in Guru, or Guru does not say who may. It is held back, or moves without its permissions.",
  },
  "collection-unlisted": {
    as: ["warning"],
    meaning: "Guru no longer lists a collection that was migrated.",
    traits: ["leavesGap"],
  },
  "folders-unlisted": {
    as: ["warning"],
    meaning: "The token may not list folders, so their order and nesting are unknown.",
  },
  "folder-unreadable": {
    as: ["problem"],
    meaning: "Guru does not list what is in a folder, so its order may be wrong.",
  },
  "archive-unlisted": {
    as: ["warning", "problem"],
    meaning: "Guru does not list archived cards. That is a problem if they were asked for.",
  },
  "comments-unlisted": {
    as: ["warning"],
    meaning: "Guru does not show the token the comments.",
    traits: ["leavesGap"],
  },
  "comments-unreadable": {
    as: ["problem"],
    meaning: "Guru failed to hand over comments or replies, so they are missing or behind.",
  },
  "templates-unlisted": {
    as: ["warning", "problem"],
    meaning:
      "Templates cannot be read, or have no place. That is a problem if Guru fails to hand over those that were asked for.",
  },
  "cards-hidden": { as: ["warning"], meaning: "Guru counts more cards in the collection than it shows the token." },
  "cards-unseen": {
    as: ["warning"],
    meaning: "Guru counts cards that the token cannot list, or lists cards and not their collection.",
    traits: ["leavesGap"],
  },
  "cards-uncounted": {
    as: ["warning"],
    meaning: "Guru has not told how many cards the team has, so nobody knows whether the token sees them all.",
    traits: ["leavesGap"],
  },
  "card-unreadable": {
    as: ["warning", "problem"],
    meaning: "Guru does not hand over a card. That is a problem if Guru lists the card, or fails.",
    traits: ["leavesGap"],
  },
  "filter-unmatched": {
    as: ["warning"],
    meaning: "A part of the filter matches no card, or cannot be applied to some.",
  },
  "parent-unmatched": {
    as: ["warning"],
    meaning: "`parents` names a collection that this export or collection token does not have.",
  },
  export: {
    as: ["problem", "stop"],
    meaning: "An export, or a file in it, cannot be read.",
    traits: ["leavesNoState"],
  },
  "export-file": {
    as: ["warning", "problem"],
    meaning: "A file of an export is missing, damaged or skipped. That is a problem if content is lost.",
  },
  "export-title": { as: ["warning"], meaning: "Two exports have the same title." },
  "csv-row": {
    as: ["warning", "problem"],
    meaning: "A CSV row repeats an id. It is a problem if the row is misshapen or cut off.",
  },
  "ambiguous-date": { as: ["warning"], meaning: "A date in a CSV could have the day or the month first." },
  "unreadable-date": { as: ["warning"], meaning: "A date in a CSV cannot be read." },

  // The archive
  archive: {
    as: ["warning", "problem", "stop"],
    meaning: "An archive cannot be written or read, is damaged or unfinished, or is older than the migration.",
    traits: ["leavesNoState"],
  },
  "archive-missing": {
    as: ["warning"],
    meaning: "The archive lacks something that the token may not read, or that Guru gave an unexpected answer for.",
  },
  "archive-private": {
    as: ["warning"],
    meaning: "The archive holds private cards, or lacks those that were asked for.",
  },
  "not-archived": {
    as: ["warning"],
    meaning: "`cutover` found something that Guru holds, and that is in neither Notion nor an archive.",
  },

  // Converting a card
  "text-lost": {
    as: ["problem"],
    meaning: "Some words could not be put in their place, and stand in a note at the end of the page.",
  },
  "card-too-large": { as: ["problem"], meaning: "The card is too large to convert.", traits: ["notConverted"] },
  "card-too-deep": {
    as: ["problem"],
    meaning: "The card's elements nest too deeply to convert.",
    traits: ["notConverted"],
  },
  "unknown-element": { as: ["warning"], meaning: "Only the text of an unknown element is kept." },
  alignment: { as: ["warning"], meaning: "Centred, right-aligned or justified content is aligned left." },
  superscript: {
    as: ["warning"],
    meaning: "Raised or lowered text that Unicode has no characters for stands on the line.",
  },
  "formula-as-code": { as: ["warning"], meaning: "A formula that Notion cannot typeset is shown as its source." },
  "hidden-text": {
    as: ["warning"],
    meaning: "Text or a picture that the card hides from its readers is left out. The message quotes it.",
  },
  "two-colours": { as: ["warning"], meaning: "Text that is both coloured and highlighted keeps the highlight." },
  "heading-level": { as: ["warning"], meaning: "A heading of level 5 or 6 became one of level 4." },
  "list-style": { as: ["warning"], meaning: "A list in letters or Roman numerals is counted in Notion's way." },
  "list-numbers": { as: ["warning"], meaning: "A list that does not start at 1 has its numbers in brackets." },
  "code-language": { as: ["warning"], meaning: "Notion cannot highlight a code block's language." },
  "merged-cells": { as: ["warning"], meaning: "A merged table cell was split." },
  "cell-blocks": { as: ["warning"], meaning: "A list, heading or other block in a table cell became lines of text." },
  "cell-media": { as: ["warning"], meaning: "A picture or file in a table cell follows the table." },
  "layout-kept": {
    as: ["warning"],
    meaning: "People have worked on a table or its pictures, so it has not become columns or a box.",
  },
  "columns-refused": {
    as: ["warning"],
    meaning: "Notion refused columns, so their content stands in a table, or one below the other.",
    traits: ["surprisesWriteTest"],
  },
  "inline-icon": {
    as: ["warning"],
    meaning: "An icon has a numbered mark in its line, and stands in a toggle at the end of the page.",
  },
  "cropped-image": {
    as: ["warning"],
    meaning: "`convert` gives the address of a whole picture that is cropped in Guru.",
  },
  "crop-failed": {
    as: ["problem"],
    meaning: "A picture that is cropped in Guru could not be cropped, so a note stands in its place.",
  },
  "file-at-end": { as: ["warning"], meaning: "A background, poster or the like stands at the end of the page." },
  "long-block": { as: ["warning"], meaning: "A block that is too long for Notion goes on in the next." },
  "long-row": { as: ["warning"], meaning: "A table row that is too large for Notion goes on in the next." },
  "broken-media": { as: ["warning"], meaning: "A picture or video has no address that leads anywhere." },

  // Links
  "broken-link": { as: ["warning"], meaning: "A link has no address, or one that Notion cannot link to." },
  "dead-link": {
    as: ["warning"],
    meaning: "A link's target is deleted or was not in the source, so it keeps its Guru address.",
    traits: ["aboutGuruLink"],
  },
  "link-not-moved": {
    as: ["warning"],
    meaning: "A link's target has no page in Notion, so it keeps its Guru address.",
    traits: ["aboutGuruLink"],
  },
  "guru-link": {
    as: ["warning"],
    meaning: "A link leads into Guru, to something that is no card, folder or collection.",
    traits: ["aboutGuruLink"],
  },
  "not-rewritten": { as: ["problem"], meaning: "`rewrite-links` cannot read or write a file, or it is no text file." },
  "dead-section-link": {
    as: ["warning"],
    meaning: "The section that a link names is not in its card, so it leads to the top of the page.",
    traits: ["surprisesWriteTest"],
  },

  // Files
  "file-missing": { as: ["problem"], meaning: "A file could not be fetched." },
  "file-not-stored": { as: ["problem"], meaning: "A file could not be put into Notion or S3." },
  file: { as: ["problem"], meaning: "A file could not be fetched, or is not ready for its page." },
  "bad-address": { as: ["problem"], meaning: "An address is no web address, or its redirects lead nowhere." },
  "private-address": { as: ["problem"], meaning: "An address leads into a private network, and is never fetched." },
  "file-zipped": { as: ["warning"], meaning: "Notion does not take the file as it is, so it is in a ZIP." },
  "picture-not-copied": {
    as: ["warning"],
    meaning: "A picture on another host became a bookmark, or could not be copied.",
  },
  "file-not-uploaded": { as: ["warning"], meaning: "`convert` uploads no files." },
  s3: { as: ["problem", "stop"], meaning: "The S3 bucket cannot be used, or did not take a file." },
  "staging-failed": {
    as: ["warning"],
    meaning: "Files could not pass through the bucket, and were uploaded directly.",
  },
  "staged-files-left": {
    as: ["problem"],
    meaning: "Files that passed through the bucket have not been deleted there, and may be public.",
  },

  // Writing to Notion
  "notion-token": { as: ["stop"], meaning: "Notion's token is missing or not accepted.", traits: ["leavesNoState"] },
  "notion-parent": {
    as: ["stop"],
    meaning: "The parent page is not named, not shared, in the trash, or no page.",
    traits: ["leavesNoState"],
  },
  "notion-capability": { as: ["stop"], meaning: "The Notion connection lacks a capability." },
  "notion-blocked": { as: ["stop"], meaning: "Notion blocks this connection or network." },
  "block-quota": { as: ["stop"], meaning: "A Free workspace has used up its blocks." },
  "notion-error": {
    as: ["problem"],
    meaning: "A page could not be read or written, again and again, while others could.",
  },
  "writes-not-silent": {
    as: ["warning"],
    meaning: "Notion does not let writes be silent, so people may be notified of them.",
    traits: ["surprisesWriteTest"],
  },
  "no-parent": { as: ["problem"], meaning: "The page of the folder above could not be made or read." },
  refused: { as: ["problem"], meaning: "Notion refused a request, and no plainer form of it helped." },
  "block-refused": { as: ["problem"], meaning: "Notion refused a block, and a note stands in its place." },
  "block-simplified": {
    as: ["warning"],
    meaning: "Notion refused a block, and took it in a plainer form.",
    traits: ["surprisesWriteTest"],
  },
  "title-refused": { as: ["problem"], meaning: "Notion refused the title." },
  conflict: { as: ["problem"], meaning: "Somebody's work in Notion stands in the way of a change." },
  "edit-merged": {
    as: ["warning"],
    meaning: "The page was brought up to date, and keeps edits that people made in Notion.",
  },
  "link-not-mended": {
    as: ["warning"],
    meaning: "Notion refused a block that a person edited, with its links mended.",
  },
  "link-kept": {
    as: ["warning"],
    meaning: "An outdated link on a folder's page stays, since somebody commented on it.",
  },
  "comments-unseen": {
    as: ["warning"],
    meaning: "Something went to the trash, and the token may not look for people's comments on it.",
  },
  trashed: {
    as: ["warning", "problem"],
    meaning:
      "The page, or one above it, is in Notion's trash or no longer shared. After a hand-over that is a warning.",
    traits: ["pageAbsent"],
  },
  "page-without-card": {
    as: ["warning"],
    meaning: "A page of an earlier migration has no card or folder in the source any more.",
  },

  // Databases
  database: { as: ["stop"], meaning: "A database cannot be made or used." },
  "property-retyped": {
    as: ["problem"],
    meaning: "Somebody changed the type of a property, so its values are not written.",
  },
  "value-refused": { as: ["problem"], meaning: "Notion refused the value of a property." },
  "field-unparsed": {
    as: ["warning"],
    meaning: "A record's field cannot be read as its type, or names somebody or something unknown.",
  },
  "record-unmatched": {
    as: ["warning"],
    meaning: "A rule under `records` matches no card, or none of its cards has a label.",
  },
  "too-many-values": { as: ["warning"], meaning: "A property holds only as many of its values as Notion allows." },
  "long-value": { as: ["warning"], meaning: "A property holds only the start of its text." },
  "users-unlisted": {
    as: ["warning"],
    meaning: "The token cannot list Notion's users, so owners and verifiers are text.",
  },
  "person-not-in-notion": { as: ["warning"], meaning: "A person is not a user in Notion." },
  "view-missing": { as: ["warning"], meaning: "A view could not be made, or is gone.", traits: ["surprisesWriteTest"] },
  "addition-refused": {
    as: ["warning"],
    meaning: "Notion refused an icon, the review formula, or the order and columns of a view. No content is affected.",
    traits: ["surprisesWriteTest"],
  },

  // Comments
  "comments-not-allowed": {
    as: ["warning"],
    meaning: "The Notion connection may not insert comments.",
    traits: ["surprisesWriteTest"],
  },
  "comment-refused": { as: ["problem"], meaning: "Notion refused a comment, and a note stands in its place." },
  "comment-unclear": {
    as: ["problem"],
    meaning: "A comment may or may not have been saved, and the token cannot read comments to tell.",
  },
  "comment-outdated": {
    as: ["warning"],
    meaning: "A comment has changed, and Notion refused the change.",
    traits: ["leavesGap"],
  },
  "comment-doubled": { as: ["warning"], meaning: "A comment was saved twice, and the copy could not be deleted." },
  "comment-differs": { as: ["warning"], meaning: "Notion does not show a comment as it was sent." },
  "comments-missing": {
    as: ["warning"],
    meaning: "Comments of the card were read from Guru, and never posted or brought up to date.",
    traits: ["leavesGap"],
  },

  // Sync and rollback
  "too-many-to-prune": {
    as: ["problem"],
    meaning: "`--prune` would trash more pages than `maxPrune` allows, and so has trashed none.",
  },
  "gone-archived": { as: ["warning"], meaning: "The card was archived in Guru, and its page is still in Notion." },
  "gone-deleted": {
    as: ["warning"],
    meaning: "The card or folder was deleted in Guru, and its page is still in Notion.",
  },
  "gone-private": { as: ["warning"], meaning: "The card was made private in Guru, and its page is still in Notion." },
  "gone-unreadable": {
    as: ["warning"],
    meaning: "The token may no longer read the card, and its page is still in Notion.",
  },
  "moved-away": {
    as: ["warning"],
    meaning: "The card or folder moved to another collection, and its page has yet to follow.",
  },
  "edited-page": { as: ["warning"], meaning: "A rollback trashes a page with somebody's edit, comment or value." },
  "added-page": { as: ["warning"], meaning: "A rollback trashes a page or database that somebody added." },
  "page-unread": {
    as: ["warning"],
    meaning: "A rollback trashes a page that Notion does not show, and that may hold people's work.",
  },
  "database-kept": { as: ["warning"], meaning: "A rollback leaves a database, since it may hold people's rows." },
  "changed-after-handover": {
    as: ["warning"],
    meaning: "The card has changed in Guru, or is new, since Notion became the source of its collection.",
  },

  // Validation
  "newly-restricted": {
    as: ["warning"],
    meaning: "The collection has become restricted in Guru since it moved, so its new and changed cards are held back.",
    traits: ["leavesGap"],
  },
  "guru-unread": {
    as: ["problem"],
    meaning: "`cutover --finish` went on without Guru, and so cannot answer for more than what was agreed to.",
  },
  "finish-unfinished": {
    as: ["problem"],
    meaning: "A `cutover --finish` was agreed to, and has yet to cut all its ties.",
  },
  "not-migrated": {
    as: ["warning"],
    meaning: "The source has the collection, and it is neither in Notion nor excluded.",
    traits: ["leavesGap"],
  },
  "run-unfinished": {
    as: ["warning", "problem"],
    meaning: "The last run that read the collection failed, or is still going. For `validate` that is a problem.",
    traits: ["leavesGap"],
  },
  behind: { as: ["problem"], meaning: "The card or folder has changed in Guru, and its page has not followed." },
  "page-missing": { as: ["problem"], meaning: "The card or folder has no page.", traits: ["pageAbsent"] },
  "page-moved": {
    as: ["warning", "problem"],
    meaning: "The page is not where it belongs. For a collection's page that is a warning.",
    traits: ["pageAbsent"],
  },
  "page-doubled": { as: ["problem"], meaning: "The card or folder has a second page or row." },
  "order-differs": { as: ["warning"], meaning: "A folder's pages are in another order than in Guru." },
  "link-missing": {
    as: ["problem"],
    meaning: "A folder's page lacks the link to a card whose page is in another folder.",
  },
  "title-differs": { as: ["problem"], meaning: "The page has another title." },
  "property-differs": { as: ["problem"], meaning: "A property has another value." },
  "text-differs": { as: ["problem"], meaning: "A block has another text." },
  "formatting-differs": { as: ["problem"], meaning: "A block has another formatting." },
  "link-differs": { as: ["problem"], meaning: "A link leads somewhere else." },
  "block-missing": { as: ["problem"], meaning: "The page lacks a block." },
  "block-added": { as: ["problem"], meaning: "The page has a block that is not in Guru." },
  "nesting-differs": { as: ["problem"], meaning: "A block is in another place, or at another depth." },
  "file-differs": { as: ["problem"], meaning: "A file is missing, or has other bytes." },
  "file-unreadable": { as: ["problem"], meaning: "A file cannot be read back, as from a bucket that is not public." },
  "more-differences": { as: ["problem"], meaning: "The page has more differences than are listed." },
  "edit-kept": { as: ["warning"], meaning: "The page differs from its card in a way that `--keep` has accepted." },
  "changed-in-storing": {
    as: ["warning"],
    meaning: "Notion stored a text with other spaces, or with equivalent characters such as `…` for `...`.",
  },

  // Audit and doctor
  "free-plan-blocks": {
    as: ["warning"],
    meaning: "The migration needs more blocks than a Free workspace with several members has.",
  },
  "free-plan-uploads": { as: ["warning"], meaning: "Some files are, or may be, larger than a Free workspace takes." },
  "parent-page": { as: ["stop"], meaning: "`doctor` cannot read the parent page." },
  users: { as: ["warning", "stop"], meaning: "`doctor` cannot list Notion's users with their e-mail addresses." },
  comments: { as: ["warning", "stop"], meaning: "`doctor` cannot read comments in Notion." },
  uploads: { as: ["warning"], meaning: "`doctor` found the upload limit of a Free workspace." },
  "write-test": {
    as: ["warning", "problem"],
    meaning: "`doctor --write-test` met a surprise in Notion. That is a problem if its cards did not arrive whole.",
  },
} as const satisfies Record<string, Entry>;

export type Kind = keyof typeof KINDS;

type KindAs<R extends Role> = { [K in Kind]: R extends (typeof KINDS)[K]["as"][number] ? K : never }[Kind];

export type WarningKind = KindAs<"warning">;
export type ProblemKind = KindAs<"problem">;
export type StopKind = KindAs<"stop">;

/** A trait that many kinds share names them here. */
const SHARED: Partial<Record<Trait, readonly Kind[]>> = {
  cosmetic: [
    "unknown-element",
    "alignment",
    "superscript",
    "formula-as-code",
    "hidden-text",
    "two-colours",
    "heading-level",
    "list-style",
    "list-numbers",
    "code-language",
    "merged-cells",
    "cell-blocks",
    "cell-media",
    "layout-kept",
    "columns-refused",
    "inline-icon",
    "file-at-end",
    "long-block",
    "long-row",
    "broken-media",
    "broken-link",
    "dead-link",
    "link-not-moved",
    "guru-link",
    "dead-section-link",
    "file-zipped",
    "picture-not-copied",
    "block-simplified",
    "field-unparsed",
    "too-many-values",
    "long-value",
    "person-not-in-notion",
    "addition-refused",
    "comment-differs",
    "order-differs",
    "edit-kept",
    "changed-in-storing",
  ],
  retried: [
    "guru",
    "folder-unreadable",
    "archive-unlisted",
    "comments-unreadable",
    "templates-unlisted",
    "card-unreadable",
    "file-missing",
    "file-not-stored",
    "file",
    "s3",
    "staged-files-left",
    "notion-error",
    "no-parent",
    "refused",
    "comments-missing",
    "finish-unfinished",
    "run-unfinished",
    "behind",
    "page-missing",
  ],
  difference: [
    "title-differs",
    "property-differs",
    "text-differs",
    "formatting-differs",
    "link-differs",
    "block-missing",
    "block-added",
    "nesting-differs",
    "file-differs",
    "more-differences",
    "link-missing",
  ],
  leftBehind: ["gone-archived", "gone-deleted", "gone-private", "gone-unreadable", "moved-away", "page-without-card"],
};

const ENTRIES = new Map<string, Entry>(Object.entries(KINDS));

/** Takes any text, because a kind may come from a stored finding or from a program's own error. */
export function hasTrait(kind: string, trait: Trait): boolean {
  return !!ENTRIES.get(kind)?.traits?.includes(trait) || !!SHARED[trait]?.some((each) => each === kind);
}
