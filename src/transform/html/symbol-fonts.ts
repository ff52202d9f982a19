// In a symbol font the letter `m` shows µ, and `ü` shows ✓. Notion has no such fonts, so it needs the sign itself.

import { codePoint } from "dingbat-to-unicode";
import iconv from "iconv-lite";
import type { HTMLElement } from "node-html-parser";
import { tagOf } from "./context.ts";
import { cssOf, isStyled } from "./css.ts";

const SYMBOL_FONT =
  /^(symbol( ?mt)?|w[ei](b|ng)dings.*|.*dingbats|monotype sorts|marlett|mt extra|bookshelf symbol 7)$/;

/** Few fonts have the exact signs on the left, so those on the right stand for them. */
const COMMON_SIGNS = new Map(
  "μµ 🗶✗ 🗴✗ 🗙✗ 🗸✓ 🗷☒ 🗵☒ 🗹☑ 🞏☐ 🞎☐ 🞐☐ 🡨← 🡪→ 🡩↑ 🡫↓ 🡬↖ 🡭↗ 🡯↙ 🡮↘ 🡸← 🡺→ 🡹↑ 🡻↓ ⮘◄ ⮚➢ ⚫● 🕿☎ 🖂✉ 🖉✏"
    .split(" ")
    .map((pair): [string, string] => [[...pair][0] ?? "", [...pair][1] ?? ""]),
);

/** Returns the symbol font that an element's text is set in, given that of its parent. */
export function symbolFontOf(element: HTMLElement, inherited: string | undefined): string | undefined {
  const families =
    (isStyled(element) && cssOf(element).get("font-family")) ||
    (tagOf(element) === "font" && element.getAttribute("face")?.toLowerCase());
  if (!families || families === "inherit") return inherited;
  const first = families.split(",")[0]?.replace(/["']/g, "").trim() ?? "";
  return SYMBOL_FONT.test(first) ? first.replace(/ ?mt$/, "").replace(/dings(?=\d)/, "dings ") : undefined;
}

/** Returns a character's place in such a font. Word may write that as a private character from U+F020 on. */
function placeOf(character: string): number | undefined {
  const code = character.codePointAt(0) ?? 0;
  if (code <= 0xff || (code >= 0xf020 && code <= 0xf0ff)) return code & 0xff;
  const [byte] = iconv.encode(character, "windows-1252");
  return byte === "?".charCodeAt(0) ? undefined : byte;
}

/**
 * Returns the signs that a text shows in a symbol font. Returns undefined if the font is not known, or if the text has
 * real words, which a paste has carried the font on to.
 */
export function signsShownBy(text: string, font: string): string | undefined {
  if (!codePoint(font, 0x41) || /(?=[a-z]*[aeiou])([a-z])(?!\1)[a-z]{3}/i.test(text)) return undefined;
  return text.replace(/\S/gu, (character) => {
    const sign = codePoint(font, placeOf(character) ?? 0)?.string ?? character;
    return COMMON_SIGNS.get(sign) ?? sign;
  });
}
