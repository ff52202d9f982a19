import { CARD_LIMITS } from "../../core/model/card-size.ts";
import { tooDeep } from "./card-limits.ts";
import { WRITTEN_TAG } from "./context.ts";
import { LITERAL, markLiteralTags } from "./literal-tags.ts";
import { endOfSvg, svgAsImage } from "./svg.ts";
import { isBlockTag, isVoid } from "./tags.ts";

interface Tag {
  name: string;
  closing: boolean;
  selfClosing: boolean;
  attributes: string;
  /** The tag ends at this index of the source. */
  end: number;
}

const NAME = /<(\/?)([a-z][^\s/<>]*)/iy;
/** A quoted value counts as one only if the tag can go on after it. Else its closing quote is missing. */
const ATTRIBUTE =
  /[\s/]*([^\s/<>=]+|=)(?:\s*=\s*(?:"([^"]*)"(?=[\s/>]|[\w-]+=")|'([^']*)'(?=[\s/>])|["']?([^\s<>]*)))?/y;
const END = /[\s/]*>/y;

const CLOSED_BY_NEXT = /^(p|li|d[dt])$/;
const TABLE_PART = /^(caption|colgroup|tbody|thead|tfoot|t[dhr])$/;
/** A standard parser reads what stands in these as text, tags and all, or drops the tags within. */
const SWALLOWING =
  /^(noscript|noembed|noframes|textarea|plaintext|xmp|select|option|optgroup|template|form|html|head|body|frameset)$/;

function matchAt(pattern: RegExp, html: string, index: number): RegExpExecArray | null {
  pattern.lastIndex = index;
  return pattern.exec(html);
}

function readTag(html: string, start: number): Tag | undefined {
  const [opening, closing, name] = matchAt(NAME, html, start) ?? [];
  if (!opening || !name) return undefined;
  let [at, attributes] = [start + opening.length, ""];
  for (let found = matchAt(ATTRIBUTE, html, at); found; found = matchAt(ATTRIBUTE, html, at)) {
    const [whole, key = "", ...values] = found;
    if (/^[\w:-]+$/.test(key))
      attributes += ` ${key}="${(values.find((value) => value !== undefined) ?? "").replaceAll('"', "&quot;")}"`;
    at += whole.length;
  }
  const [end] = matchAt(END, html, at) ?? [];
  if (!end) return undefined;
  return {
    name: name.toLowerCase().replace(/[^\w:-]/g, "-"),
    closing: closing === "/",
    selfClosing: end.includes("/"),
    attributes,
    end: at + end.length,
  };
}

/** An element that holds code, or a drawing, is taken out whole. This is what stood in it. */
export interface Unshown {
  tag: string;
  content: string;
  /** The address that a script is loaded from. */
  source?: string;
}

const DECLARATION = /<(?!!--)[!?][^<>]*>/y;

/** Writes the source out again, without what makes a standard parser lose, move or join text. */
class HtmlRepairer {
  readonly unshown: Unshown[] = [];
  readonly #html: string;
  readonly #out: string[] = [];
  readonly #open: string[] = [];
  readonly #absent = new Set<string>();
  /** Each open table has the name of its open cell here. */
  readonly #cells: (string | undefined)[] = [];
  readonly #nextTableTag = /<table\b|<\/table\b|<t[dhr]\b|$/gi;

  constructor(html: string) {
    this.#html = html;
  }

  /** A parser moves what stands between rows to before the table. It gets a cell, unless the table has just ended. */
  #makeRoomForContent(at: number): void {
    while (this.#cells.length > 0 && !this.#cells.at(-1)) {
      const next = matchAt(this.#nextTableTag, this.#html, at)?.[0].toLowerCase();
      const hasEnded = next === "" || next === "<table";
      if (hasEnded) this.#close("table");
      else this.#out.push(`<td ${WRITTEN_TAG}="none">`);
      this.#cells.pop();
      if (!hasEnded) this.#cells.push("td");
    }
  }

