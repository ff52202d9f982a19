import { extension as extensionForType, lookup } from "mime-types";
import type { Attachment, MediaType } from "../../core/blocks/model.ts";
import { head, isBlank } from "../../core/text/text.ts";
import type { CachedFile } from "../../state/index.ts";

/** Notion shows an upload with one of these extensions in a block of its own kind. */
const UPLOADED: [MediaType, RegExp][] = [
  ["image", /^(avif|bmp|gif|heic|ico|jpe?g|png|svg|tiff?|webp)$/],
  ["video", /^(amv|asf|avi|f4v|flv|m4v|mkv|mov|mp4|mpeg|qt|webm|wmv)$/],
  ["audio", /^(aac|m4a|m4b|midi?|mp3|mpga|og[ag]|wav|wma)$/],
  ["pdf", /^pdf$/],
];

/** For a file at an outside address, Notion knows only these. */
const EXTERNAL: [MediaType, RegExp][] = [
  ["image", /^(bmp|gif|heic|jpe?g|png|svg|tiff?)$/],
  ["video", /^(amv|asf|avi|f4v|flv|m4v|mkv|mov|mp4|mpe?g|qt|wmv)$/],
  ["audio", /^(m4a|mp3|og[ag]|wav)$/],
  ["pdf", /^pdf$/],
];

export function extensionOf(name: string): string {
  return /\.(?!\d+$)([a-z0-9]{1,8})$/i.exec(name)?.[1]?.toLowerCase() ?? "";
}

export function contentTypeOf(name: string): string {
  return lookup(name) || "application/octet-stream";
}

export function mediaTypeOf(name: string, stored: "uploaded" | "external" = "uploaded"): MediaType {
  const extension = extensionOf(name);
  return (stored === "uploaded" ? UPLOADED : EXTERNAL).find(([, pattern]) => pattern.test(extension))?.[0] ?? "file";
}

/** Returns the name cut to at most `length` UTF-16 units, with its extension kept. */
export function shortenName(name: string, length: number): string {
  if (name.length <= length) return name;
  const ending = extensionOf(name) ? name.slice(name.lastIndexOf(".")) : "";
  return `${head(name, length - ending.length - 1)}…${ending}`;
}

/** Returns a name that is safe as the last part of a path, and within Notion's 900 bytes. */
export function storageName(name: string): string {
  return shortenName(name.replace(/[\\/"\p{Cc}]/gu, "_").replace(/^\.+/, "_"), 200);
}

/** Many formats are one of these inside, so the bytes say less about them than a name does. */
const CONTAINERS = new Set(["zip", "xml", "cfb", "gz", "html"]);

function withTrueExtension(name: string, file: CachedFile): string {
  const [given, sniffed] = [extensionOf(name), file.sniffed];
  if (!given) {
    const declared = extensionForType(file.contentType ?? "") || undefined;
    const found = [sniffed && CONTAINERS.has(sniffed) ? undefined : sniffed, declared, sniffed].find(
      (each) => each && each !== "bin" && each !== "cfb",
    );
    return found ? `${name}.${found === "apng" ? "png" : found}` : name;
  }
  if (!sniffed || CONTAINERS.has(sniffed) || sniffed === "apng" || lookup(given) === lookup(sniffed)) return name;
  // Guru calls every pasted picture "image.png", whatever it is.
  if (mediaTypeOf(name) === "image" && mediaTypeOf(`.${sniffed}`) === "image")
    return name.slice(0, -given.length) + sniffed;
  return lookup(given) && !/^(com|org|html?)$/.test(given) ? name : `${name}.${sniffed}`;
}

/** Returns the file's real name, from the best source that has one. `listed` is its name in the card's attachments. */
export function fileName(attachment: Pick<Attachment, "label" | "picture">, file: CachedFile, listed?: string): string {
  const names = [attachment.label, listed, file.name]
    .map((name) => name?.replace(/\s+/g, " ").trim() ?? "")
    .filter((name) => !isBlank(name) && !/^(unnamed|undefined|null|https?:\/\/.*)$/i.test(name));
  const name = names.find(extensionOf) ?? names[0] ?? (attachment.picture ? "image" : "file");
  return withTrueExtension(name, file);
}

/** Tells whether a file is of a type that Notion is known to take, so that a refusal of it cannot be about its type. */
export function isSurelyTaken(name: string): boolean {
  return /^(gif|jpe?g|png|svg|webp|heic|tiff?|pdf|mp4|mov|mp3|wav|txt|(doc|xls|ppt)x?)$/.test(extensionOf(name));
}
