import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { ItemFailure, messageOf, Stop } from "../errors.ts";
import { decodeAs, isCodePage, likeliestCodePage } from "./code-pages.ts";
import { quote } from "./text.ts";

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
const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/;

const UTF8_SEQUENCES = new RegExp(`((?:${UTF8_SEQUENCE.source})+)`);

function countHighBytes(latin1: string, pattern = /[\x80-\xff]/g): number {
  return latin1.match(pattern)?.join("").length ?? 0;
}

function strayParts(latin1: string): string {
  return latin1
    .split(UTF8_SEQUENCES)
    .filter((_, index) => index % 2 === 0)
    .join("");
}

/** This stands for UTF-8 into which some Windows-1252 was pasted. */
const MIXED = "mixed";

/** The code page is guessed from this many different words. */
const SAMPLE = 2000;

/** Is told that a file's code page is a guess, in words that follow the file's name. */
export type OnGuess = (remark: string) => void;

/** Tells a code page of Latin letters from UTF-8 with some Windows-1252 in it. The code pages of other scripts are refused. */
function legacyEncodingOf(pieces: Iterable<Buffer>, onGuess?: OnGuess): string {
  let [high, stray, inRuns] = [0, 0, 0];
  const words = new Set<string>();
  for (const piece of pieces) {
    const latin1 = piece.toString("latin1");
    high += countHighBytes(latin1);
    stray += countHighBytes(strayParts(latin1));
    inRuns += countHighBytes(latin1, /[\x80-\x9f\xa1-\xff]{4,}|(?:[\x81-\x90][@-~\x80-\xff]){2,}/g);
    for (const [word] of words.size < SAMPLE ? latin1.matchAll(/[a-z\x80-\xff]+/gi) : [])
      if (words.size < SAMPLE && /[\x80-\xff]/.test(word)) words.add(word.slice(0, 50));
  }
  if (stray < high / 4 || (stray < high / 2 && stray < 4)) return MIXED;
  // In Latin text accented letters mostly stand alone. In Cyrillic, Greek or Asian text they follow each other.
  if (inRuns > high / 2)
    throw new ItemFailure(
      "encoding",
      "it is neither in UTF-8, UTF-16 nor a code page of Latin letters; save it as UTF-8",
    );
  const page = likeliestCodePage([...words]);
  const samples = [...words].slice(0, 3).map((word) => quote(decodeAs(page, Buffer.from(word, "latin1"))));
  onGuess?.(
    `is not in UTF-8, so it was read as ${page}. If ${samples.join(", ")} looks wrong, save it as UTF-8 and run again.`,
  );
  return page;
}

function decodeMixed(piece: Buffer): string {
  const parts = piece.toString("latin1").split(UTF8_SEQUENCES);
  return parts
    .map((part, index) => iconv.decode(Buffer.from(part, "latin1"), index % 2 ? "utf-8" : "windows-1252"))
    .join("");
}

/** Returns the name of the file's encoding if that is UTF-16 or UTF-32, in which a letter takes several bytes. */
export function wideEncodingOf(bytes: Buffer): string | undefined {
  const hex = bytes.toString("hex", 0, 4);
  return MARKS.find(([mark]) => hex.startsWith(mark))?.[1] ?? unmarkedUtf16(bytes.subarray(0, 2048));
}

/** Reads a file from its start at each call. Each piece ends after a space or a line, so that no UTF-8 letter is cut. */
export type Pieces = () => Iterable<Buffer>;

function encodingOf(pieces: Pieces, onGuess?: OnGuess): string {
  const [first = Buffer.alloc(0)] = pieces();
  const marked = wideEncodingOf(first);
  if (marked) return marked;
  for (const piece of pieces()) {
    if (isUtf8(piece)) continue;
    const declared = /<meta[^>]+charset=["']?([\w-]+)/i.exec(first.toString("latin1", 0, 2048))?.[1] ?? "";
    const isOther = iconv.encodingExists(declared) && !/^(utf|iso-8859-1$|us-ascii)/i.test(declared);
    return isOther ? declared : legacyEncodingOf(pieces(), onGuess);
  }
  return "utf-8";
}

function* textsOf(pieces: Iterable<Buffer>, encoding: string): Generator<string> {
  const write = isCodePage(encoding) ? decodeAs.bind(undefined, encoding) : encoding === MIXED && decodeMixed;
  const decoder = write ? { write, end: () => "" } : iconv.getDecoder(encoding);
  const withNewlines = (text: string): string => text.replace(/\r\r?\n|\r/g, "\n");
  let [held, isStart] = ["", true];
  for (const piece of pieces) {
    const text = held + (isStart ? decoder.write(piece).replace(/^\ufeff+/, "") : decoder.write(piece));
    // The next piece may begin with the rest of this line's end.
    held = /\r{0,2}$/.exec(text.slice(-2))?.[0] ?? "";
    isStart = false;
    yield withNewlines(text.slice(0, text.length - held.length));
  }
  yield withNewlines(held + (decoder.end() ?? ""));
}

/** Turns any file of the user's into text, whichever program saved it. Lines end in `\n`. */
export function decodeText(bytes: Buffer, onGuess?: OnGuess): string {
  return [
    ...textsOf(
      [bytes],
      encodingOf(() => [bytes], onGuess),
    ),
  ].join("");
}

/**
 * Decodes a file piece by piece, as `decodeText` does at once. The command cannot go on without the file, so an encoding
 * that cannot be read ends the run.
 */
export function decodePieces(pieces: Pieces, name: string, onGuess?: OnGuess): Generator<string> {
  try {
    return textsOf(pieces(), encodingOf(pieces, onGuess));
  } catch (error) {
    if (!(error instanceof ItemFailure)) throw error;
    throw new Stop("encoding", `Cannot read ${name}: ${messageOf(error)}.`);
  }
}

export function decodeOrStop(bytes: Buffer, name: string): string {
  return [...decodePieces(() => [bytes], name)].join("");
}
