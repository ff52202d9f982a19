import iconv from "iconv-lite";

const MARKS: [string, string][] = [
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["efbbbf", "utf-8"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

/** UTF-16 without a mark gives itself away: in mostly Latin text every other byte is zero. */
function unmarkedUtf16(start: Buffer): string | undefined {
  const zeros = (parity: number): number => start.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zeros(1) > start.length / 5) return "utf-16le";
  return zeros(0) > start.length / 5 ? "utf-16be" : undefined;
}

function decodeBytes(bytes: Buffer): string {
  const start = bytes.subarray(0, 2048);
  const hex = start.toString("hex", 0, 4);
  const marked = MARKS.find(([mark]) => hex.startsWith(mark))?.[1] ?? unmarkedUtf16(start);
  if (marked && marked !== "utf-8") return iconv.decode(bytes, marked);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const declared = /<meta[^>]+charset=["']?([\w-]+)/i.exec(start.toString("latin1"))?.[1] ?? "";
    if (iconv.encodingExists(declared) && !/^(utf|iso-8859-1$|us-ascii)/i.test(declared))
      return iconv.decode(bytes, declared);
    // One broken byte does not make Windows-1252 of a text that is UTF-8 elsewhere.
    const lenient = bytes.toString();
    const count = (pattern: RegExp): number => lenient.match(pattern)?.length ?? 0;
    return marked || count(/[\u0080-\ufffc]/g) > count(/\ufffd/g) ? lenient : iconv.decode(bytes, "windows-1252");
  }
}

/** The one way in which a user's file becomes text, whichever program saved it. Lines end in `\n`. */
export function decodeText(bytes: Buffer): string {
  return decodeBytes(bytes)
    .replace(/^\ufeff+/, "")
    .replace(/\r\r?\n|\r/g, "\n");
}
