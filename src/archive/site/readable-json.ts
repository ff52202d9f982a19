// Guru's Pages have no HTML, and the format of their JSON is not published. So this takes every text and address of
// it in order, whatever the nodes are called, and leaves out only what is known to describe the layout.

import { isUuid } from "../../core/model/guru-urls.ts";
import { isBlank, parseJson } from "../../core/text/text.ts";

const LAYOUT_KEY =
  /^(type|kind|id|key|uuid|version|style|variant|layout|size|mode|class(name)?|.*(colou?r|align(ment)?|width|height|gradient|padding|margin))$/i;

/** A piece is a run of words, or an address or id. A line is the pieces of one paragraph or the like. */
export type Piece = { words: string } | { reference: string };

const MOST_DEPTH = 500;

function isNode(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isReference(text: string): boolean {
  return isUuid(text) || /^(https?:\/\/|mailto:)\S+$/.test(text);
}

class Lines {
  readonly lines: Piece[][] = [[]];

  #add(piece: Piece): void {
    this.lines.at(-1)?.push(piece);
  }

  #end(): void {
    if (this.lines.at(-1)?.length) this.lines.push([]);
  }

  #string(key: string, text: string, depth: number): void {
    const nested = /^\s*[[{]/.test(text) && key !== "text" ? parseJson(text) : undefined;
    if (nested) this.visit(nested, key, depth + 1, false);
    else if (key === "text") this.#add({ words: text });
    else if (isReference(text)) this.#add({ reference: text });
    else if (!LAYOUT_KEY.test(key) && !isBlank(text)) {
      this.#end();
      this.#add({ words: text });
      this.#end();
    }
  }

  /** A node that stands beside a text, as a link does, is `inline` and ends no line. */
  visit(value: unknown, key: string, depth: number, inline: boolean): void {
    if (depth > MOST_DEPTH) throw new RangeError("it nests too deeply");
    if (typeof value === "string") this.#string(key, value, depth);
    else if (Array.isArray(value)) {
      const hasText = value.some((each) => isNode(each) && typeof each.text === "string");
      for (const each of value) this.visit(each, key, depth + 1, hasText);
    } else if (isNode(value)) {
      if (!inline) this.#end();
      for (const [name, field] of Object.entries(value)) this.visit(field, name, depth + 1, inline);
      if (!inline) this.#end();
    }
  }
}

/** Returns the lines of a document. One that is no JSON, or nests too deeply, is one line as it is. */
export function readableLines(source: string): Piece[][] {
  const [json, lines] = [parseJson(source), new Lines()];
  if (json === undefined) return [[{ words: source }]];
  try {
    lines.visit(json, "", 0, false);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return [[{ words: source }]];
  }
  return lines.lines.filter((line) => line.length > 0);
}
