import { type Color, HUES } from "../../core/blocks/model.ts";
import { shorten } from "../../core/text/text.ts";

/** The Markdown is not in the dialect as it is documented, or does not agree with the card. It then proves nothing. */
export class Unconfirmed extends Error {
  /** The message without any text of the page. */
  readonly shape: string;

  constructor(message: string, shape = message) {
    super(message);
    this.shape = shape;
  }
}

export function unknownSyntax(text: string): Unconfirmed {
  const tag = tagAt(text);
  const shape = tag
    ? `<${[tag.name, ...Object.keys(tag.attributes)].join(" ")}>`
    : /^[\s!-/:-@[-`{-~]{0,8}/.exec(text)?.[0];
  // A file's address would let anybody read the file, so it is kept off the screen.
  const shown = shorten(text.replace(/https?:[^\s"]*/g, "…"), 60);
  return new Unconfirmed(`unknown syntax at ${JSON.stringify(shown)}`, `unknown syntax at ${JSON.stringify(shape)}`);
}

export interface Tag {
  name: string;
  attributes: Record<string, string>;
  /** It has no body, and no closing tag follows. */
  isEmpty: boolean;
  /** The tag as it is written. */
  source: string;
}

const OPENING_TAG = /<([a-z][\w-]*)((?: [\w-]+="[^"]*")*)( ?\/)?>/y;

/** Returns the opening tag that stands at this place in the text, if one does. */
export function tagAt(text: string, index = 0): Tag | undefined {
  OPENING_TAG.lastIndex = index;
  const [source, name = "", attributes = "", slash] = OPENING_TAG.exec(text) ?? [];
  if (!source) return undefined;
  const pairs = [...attributes.matchAll(/ ([\w-]+)="([^"]*)"/g)].map(([, key, value]) => [key, value]);
  return { name, attributes: Object.fromEntries(pairs), isEmpty: slash !== undefined, source };
}

/** Returns a tag's attributes. One that is not named here may stand for a change, so it is never skipped. */
export function attributesOf<Name extends string>(tag: Tag, ...known: Name[]): Partial<Record<Name, string>> {
  if (Object.keys(tag.attributes).some((key) => !known.some((name) => name === key))) throw unknownSyntax(tag.source);
  const values: Partial<Record<Name, string>> = {};
  for (const name of known) values[name] = tag.attributes[name];
  return values;
}

const COLORS = new Map<string, Color>(
  HUES.flatMap((hue) => [
    [hue, hue],
    [`${hue}_bg`, `${hue}_background`],
  ]),
);

export function colorNamed(name: string | undefined): Color | undefined {
  if (name !== undefined && !COLORS.has(name)) throw unknownSyntax(`color="${name}"`);
  return COLORS.get(name ?? "");
}

export function isTrue(value: string | undefined): boolean {
  if (value !== undefined && value !== "true" && value !== "false") throw unknownSyntax(value);
  return value === "true";
}
