import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { ItemFailure, messageOf, Stop } from "../errors.ts";

const MARKS: [string, string][] = [
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

/** UTF-16 without a mark gives itself away: in mostly Latin text every other byte is zero. */
function unmarkedUtf16(start: Buffer): string | undefined {
  const zeros = (parity: number): number => start.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zeros(1) > start.length / 5) return "utf-16le";
  return zeros(0) > start.length / 5 ? "utf-16be" : undefined;
}

/** This matches the bytes of one UTF-8 character beyond ASCII, in a text that was read as Latin-1. */
export const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/;

const UTF8_SEQUENCES = new RegExp(`((?:${UTF8_SEQUENCE.source})+)`);

function countHighBytes(latin1: string, pattern = /[\x80-\xff]/g): number {
  return latin1.match(pattern)?.join("").length ?? 0;
}

/**
 * Decodes Windows-1252, or UTF-8 into which some of that was pasted. Other code pages cannot be told apart, and are
 * refused.
 */
function decodeLegacy(bytes: Buffer): string {
  const latin1 = bytes.toString("latin1");
  const parts = latin1.split(UTF8_SEQUENCES);
  const [high, stray] = [countHighBytes(latin1), countHighBytes(parts.filter((_, index) => index % 2 === 0).join(""))];
  if (stray < high / 4 || (stray < high / 2 && stray < 4)) {
    return parts
      .map((part, index) => iconv.decode(Buffer.from(part, "latin1"), index % 2 ? "utf-8" : "windows-1252"))
      .join("");
  }
  // In Western text accented letters stand alone. In Cyrillic, Greek or Asian text they follow each other.
  if (countHighBytes(latin1, /[\x80-\x9f\xa1-\xff]{4,}|(?:[\x81-\x90][@-~\x80-\xff]){2,}/g) > high / 2) {
    throw new ItemFailure("encoding", "it is neither in UTF-8, UTF-16 nor Windows-1252; save it as UTF-8");
  }
  return iconv.decode(bytes, "windows-1252");
}

/** Returns the name of the file's encoding if that is UTF-16 or UTF-32, in which a letter takes several bytes. */
export function wideEncodingOf(bytes: Buffer): string | undefined {
  const hex = bytes.toString("hex", 0, 4);
  return MARKS.find(([mark]) => hex.startsWith(mark))?.[1] ?? unmarkedUtf16(bytes.subarray(0, 2048));
}

function decodeBytes(bytes: Buffer): string {
  const start = bytes.subarray(0, 2048);
  const marked = wideEncodingOf(bytes);
  if (marked) return iconv.decode(bytes, marked);
  if (isUtf8(bytes)) return bytes.toString();
  const declared = /<meta[^>]+charset=["']?([\w-]+)/i.exec(start.toString("latin1"))?.[1] ?? "";
  const isOther = iconv.encodingExists(declared) && !/^(utf|iso-8859-1$|us-ascii)/i.test(declared);
  return isOther ? iconv.decode(bytes, declared) : decodeLegacy(bytes);
}

/** Turns any file of the user's into text, whichever program saved it. Lines end in `\n`. */
export function decodeText(bytes: Buffer): string {
  return decodeBytes(bytes)
    .replace(/^\ufeff+/, "")
    .replace(/\r\r?\n|\r/g, "\n");
}

/** Decodes a file without which the command cannot go on, so a failure ends the run. */
export function decodeOrStop(bytes: Buffer, name: string): string {
  try {
    return decodeText(bytes);
  } catch (error) {
    throw new Stop("encoding", `Cannot read ${name}: ${messageOf(error)}.`);
  }
}
