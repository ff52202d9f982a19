import { createReadStream } from "node:fs";
import { buffer } from "node:stream/consumers";
import { lookup } from "mime-types";
import { extensionOf } from "../notion/files/names.ts";
import type { FileCache } from "../state/file-cache.ts";
import type { CachedFile } from "../state/index.ts";

/** What a card says about a file, to hold a download against. */
export interface Promised {
  isPicture: boolean;
  /** The names that the card and its attachments give it. */
  names: (string | undefined)[];
  size?: number;
}

/** A file that begins with the first mark has the second at or near its end: PNG, JPEG, PDF, ZIP and Office. */
const MARKS: [start: string, end: string][] = [
  ["\x89PNG", "IEND"],
  ["\xff\xd8\xff", "\xff\xd9"],
  ["%PDF-", "%%EOF"],
  ["PK\x03\x04", "PK\x05\x06"],
];
const TAIL_BYTES = 70_000;
const JSON_START = /^\s*(\{\s*["}]|\[\s*[{"\]])/;

async function holds(path: string, mark: Buffer, start: number): Promise<boolean> {
  let before = Buffer.alloc(0);
  for await (const chunk of createReadStream(path, { start })) {
    const bytes = Buffer.concat([before, chunk]);
    if (bytes.includes(mark)) return true;
    before = bytes.subarray(-mark.length);
  }
  return false;
}

async function startOf(path: string): Promise<string> {
  return (await buffer(createReadStream(path, { end: 200 }))).toString("latin1");
}

/** Tells whether a file stops before the end of its format. Its download was cut short, or it is damaged where it is. */
export async function lacksItsEnd(cache: FileCache, { hash, size }: CachedFile): Promise<boolean> {
  const path = cache.pathOf(hash);
  const start = await startOf(path);
  const [, end] = MARKS.find(([mark]) => start.startsWith(mark)) ?? [];
  const mark = end && Buffer.from(end, "latin1");
  // A photo may have a whole film after its mark, so the rest is searched too.
  return !!mark && !(await holds(path, mark, Math.max(0, size - TAIL_BYTES))) && !(await holds(path, mark, 0));
}

/** Returns why a download is not the file that the card shows, or undefined if nothing speaks against it. */
export async function flawOf(
  cache: FileCache,
  file: CachedFile,
  { isPicture, names, size }: Promised,
): Promise<string | undefined> {
  const { sniffed, contentType = "" } = file;
  const types = [...names, file.name].map((name) => lookup(extensionOf(name ?? "")) || "");
  if (file.size === 0) return "the download is empty";
  const start = await startOf(cache.pathOf(file.hash));
  // Guru may answer with a page that frames the file, or asks for a login.
  const isWebPage = sniffed === "html" || (contentType === "text/html" && !sniffed);
  if (isWebPage) return types.some((type) => type.includes("html")) ? undefined : "a web page comes in its place";
  const isBinary =
    isPicture || types.some((type) => /^(image|video|audio)\/(?!svg)|pdf$|officedocument|\/zip$/.test(type));
  // An SVG that begins with a long comment is not known by its bytes.
  const isSvg = contentType.includes("svg") || (types.includes("image/svg+xml") && !contentType.includes("json"));
  const isText = !sniffed && !isSvg && (/json|^text\//.test(contentType) || JSON_START.test(start));
  if (isBinary && (isText || (sniffed === "xml" && !isSvg))) return "an error message comes in its place";
  return size !== undefined && file.size < size ? "the download is smaller than Guru says" : undefined;
}

/** Tells whether a download of an earlier run may be used. One without its end has to have come twice. */
export async function isUsable(cache: FileCache, file: CachedFile, promised: Promised): Promise<boolean> {
  return (
    !(await flawOf(cache, file, promised)) &&
    (!!file.isDamaged || file.size === promised.size || !(await lacksItsEnd(cache, file)))
  );
}
