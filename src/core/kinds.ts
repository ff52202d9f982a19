// The catalogue of every `kind` that a warning, a problem or an error can have. `npm run docs` makes
// docs/kinds.md of it, with the comments in the table as its headings.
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

type Entry = readonly [
  roles: Role | `${Role}, ${Role}` | `${Role}, ${Role}, ${Role}`,
  meaning: string,
  ...traits: Trait[],
];

// biome-ignore format: a table, with a row for each kind
export const KINDS = {
  // Starting and going on
  usage: ["stop", "A flag, option or setting is wrong.", "leavesNoState", "calledWrongly"],
  config: ["stop", "The config, or another file of settings, is invalid or cannot be read or written."],
  encoding: ["warning, problem, stop", "A file is in an encoding that cannot be read. It is a warning if the code page had to be guessed."],
  "unknown-collection": ["stop", "No collection has the name or id that was given.", "leavesNoState", "calledWrongly"],
  "not-confirmed": ["stop", "A rollback, or `cutover --finish`, was not agreed to."],
  outage: ["stop", "Guru or Notion kept failing for longer than `patienceSeconds`.", "mayPass"],
  certificate: ["stop", "The certificate of Guru, Notion or S3 is not trusted."],
  proxy: ["stop", "The proxy is no HTTP proxy, or refuses to connect to Guru, Notion or S3."],
  interrupted: ["stop", "The run was interrupted, and its state is saved."],
  report: ["warning, stop", "The report could not be written."],
  "internal-error": ["problem, stop", "The tool itself has a fault.", "notConverted"],

  // The state file
  "no-state": ["stop", "The command needs a migration, and the state has none."],
  "nothing-migrated": ["problem, stop", "None of the collections is in Notion yet.", "calledWrongly"],
  "extract-unfinished": ["stop", "The last `extract` did not finish, so `load` would see half a collection."],
  "other-parent": ["stop", "The migration, or one of its collections, stands under another parent.", "leavesNoState", "calledWrongly"],
  "other-layout": ["stop", "The migration was begun in the other layout.", "calledWrongly"],
  "earlier-migration": ["stop", "Notion has pages of a migration that the state does not know."],
  "disk-full": ["stop", "The disk that holds the state is full."],
  "state-locked": ["stop", "Another process is using the state, or the archive."],
  "state-unwritable": ["stop", "The state, or a file beside it, cannot be written."],
  "state-damaged": ["stop", "The state file is damaged, or is no database."],
  "state-foreign": ["stop", "The state file is another program's database."],
  "state-too-new": ["stop", "A later version wrote the state file."],
  "sqlite-binding": ["stop", "SQLite was built for another version of Node, and has to be rebuilt."],

  // Reading Guru or an export
  "guru-token": ["stop", "Guru's credentials are missing or not accepted.", "leavesNoState"],
  "guru-access": ["stop", "Guru refused to list the collections, or the cards in any way.", "mayPass"],
  guru: ["problem, stop", "Guru refused a request, answered in an unexpected form, or shows the token no collection.", "retried", "mayPass"],
  "restricted-collection": ["warning, problem", "Not everybody may read the collection in Guru, or Guru does not say who may. It is held back, or moves without its permissions. That is a problem if a refusal left the run nothing to move."],
  "collection-unlisted": ["warning", "Guru no longer lists a collection that was migrated.", "leavesGap"],
  "folders-unlisted": ["warning", "The token may not list folders, or the top of a collection, so an order or nesting is unknown."],
  "folder-unreadable": ["problem", "Guru does not list a collection's folders, or what is in one, so their order may be wrong.", "retried"],
  "archive-unlisted": ["warning, problem", "Guru does not list archived cards. That is a problem if they were asked for.", "retried"],
  "comments-unlisted": ["warning", "Guru does not show the token the comments.", "leavesGap"],
  "comments-archived": ["warning", "Guru does not show the comments of an archived card."],
  "comments-unreadable": ["problem", "Guru failed to hand over comments or replies, so they are missing or behind.", "retried"],
  "templates-unlisted": ["warning, problem", "Templates cannot be read, or have no place. That is a problem if Guru fails to hand over those that were asked for.", "retried"],
  "cards-hidden": ["warning", "Guru counts more cards in the collection than it shows the token."],
  "cards-unseen": ["warning", "Guru counts cards that the token cannot list, or lists cards and not their collection.", "leavesGap"],
  "cards-uncounted": ["warning", "Guru has not told how many cards the team has, so nobody knows whether the token sees them all.", "leavesGap"],
  "card-unreadable": ["warning, problem", "Guru does not hand over a card, or list a collection's. That is a problem if Guru lists the card, or fails.", "leavesGap", "retried"],
  "filter-unmatched": ["warning", "A part of the filter matches no card, or cannot be applied to some."],
  "parent-unmatched": ["warning", "`parents`, `layouts` or `cleanup` names a collection that this export or collection token does not have."],
  export: ["problem, stop", "An export, or a file in it, cannot be read.", "leavesNoState"],
  "export-file": ["warning, problem", "A file of an export is missing, damaged or skipped. That is a problem if content is lost."],
  "export-title": ["warning", "Two exports have the same title."],
  "readers-unknown": ["warning", "A CSV does not say who may read its cards, so private ones move like any other."],
  "csv-row": ["warning, problem", "A CSV row repeats an id, or has a value that is in doubt. It is a problem if the row is misshapen, or its content is cut off or lost."],
  "ambiguous-date": ["warning", "A date in a CSV could have the day or the month first."],
  "unreadable-date": ["warning", "A date in a CSV cannot be read."],

  // The user's decisions
  sheet: ["stop", "A sheet cannot be read or written, or has wrong rows. Nothing of an import is stored then.", "calledWrongly"],
  "sheet-gap": ["warning", "The source does not tell the views or the members, so the sheet suggests nothing by them."],
  "decision-lapsed": ["warning", "A merge or a new place can no longer be carried out, so the item stays where Guru has it.", "leavesGap"],
  "cleanup-unmatched": ["warning", "A clean-up rule changes nothing in the run's collections."],
  "move-unfinished": ["warning", "A database has yet to follow a `--move`, or to go to the trash after it.", "leavesGap", "retried"],
  "settings-outdated": ["warning", "The environment or the config still names the parent or layout from before a `--move`."],

  // The archive
  archive: ["warning, problem, stop", "An archive cannot be written or read, is damaged or unfinished, or is older than the migration.", "leavesNoState"],
  "archive-missing": ["warning", "The archive lacks something that the token may not read, or that Guru gave an unexpected answer for."],
  "archive-private": ["warning", "The archive holds private cards, or lacks those that were asked for."],
  "not-archived": ["warning", "`cutover` found something that Guru holds, and that is in neither Notion nor an archive."],

  // Converting a card
  "text-lost": ["problem", "Some words could not be put in their place, and stand in a note at the end of the page."],
  "card-too-large": ["problem", "The card is too large to convert.", "notConverted"],
  "card-too-deep": ["problem", "The card's elements nest too deeply to convert.", "notConverted"],
  "unknown-element": ["warning", "Only the text of an unknown element is kept, or what a script showed is left out.", "cosmetic"],
  alignment: ["warning", "Centred, right-aligned or justified content is aligned left.", "cosmetic"],
  superscript: ["warning", "Raised or lowered text that Unicode has no characters for stands on the line.", "cosmetic"],
  "formula-as-code": ["warning", "A formula that Notion cannot typeset is shown as its source.", "cosmetic"],
  "hidden-text": ["warning", "Text or a picture that the card hides from its readers is left out. The message quotes it.", "cosmetic"],
  "symbol-font": ["warning", "Text or an icon is set in a font of symbols, and no character is known for it."],
  "two-colours": ["warning", "Text that is both coloured and highlighted keeps the highlight.", "cosmetic"],
  "heading-level": ["warning", "A heading of level 5 or 6 became one of level 4.", "cosmetic"],
  "list-style": ["warning", "A list in letters or Roman numerals is counted in Notion's way.", "cosmetic"],
  "list-numbers": ["warning", "A list that does not start at 1 has its numbers in brackets.", "cosmetic"],
  "code-language": ["warning", "Notion cannot highlight a code block's language.", "cosmetic"],
  "merged-cells": ["warning", "A merged table cell was split.", "cosmetic"],
  "cell-blocks": ["warning", "A list, heading or other block in a table cell became lines of text.", "cosmetic"],
  "cell-media": ["warning", "A picture or file in a table cell follows the table.", "cosmetic"],
  "layout-kept": ["warning", "People have worked on a table or its pictures, so it has not become columns or a box.", "cosmetic"],
  "columns-refused": ["warning", "Notion refused columns, so their content stands in a table, or one below the other.", "cosmetic", "surprisesWriteTest"],
  "inline-icon": ["warning", "An icon has a numbered mark in its line, and stands in a toggle at the end of the page.", "cosmetic"],
  "cropped-image": ["warning", "`convert` gives the address of a whole picture that is cropped in Guru."],
  "crop-failed": ["problem", "A picture that is cropped in Guru could not be cropped, so a note stands in its place."],
  "file-at-end": ["warning", "A background, poster or the like stands at the end of the page.", "cosmetic"],
  "long-block": ["warning", "A block that is too long for Notion goes on in the next.", "cosmetic"],
  "long-row": ["warning", "A table row that is too large for Notion goes on in the next.", "cosmetic"],
  "broken-media": ["warning", "A picture or video has no address that leads anywhere.", "cosmetic"],

  // Links
  "broken-link": ["warning", "A link has no address, or one that Notion cannot link to.", "cosmetic"],
  "dead-link": ["warning", "A link's target is deleted or was not in the source, so it keeps its Guru address.", "aboutGuruLink", "cosmetic"],
  "link-not-moved": ["warning", "A link's target has no page in Notion, so it keeps its Guru address.", "aboutGuruLink", "cosmetic"],
  "guru-link": ["warning", "A link leads into Guru, to something that is no card, folder or collection.", "aboutGuruLink", "cosmetic"],
  "not-rewritten": ["problem", "`rewrite-links` cannot read or write a file, or it is no text file."],
  "dead-section-link": ["warning", "The section that a link names is not in its card, so it leads to the top of the page.", "cosmetic", "surprisesWriteTest"],

  // Files
  "file-missing": ["problem", "A file could not be fetched.", "retried"],
  "file-not-stored": ["problem", "A file could not be put into Notion or S3.", "retried"],
  "file-damaged": ["warning", "A file is damaged in Guru or on its host, and is kept as it is."],
  file: ["problem", "A file could not be fetched, or is not ready for its page.", "retried"],
  "bad-address": ["problem", "An address is no web address, or its redirects lead nowhere."],
  "private-address": ["problem", "An address leads into a private network, and is never fetched."],
  "file-zipped": ["warning", "Notion does not take the file as it is, so it is in a ZIP.", "cosmetic"],
  "picture-not-copied": ["warning", "A picture on another host became a bookmark, or could not be copied.", "cosmetic"],
  "file-not-uploaded": ["warning", "`convert` uploads no files."],
  s3: ["problem, stop", "The S3 bucket cannot be used, or did not take a file.", "retried"],
  "staging-failed": ["warning", "Files could not pass through the bucket, and were uploaded directly."],
  "staged-files-left": ["problem", "Files that passed through the bucket have not been deleted there, and may be public.", "retried"],

  // Writing to Notion
  "notion-token": ["stop", "Notion's token is missing or not accepted.", "leavesNoState"],
  "notion-parent": ["stop", "The parent page is not named, not shared, in the trash, or no page.", "leavesNoState"],
  "notion-capability": ["stop", "The Notion connection lacks a capability."],
  "notion-blocked": ["stop", "Notion blocks this connection or network."],
  "block-quota": ["stop", "A Free workspace has used up its blocks."],
  "notion-error": ["problem", "A page could not be read or written, again and again, while others could.", "retried"],
  "writes-not-silent": ["warning", "Notion does not let writes be silent, so people may be notified of them.", "surprisesWriteTest"],
  "no-parent": ["problem", "The page of the folder above could not be made or read.", "retried"],
  refused: ["problem", "Notion refused a request, and no plainer form of it helped.", "retried"],
  "block-refused": ["problem", "Notion refused a block, and a note stands in its place."],
  "block-simplified": ["warning", "Notion refused a block, and took it in a plainer form.", "cosmetic", "surprisesWriteTest"],
  "title-refused": ["problem", "Notion refused the title."],
  conflict: ["problem", "Somebody's work in Notion stands in the way of a change."],
  "edit-merged": ["warning", "The page was brought up to date, and keeps edits that people made in Notion."],
  "link-not-mended": ["warning", "Notion refused a block that a person edited, with its links mended."],
  "link-kept": ["warning", "An outdated link on a folder's page stays, since somebody commented on it."],
  "comments-unseen": ["warning", "Something went to the trash without a look for people's comments: the token may not, or `rollback` had `--yes`."],
  trashed: ["warning, problem", "The page, or one above it, is in Notion's trash or no longer shared. After a hand-over that is a warning.", "pageAbsent"],
  "page-without-card": ["warning", "A page of an earlier migration has no card or folder in the source any more.", "leftBehind"],

  // Databases
  database: ["stop", "A database cannot be made or used."],
  "property-retyped": ["problem", "Somebody changed the type of a property, so its values are not written."],
  "value-refused": ["problem", "Notion refused the value of a property."],
  "field-unparsed": ["warning", "A record's field cannot be read as its type, or names somebody or something unknown.", "cosmetic"],
  "record-unmatched": ["warning", "A rule under `records` matches no card, or none of its cards has a label."],
  "too-many-values": ["warning", "A property holds only as many of its values as Notion allows.", "cosmetic"],
  "long-value": ["warning", "A property holds only the start of its text.", "cosmetic"],
  "users-unlisted": ["warning", "The token cannot list Notion's users, so owners and verifiers are text."],
  "person-not-in-notion": ["warning", "A person is not a user in Notion.", "cosmetic"],
  "view-missing": ["warning", "A view could not be made, or is gone.", "surprisesWriteTest"],
  "verification-not-set": ["warning", "Pages lack Notion's own owner and verification, or Notion does not take the values."],
  "start-page": ["warning", 'The page "Moved from Guru" cannot be written.'],
  "addition-refused": ["warning", "Notion refused an icon, a review formula, or the order and columns of a view. No content is affected.", "cosmetic", "surprisesWriteTest"],

  // Comments
  "comments-not-allowed": ["warning", "The Notion connection may not insert comments.", "surprisesWriteTest"],
  "comment-refused": ["problem", "Notion refused a comment, and a note stands in its place."],
  "comment-unclear": ["problem", "A comment may or may not have been saved, and the token cannot read comments to tell."],
  "comment-outdated": ["warning", "A comment has changed, and Notion refused the change.", "leavesGap"],
  "comment-doubled": ["warning", "A comment was saved twice, and the copy could not be deleted."],
  "comment-differs": ["warning", "Notion does not show a comment as it was sent.", "cosmetic"],
  "comments-missing": ["warning", "Comments of the card were read from Guru, and never posted or brought up to date.", "leavesGap", "retried"],

  // Sync and rollback
  "too-many-to-prune": ["problem", "`--prune` or the decisions would trash more pages than `maxPrune` allows, so none was trashed."],
  "gone-archived": ["warning", "The card was archived in Guru, and its page is still in Notion.", "leftBehind"],
  "gone-deleted": ["warning", "The card or folder was deleted in Guru, and its page is still in Notion.", "leftBehind"],
  "gone-private": ["warning", "The card was made private in Guru, and its page is still in Notion.", "leftBehind"],
  "gone-unreadable": ["warning", "The token may no longer read the card, and its page is still in Notion.", "leftBehind"],
  "gone-dropped": ["warning", "The user has dropped or merged the card, folder or collection, and its page is still there.", "leftBehind"],
  "moved-away": ["warning", "The card or folder moved to another collection, and its page has yet to follow.", "leftBehind"],
  "edited-page": ["warning", "A rollback trashes a page with somebody's edit, comment or value."],
  "added-page": ["warning", "A rollback trashes a page or database that somebody added."],
  "page-unread": ["warning", "A rollback trashes a page that Notion does not show, and that may hold people's work."],
  "database-kept": ["warning", "A rollback or a move leaves a database, since it may hold people's rows."],
  "changed-after-handover": ["warning", "The card has changed in Guru, or is new, since Notion became the source of its collection."],

  // Validation
  "newly-restricted": ["warning, problem", "The collection has become restricted in Guru since it moved, so its new and changed cards are held back. That is a problem if a refusal left the run nothing to sync.", "leavesGap"],
  "guru-unread": ["problem", "`cutover --finish` went on without Guru, and so cannot answer for more than what was agreed to."],
  "finish-unfinished": ["problem", "A `cutover --finish` was agreed to, and has yet to cut all its ties.", "retried"],
  "not-migrated": ["warning", "The source has the collection, and it is neither in Notion nor excluded.", "leavesGap"],
  "run-unfinished": ["warning, problem", "The last run that read the collection failed, or is still going. For `validate` that is a problem.", "leavesGap", "retried"],
  behind: ["problem", "The card or folder has changed in Guru, and its page has not followed.", "retried"],
  "page-missing": ["problem", "The card or folder has no page.", "retried", "pageAbsent"],
  "page-moved": ["warning, problem", "The page is not where it belongs. For a collection's page that is a warning.", "pageAbsent"],
  "page-doubled": ["problem", "The card or folder has a second page or row."],
  "order-differs": ["warning", "A folder's pages are in another order than in Guru.", "cosmetic"],
  "link-missing": ["problem", "A folder's page lacks the link to a card whose page is in another folder.", "difference"],
  "title-differs": ["problem", "The page has another title.", "difference"],
  "property-differs": ["problem", "A property has another value.", "difference"],
  "text-differs": ["problem", "A block has another text.", "difference"],
  "formatting-differs": ["problem", "A block has another formatting.", "difference"],
  "link-differs": ["problem", "A link leads somewhere else.", "difference"],
  "block-missing": ["problem", "The page lacks a block.", "difference"],
  "block-added": ["problem", "The page has a block that is not in Guru.", "difference"],
  "nesting-differs": ["problem", "A block is in another place, or at another depth.", "difference"],
  "file-differs": ["problem", "A file is missing, or has other bytes.", "difference"],
  "file-unreadable": ["problem", "A file cannot be read back, as from a bucket that is not public."],
  "more-differences": ["problem", "The page has more differences than are listed.", "difference"],
  "edit-kept": ["warning", "The page differs from its card in a way that `--keep` has accepted.", "cosmetic"],
  "changed-in-storing": ["warning", "Notion stored a text with other spaces, or with equivalent characters such as `…` for `...`.", "cosmetic"],

  // Audit and doctor
  "free-plan-blocks": ["warning", "The migration needs more blocks than a Free workspace with several members has."],
  "free-plan-uploads": ["warning", "Some files are, or may be, larger than a Free workspace takes."],
  "parent-page": ["stop", "`doctor` cannot read the parent page."],
  "guru-fields": ["warning", "`doctor` missed a field that the tool relies on in Guru's replies."],
  users: ["warning, stop", "`doctor` cannot list Notion's users with their e-mail addresses."],
  comments: ["warning, stop", "`doctor` cannot read comments in Notion."],
  uploads: ["warning", "`doctor` found the upload limit of a Free workspace."],
  "write-test": ["warning, problem", "`doctor --write-test` met a surprise in Notion. That is a problem if its cards did not arrive whole."],
} as const satisfies Record<string, Entry>;

export type Kind = keyof typeof KINDS;

type KindAs<R extends Role> = { [K in Kind]: (typeof KINDS)[K][0] extends `${string}${R}${string}` ? K : never }[Kind];
export type WarningKind = KindAs<"warning">;
export type ProblemKind = KindAs<"problem">;
export type StopKind = KindAs<"stop">;

const TRAITS = new Map<string, readonly Trait[]>(
  Object.entries(KINDS).map(([kind, [, , ...traits]]) => [kind, traits]),
);

/** Takes any text, because a kind may come from a stored finding or from a program's own error. */
export function hasTrait(kind: string, trait: Trait): boolean {
  return TRAITS.get(kind)?.includes(trait) ?? false;
}

export function isKind(text: string): text is Kind {
  return Object.hasOwn(KINDS, text);
}

/** Returns what a kind means, as a heading. */
export function meaningOf(kind: string): string {
  return isKind(kind) ? KINDS[kind][1].replace(/\.( .*)?$/, "").replaceAll("`", "") : kind;
}
