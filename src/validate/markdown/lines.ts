import { type Tag, tagAt, unknownSyntax } from "./syntax.ts";

/** Hands out the lines of a text one by one. */
export class Lines {
  readonly isUnderItem: boolean;
  readonly #lines: readonly string[];
  #at = 0;

  constructor(lines: readonly string[], isUnderItem = false) {
    this.#lines = lines;
    this.isUnderItem = isUnderItem;
  }

  /** The next line, or undefined at the end. */
  get next(): string | undefined {
    return this.#lines[this.#at];
  }

  /** The opening tag that fills the next line, if one does. An empty one may be closed there, as `<td></td>` is. */
  get nextTag(): Tag | undefined {
    const tag = tagAt(this.next ?? "");
    if (tag && this.next === `${tag.source}</${tag.name}>`) return { ...tag, isEmpty: true };
    return tag?.source === this.next ? tag : undefined;
  }

  take(): string {
    const line = this.#lines[this.#at++];
    if (line === undefined) throw unknownSyntax("the end of the page");
    return line;
  }

  /** Moves past the next line if it is this one, and tells whether it was. */
  skip(line: string): boolean {
    if (this.next !== line) return false;
    this.#at++;
    return true;
  }

  expect(line: string): void {
    if (!this.skip(line)) throw unknownSyntax(this.take());
  }

  /** Takes the next line, which has to be a tag with one of these names. */
  takeTag(...names: string[]): Tag {
    const [tag, line] = [this.nextTag, this.take()];
    if (!tag || !names.includes(tag.name)) throw unknownSyntax(line);
    return tag;
  }

  /** Reads one part after another, up to and with the closing line. */
  takeUntil<T>(closing: string, read: () => T): T[] {
    const parts: T[] = [];
    while (!this.skip(closing)) parts.push(read());
    return parts;
  }

  /** Takes the one line of text that a tag encloses, which may be missing. */
  takeBodyOf(tag: Tag): string {
    if (tag.isEmpty || this.skip(`</${tag.name}>`)) return "";
    const line = this.take();
    this.expect(`</${tag.name}>`);
    return line;
  }

  /** Takes the lines that are indented this far, with the blank ones between them, and removes the indent. */
  takeIndented(width: number): Lines {
    const [from, indent] = [this.#at, " ".repeat(width)];
    for (let at = from; this.#lines[at] === "" || this.#lines[at]?.startsWith(indent); at++)
      if (this.#lines[at] !== "") this.#at = at + 1;
    const lines = this.#lines.slice(from, this.#at).map((line) => line.slice(width));
    return new Lines(lines, true);
  }
}
