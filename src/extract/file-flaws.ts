import { createReadStream } from "node:fs";
import { lookup } from "mime-types";
import { extensionOf } from "../notion/files/names.ts";
import type { FileCache } from "../state/file-cache.ts";
import type { CachedFile } from "../state/index.ts";

/** This is what a card says about a file, to hold a download against. */
export interface Promised {
  isPicture: boolean;
  /** These are the names that the card and its attachments give it. */
  names: (string | undefined)[];
  size?: number;
}

const ZIP_END = Buffer.from("PK\x05\x06", "latin1");
/** A whole file of one of these types has this mark, at or near its end. */
const END_MARKS: Record<string, Buffer> = {
  png: Buffer.from("IEND"),
  apng: Buffer.from("IEND"),
  jpg: Buffer.from([0xff, 0xd9]),
  pdf: Buffer.from("%%EOF"),

  ...Object.fromEntries(["zip", "docx", "xlsx", "pptx"].map((type) => [type, ZIP_END])),
};
const TAIL_BYTES = 70_000;

async function holds(path: string, mark: Buffer, start: number): Promise<boolean> {
  let before = Buffer.alloc(0);
  for await (const chunk of createReadStream(path, { start })) {
    const bytes = Buffer.concat([before, chunk]);
    if (bytes.includes(mark)) return true;
    before = bytes.subarray(-mark.length);
  }
  return false;
}

async function lacksItsEnd(path: string, { sniffed = "", size }: CachedFile): Promise<boolean> {
  const mark = Object.hasOwn(END_MARKS, sniffed) ? END_MARKS[sniffed] : undefined;
  // A photo may have a whole film after its mark, so the rest is searched too.
  return (
    mark !== undefined && !(await holds(path, mark, Math.max(0, size - TAIL_BYTES))) && !(await holds(path, mark, 0))
  );
}

async function beginsLikeJson(path: string): Promise<boolean> {
  for await (const start of createReadStream(path, { end: 200, encoding: "utf8" }))
    return /^\s*(\{\s*["}]|\[\s*[{"\]])/.test(start);
  return false;
}

/** Returns why a download is not the file that the card shows, or undefined if nothing speaks against it. */
export async function flawOf(
  cache: FileCache,
  file: CachedFile,
  { isPicture, names, size }: Promised,
): Promise<string | undefined> {
  const path = cache.pathOf(file.hash);
  const { sniffed, contentType = "" } = file;
  const types = [...names, file.name].map((name) => lookup(extensionOf(name ?? "")) || "");
  if (file.size === 0) return "the download is empty";
  // Guru may answer with a page that frames the file, or asks for a login.
  const isWebPage = sniffed === "html" || (contentType === "text/html" && !sniffed);
  if (isWebPage) return types.some((type) => type.includes("html")) ? undefined : "a web page comes in its place";
  const isBinary =
    isPicture || types.some((type) => /^(image|video|audio)\/(?!svg)|pdf$|officedocument|\/zip$/.test(type));
  const isText = !sniffed && (contentType.includes("json") || (await beginsLikeJson(path)));
  if (isBinary && (isText || (sniffed === "xml" && !contentType.includes("svg") && !types.includes("image/svg+xml"))))
    return "an error message comes in its place";
  // A file of the size that Guru gives is as whole as Guru has it.
  const isCut = size === undefined ? await lacksItsEnd(path, file) : file.size < size;
  return isCut ? "the download is cut short, or the file is damaged in Guru" : undefined;
}
