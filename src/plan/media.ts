import { LIMITS } from "../core/blocks/limits.ts";
import type { Attachment, Block, Crop, Media, MediaType, Span } from "../core/blocks/model.ts";
import { note, plainText } from "../core/blocks/tree.ts";
import { type Finding, problem, warning } from "../core/model/findings.ts";
import { attachmentIdOf } from "../core/model/guru-urls.ts";
import type { Item } from "../core/model/items.ts";
import { isBlank, quote, shorten } from "../core/text/text.ts";
import { fileName, mediaTypeOf, shortenName } from "../notion/files/names.ts";
import type { CachedFile, FileUse, State } from "../state/index.ts";
import { originalUrl } from "./header.ts";

export interface NamedFile {
  file: CachedFile;
  name: string;
}

export interface Resolving {
  state: State;
  item: Item;
  findings: Finding[];
  files: NamedFile[];
  /** The page would not show these words of the card. */
  lostWords: string[];
  additions: boolean;
}

/** An export's `resources/a.png` means a different file in each export. */
export function fileKey({ address, origin }: Pick<Attachment, "address" | "origin">, collectionId: string): string {
  return origin === "export" ? `${collectionId}/${address}` : address;
}

/** Returns the key under which the cropped part of a picture is stored. */
export function croppedKey(whole: CachedFile, crop: Crop): string {
  return `cropped:${whole.hash}:${crop.join()}`;
}

function describe({ label, address }: Pick<FileUse, "label" | "address">): string {
  return isBlank(label) || /^(unnamed|undefined)$/i.test(label) ? quote(address.split("/").at(-1) ?? "") : quote(label);
}

function notFetched(use: FileUse, error = 'it has not been downloaded; run "extract"'): Finding {
  if (use.origin === "outside")
    return warning("picture-not-copied", `The picture at ${quote(use.address, 120)} stays a link: ${error}.`);
  return problem(
    "file-missing",
    `The file ${describe(use)} could not be fetched: ${error}. The next run tries again.`,
    { key: use.address },
  );
}

export function missingFileFindings(state: State, itemId: string): Finding[] {
  return state.files.usesOf(itemId).flatMap((use) => {
    const record = state.files.get(use.address);
    return record && "error" in record ? [notFetched(use, record.error)] : [];
  });
}

/**
 * Returns the note for a file that did not arrive. It gives no reason, since that may be worded differently at each try
 * and would have the page written again.
 */
function missingNote(attachment: Attachment, item: Item): Block {
  const what = [
    attachment.picture ? "A picture" : "A file",
    attachment.picture ? "" : attachment.label,
    plainText(attachment.caption),
  ];
  const text = `${shorten(what.filter(Boolean).join(" "), 10_000)} could not be brought over from Guru.`;
  return { ...note(text, originalUrl(item)), lacksFile: true };
}

/** The block for a picture that stays on its host. Notion shows it only if its address ends like a picture's. */
export function outsidePicture({ address, caption }: Attachment): Block {
  const shown = mediaTypeOf(new URL(address).pathname, "external") === "image";
  return shown ? { type: "image", file: { url: address }, caption } : { type: "bookmark", url: address, caption };
}

export function becomesBookmark(attachment: Attachment): boolean {
  return attachment.origin === "outside" && outsidePicture(attachment).type === "bookmark";
}

export const BOOKMARK_ADVICE =
  "Notion shows a picture on another host only if its address ends like one. --copy-outside-pictures copies it.";

export function bookmarkWarning({ address }: Attachment): Finding {
  return warning("picture-not-copied", `The picture at ${quote(address, 120)} is a bookmark. ${BOOKMARK_ADVICE}`);
}

function mediaBlock(attachment: Attachment, name: string, kind: MediaType, file: Media["file"]): Media {
  const type = attachment.picture === (kind === "image") ? kind : "file";
  const shownName = type === "file" ? shortenName(name, LIMITS.fileName) : undefined;
  // Only a file block shows a name, and only 100 characters of it. The caption has what it cannot show.
  const label = attachment.picture ? "" : attachment.label || name;
  const unsaid: Span[] =
    label && !shownName?.includes(label) ? [{ text: attachment.caption.length > 0 ? ` ${label}` : label }] : [];
  return { type, file, name: shownName, caption: [...attachment.caption, ...unsaid] };
}

function storedBlock(attachment: Attachment, { file, name }: NamedFile, context: Resolving): Block {
  const upload = context.state.files.upload(file.hash);
  if (upload?.status === "failed") {
    context.findings.push(
      problem(
        "file-not-stored",
        `The file ${quote(name)} could not be stored: ${upload.error}. The next run tries again.`,
        { key: file.hash },
      ),
    );
    return missingNote(attachment, context.item);
  }
  if (upload?.status === "zipped") {
    context.findings.push(
      warning("file-zipped", `Notion does not take the file ${quote(name)} as it is, so it is in a ZIP.`),
    );
    return storedBlock(attachment, { file: upload.zip, name: `${name}.zip` }, context);
  }
  if (upload?.status === "external")
    return mediaBlock(attachment, name, mediaTypeOf(upload.name, "external"), { url: upload.url });
  // The same bytes may have gone up under another card's name for them, and that name decides what Notion allows.
  return mediaBlock(attachment, name, mediaTypeOf(upload?.name ?? name), { hash: file.hash });
}

/** The whole picture never stands in for a cropped one, since that would publish what its author has hidden. */
function uncroppedNote({ caption, ...picture }: Attachment, reason: string, { item, findings }: Resolving): Block {
  const advice = picture.origin === "outside" ? "Run again with --copy-outside-pictures, or put" : "Put";
  findings.push(
    problem(
      "crop-failed",
      `The picture ${describe(picture)} is cropped in Guru, and could not be cropped here: ${reason}. ${advice} a picture into the card that needs no cropping.`,
    ),
  );
  const what = shorten(["A cropped picture", plainText(caption)].join(" ").trim(), 10_000);
  return note(`${what} could not be brought over from Guru.`, originalUrl(item));
}

/** Returns the block that shows a picture or file as things stand, or the note that says it is missing. */
export function resolveAttachment(attachment: Attachment, context: Resolving): Block {
  const { state, item, findings } = context;
  const { crop, origin } = attachment;
  const whole = state.files.get(fileKey(attachment, item.collectionId));
  const isAtHand = whole && "hash" in whole;
  const record = crop && isAtHand ? (state.files.get(croppedKey(whole, crop)) ?? { error: 'run "extract"' }) : whole;
  if (!record || "error" in record) {
    if (crop && (isAtHand || origin === "outside"))
      return uncroppedNote(attachment, record?.error ?? "it is on another host", context);
    if (record || attachment.origin !== "outside") findings.push(notFetched(attachment, record?.error));
    else if (becomesBookmark(attachment)) findings.push(bookmarkWarning(attachment));
    return attachment.origin === "outside"
      ? { ...outsidePicture(attachment), lacksFile: record && true }
      : missingNote(attachment, item);
  }
  const attachmentId = attachmentIdOf(attachment.address);
  const listed = attachmentId && item.details.fileNames?.[attachmentId];
  const named = { file: record, name: fileName(attachment, record, listed) };
  context.files.push(named);
  if (record.isDamaged)
    findings.push(
      warning(
        "file-damaged",
        `The file ${quote(named.name)} is damaged at its source, and has come over as it is. It may not open.`,
      ),
    );
  return storedBlock(attachment, named, context);
}
