import iconv from "iconv-lite";
import { UTF8_SEQUENCE, wideEncodingOf } from "./decode.ts";

// Decoding a file and encoding it again may change bytes that nobody asked to change. So this reads the file as
// characters that remember their place, and copies all bytes outside the replaced ones as they are.

/** A splice replaces the characters from `start` up to `end` by a text in ASCII. */
export interface Splice {
  start: number;
  end: number;
  text: string;
}

/** A well-formed UTF-8 sequence is one character, and any other byte is one of Windows-1252. */
const NARROW_CHARACTER = new RegExp(`${UTF8_SEQUENCE.source}|[\\x80-\\xff]`, "g");

/** Holds a file in any encoding as a text of one UTF-16 unit for each character. */
export class SplicedFile {
  readonly text: string;
  readonly #bytes: Buffer;
  readonly #encoding: string;
  readonly #width: number;
  /** Each character that is longer than the others has its index here, and the bytes that it has more. */
  readonly #longer: [index: number, bytes: number][] = [];

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
    this.#encoding = wideEncodingOf(bytes) ?? "latin1";
    this.#width = this.#encoding === "latin1" ? 1 : this.#encoding.includes("16") ? 2 : 4;
    this.text = this.#width === 1 ? this.#readNarrow() : this.#readWide();
  }

  #readNarrow(): string {
    let extra = 0;
    return this.#bytes.toString("latin1").replace(NARROW_CHARACTER, (character: string, offset: number) => {
      if (character.length === 1) return iconv.decode(Buffer.from(character, "latin1"), "windows-1252");
      this.#longer.push([offset - extra, character.length - 1]);
      extra += character.length - 1;
      return Buffer.from(character, "latin1").toString().charAt(0);
    });
  }

  #readWide(): string {
    const count = Math.floor(this.#bytes.length / this.#width);
    const units = Buffer.alloc(2 * count);
    const read = this.#encoding.endsWith("le") ? "readUIntLE" : "readUIntBE";
    for (let index = 0; index < count; index++)
      units.writeUInt16LE(Math.min(this.#bytes[read](index * this.#width, this.#width), 0xffff), 2 * index);
    return units.toString("utf16le");
  }

  /** Returns the file's bytes with these splices, which are in order and do not overlap. */
  spliced(splices: readonly Splice[]): Buffer {
    let [next, extra, copied] = [0, 0, 0];
    const offsetOf = (index: number): number => {
      for (let each = this.#longer[next]; each && each[0] < index; each = this.#longer[++next]) extra += each[1];
      return index * this.#width + extra;
    };
    const parts = splices.flatMap(({ start, end, text }) => {
      const kept = this.#bytes.subarray(copied, offsetOf(start));
      copied = offsetOf(end);
      return [kept, iconv.encode(text, this.#encoding, { addBOM: false })];
    });
    return Buffer.concat([...parts, this.#bytes.subarray(copied)]);
  }
}
