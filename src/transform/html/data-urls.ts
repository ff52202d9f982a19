import { sha256 } from "../../core/digest.ts";
import { percentDecode } from "../../core/text/text.ts";

/** This file stood in the card itself, as a `data:` address. */
export interface EmbeddedFile {
  address: string;
  contentType: string;
  bytes: Uint8Array;
}

/** The short mark that stands for a long address while a card is parsed begins with this. */
export const SET_ASIDE = "data:aside,";
const LONG_DATA_URL =
  /(?<=(?:src|href|poster|background)\s?=\s?["']|\]\(|url\((?:["']|&quot;)?)data:[\w/+.-]*;base64,/gi;

/** Collects the embedded files of one card. */
export class EmbeddedFiles {
  readonly files = new Map<string, EmbeddedFile>();
  readonly #setAside: string[] = [];

  /** Takes long `data:` addresses out of a card, so that no parser has to walk through megabytes of them. */
  setAside(source: string): string {
    if (!/;base64,/i.test(source)) return source;
    const end = /[^\w+/=\s-]|$/g;
    let kept = "";
    let from = 0;
    for (const match of source.matchAll(LONG_DATA_URL)) {
      end.lastIndex = match.index + match[0].length;
      const to = end.exec(source)?.index ?? source.length;
      if (to - match.index < 10_000) continue;
      kept += `${source.slice(from, match.index)}${SET_ASIDE}${this.#setAside.push(source.slice(match.index, to)) - 1}.`;
      from = to;
    }
    return kept + source.slice(from);
  }

  /** Puts back what `setAside` took out. A card may show such an address as text, in a code sample. */
  restore(text: string): string {
    if (this.#setAside.length === 0) return text;
    return text.replace(/data:aside,(\d+)\./g, (mark, index: string) => this.#setAside[Number(index)] ?? mark);
  }

  add(dataUrl: string): string | undefined {
    const url = this.restore(dataUrl);
    const comma = url.indexOf(",");
    if (comma < 0) return undefined;
    const [header, data] = [url.slice("data:".length, comma), this.restore(percentDecode(url.slice(comma + 1)))];
    const bytes = Buffer.from(data, /;base64$/i.test(header) ? "base64" : "utf8");
    if (bytes.length === 0) return undefined;
    const address = `embedded:${sha256(bytes)}`;
    this.files.set(address, { address, contentType: header.split(";")[0] ?? "", bytes });
    return address;
  }
}