  #text(text: string, at: number): void {
    if (/[^ \t\n\f]/.test(text)) this.#makeRoomForContent(at);
    this.#out.push(text.replaceAll("<", "&lt;"));
  }

  /** Every part of a table ends the open cell, so that this and the parser agree on where cells are. */
  #tablePart({ name, closing, attributes }: Tag): void {
    const cell = this.#cells.pop();
    if (cell) this.#out.push(`</${cell}>`);
    this.#open.length = this.#open.lastIndexOf("table") + 1;
    this.#cells.push(!closing && /^(t[dh]|caption)$/.test(name) ? name : undefined);
    this.#out.push(closing ? `</${name}>` : `<${name}${attributes}>`);
  }

  /**
   * A parser carries an unclosed mark on into every later block, one level deeper each time. Here it ends with its
   * block.
   */
  #close(name: string): void {
    const at = this.#open.lastIndexOf(name);
    const isReachable = at >= 0 && (name === "table" || at > this.#open.lastIndexOf("table"));
    const [, ...inner] = isReachable ? this.#open.splice(at, isBlockTag(name) ? this.#open.length : 1) : [];
    for (const each of inner.toReversed()) if (!isBlockTag(each)) this.#out.push(`</${each}>`);
    this.#out.push(`</${name}>`);
  }

  #tag(tag: Tag, at: number): void {
    const { closing } = tag;
    const name = SWALLOWING.test(tag.name) || TABLE_PART.test(tag.name) ? "div" : tag.name;
    const attributes = name === tag.name ? tag.attributes : `${tag.attributes} ${WRITTEN_TAG}="${tag.name}"`;
    if (name === "col") {
      if (!closing && this.#cells.length > 0 && !this.#cells.at(-1)) this.#out.push(`<col${attributes}>`);
      return;
    }
    if (closing && name !== "br") {
      if (name === "table") this.#cells.pop();
      else if (isVoid(name) || name === "iframe" || (this.#cells.length > 0 && !this.#cells.at(-1))) return;
      this.#close(name);
      return;
    }
    this.#makeRoomForContent(at);
    if (CLOSED_BY_NEXT.test(name) && this.#open.findLast(isBlockTag) === name) this.#close(name);
    const isEmpty = !isVoid(name) && (tag.selfClosing || name === "iframe");
    this.#out.push(`<${name}${attributes}>${isEmpty ? `</${name}>` : ""}`);
    if (isEmpty || isVoid(name)) return;
    if (name === "table") this.#cells.push(undefined);
    // A standard parser needs quadratic time for deep nesting, so far too deep a card is refused before it runs.
    if (this.#open.push(name) > CARD_LIMITS.nesting * 5) throw tooDeep();
  }

  /** What has been sought in vain once is not sought again, which would take quadratic time. */
  #find(pattern: string, from: number): RegExpExecArray | null {
    const found = this.#absent.has(pattern) ? null : matchAt(new RegExp(pattern, "gi"), this.#html, from);
    if (!found) this.#absent.add(pattern);
    return found;
  }

  /** Returns the index after an element that holds no content, or undefined if nothing closes it. */
  #takeOut({ name, selfClosing, attributes, end }: Tag): number | undefined {
    if (selfClosing) return end;
    const closer = this.#find(`</${name}\\s*>`, end);
    if (!closer) return undefined;
    const content = this.#html.slice(end, closer.index);
    this.unshown.push({ tag: name, content, source: / src="([^"]+)"/i.exec(attributes)?.[1] });
    if (/type="math\/tex/.test(attributes))
      this.#out.push(`<math alttext="${content.replaceAll('"', "&quot;")}"></math>`);
    return closer.index + closer[0].length;
  }

  /** Writes the markup that starts here, and returns the index after it. Returns undefined where there is only text. */
  #markup(at: number): number | undefined {
    const html = this.#html;
    const skipped = html.startsWith("<!--", at) ? this.#find("-->", at + 2) : matchAt(DECLARATION, html, at);
    if (skipped) return skipped.index + skipped[0].length;
    const tag = readTag(html, at);
    if (!tag) return undefined;
    if (/^(script|style|title)$/.test(tag.name)) return tag.closing ? tag.end : this.#takeOut(tag);
    const svgEnd = tag.name === "svg" && !tag.closing ? endOfSvg(html, at) : undefined;
    if (svgEnd) {
      this.#makeRoomForContent(at);
      this.unshown.push({ tag: "svg", content: html.slice(at, svgEnd) });
      this.#out.push(svgAsImage(html.slice(at, svgEnd).replaceAll(LITERAL, "<")));
    } else if (this.#cells.length > 0 && TABLE_PART.test(tag.name)) this.#tablePart(tag);
    else this.#tag(tag, at);
    return svgEnd ?? tag.end;
  }

  repairHtml(): string {
    const html = this.#html;
    let from = 0;
    for (let at = html.indexOf("<"); at >= 0; at = html.indexOf("<", Math.max(from, at + 1))) {
      this.#text(html.slice(from, at), from);
      from = this.#markup(at) ?? at;
    }
    this.#text(html.slice(from), from);
    return this.#out.join("");
  }
}

const WORD_MARKER = /<!(?:--)?\[if !supportLists\](?:--)?>(.{0,1000}?)<!(?:--)?\[endif\](?:--)?>/gis;

/**
 * Turns any HTML into plain tags and text, with no comments, scripts or declarations, which parse5 then reads without
 * loss. A comment or script that nothing closes is text, and hides nothing.
 */
export function repairHtml(source: string): { html: string; unshown: Unshown[] } {
  const repairer = new HtmlRepairer(
    markLiteralTags(source, "html").replace(WORD_MARKER, "<word-marker>$1</word-marker>"),
  );
  const html = repairer.repairHtml().replaceAll(LITERAL, "&lt;");
  const restore = (each: Unshown): Unshown => ({ ...each, content: each.content.replaceAll(LITERAL, "<") });
  return { html, unshown: repairer.unshown.map(restore) };
}
