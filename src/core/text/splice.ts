import iconv from "iconv-lite";
import { wideEncodingOf } from "./decode.ts";

// Decoding a file and encoding it again may change bytes that nobody asked to change. So this reads the file as
// characters that remember their place, and copies all bytes outside the replaced ones as they are.

/** A splice replaces the bytes from `start` up to `end` by a text in ASCII. */
export interface Splice {
  start: number;
  end: number;
  text: string;
}

/** A piece of a file has one UTF-16 unit for each character. */
export interface Piece {
  text: string;
  /** Each character begins at this byte of the file. One more entry says where the piece ends. */
  offsets: number[];
}

const PIECE_LENGTH = 16_384;
/** A piece ends before one of these, which stand in no address. */
const GAPS = new Set([..." \t\n<>,。、，"].map((gap) => gap.charCodeAt(0)));
const WINDOWS_1252 = iconv.decode(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), "windows-1252");

/** Holds a file in any encoding. It is read a piece at a time, so that its script has no bearing on the memory. */
export class SplicedFile {
  readonly #bytes: Buffer;
  readonly #encoding: string;
  readonly #width: number;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
    this.#encoding = wideEncodingOf(bytes) ?? "latin1";
    this.#width = this.#encoding === "latin1" ? 1 : this.#encoding.includes("16") ? 2 : 4;
  }

  /** Returns how many bytes the character has. A well-formed UTF-8 sequence is one, and any other byte one of Windows-1252. */
  #lengthAt(offset: number): number {
    const first = this.#bytes[offset] ?? 0;
    if (this.#width > 1 || first < 0xc2 || first > 0xf4) return this.#width;
    const length = first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
    for (let next = 1; next < length; next++) if ((this.#bytes[offset + next] ?? 0) >> 6 !== 2) return 1;
    return length;
  }

  #unitAt(offset: number, length: number): number {
    const bytes = this.#bytes;
    if (this.#width > 1)
      return Math.min(bytes[this.#encoding.endsWith("le") ? "readUIntLE" : "readUIntBE"](offset, length), 0xffff);
    const first = bytes[offset] ?? 0;
    if (length === 1) return WINDOWS_1252.charCodeAt(first);
    let code = first & (0xff >> (length + 1));
    for (let next = 1; next < length; next++) code = (code << 6) | ((bytes[offset + next] ?? 0) & 0x3f);
    return Math.min(code, 0xffff);
  }

  /** Yields the file's text. No piece ends within an address, or between the two characters that end a line. */
  *pieces(): Generator<Piece> {
    const end = this.#bytes.length - (this.#bytes.length % this.#width);
    for (let offset = 0; offset < end; ) {
      const units: number[] = [];
      const offsets = [offset];
      while (offset < end) {
        const length = this.#lengthAt(offset);
        const unit = this.#unitAt(offset, length);
        if (units.length >= PIECE_LENGTH && GAPS.has(unit) && units.at(-1) !== 0x0d) break;
        offset += length;
        units.push(unit);
        offsets.push(offset);
      }
      yield { text: Buffer.from(Uint16Array.from(units).buffer).toString("utf16le"), offsets };
    }
  }

  /** Returns the file's bytes with these splices, which are in order and do not overlap. */
  spliced(splices: readonly Splice[]): Buffer {
    let copied = 0;
    const parts = splices.flatMap(({ start, end, text }) => {
      const kept = this.#bytes.subarray(copied, start);
      copied = end;
      return [kept, iconv.encode(text, this.#encoding, { addBOM: false })];
    });
    return Buffer.concat([...parts, this.#bytes.subarray(copied)]);
  }
}
