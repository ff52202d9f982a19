import type { HTMLElement } from "node-html-parser";
import { isBlank } from "../../../core/text/text.ts";
import { type Context, children, type Handler, isText, type Piece, tagOf, textPiece } from "../context.ts";
import { cssOf, isStyled } from "../css.ts";

/** A browser puts the quotation marks around a `<q>`, and single ones around one within another. */
export const quotation: Handler = (element, context) => {
  let isInner = false;
  for (let above = element.parentNode; above; above = above.parentNode) if (tagOf(above) === "q") isInner = !isInner;
  return [
    textPiece(isInner ? "‘" : "“", context),
    ...children(element, context),
    textPiece(isInner ? "’" : "”", context),
  ];
};

/** A browser puts the reading of a Japanese or Chinese word above it. On the line it needs brackets, unless it has its own. */
export const reading: Handler = (element, context) => {
  const pieces = children(element, context);
  const hasBrackets = element.parentNode?.children.some((sibling) => tagOf(sibling) === "rp");
  return hasBrackets || isBlank(element.text) ? pieces : [textPiece("(", context), ...pieces, textPiece(")", context)];
};

type Shift = "raised" | "lowered";

function pairs(plain: string, shifted: string): Map<string, string> {
  return new Map([...plain].map((character, index) => [character, [...shifted][index] ?? character]));
}

/** Notion cannot raise or lower text, but Unicode has most digits, signs and small letters in both forms. */
const SHIFTS = {
  raised: {
    sign: "^",
    characters: pairs("0123456789+-−–=(), abcdefghijklmnoprstuvwxyz", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻⁼⁽⁾, ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ"),
  },
  lowered: {
    sign: "_",
    characters: pairs("0123456789+-−–=(), aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉₊₋₋₋₌₍₎, ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ"),
  },
};

/** These mean the same on the line: the ending of "1st", a mark in square brackets, and signs such as ® and †. */
const CLEAR_ON_THE_LINE = /^(st|nd|rd|th|\[.*\]|[^\p{L}\p{N}+−-]*)$/u;
/** Longer text than this is small print, and no exponent or index. */
const LONGEST_SHIFTED = 20;

export function shiftOf(element: HTMLElement, tag: string): Shift | undefined {
  const align = (isStyled(element) && cssOf(element).get("vertical-align")) || "";
  if (/^t[dhr]$/.test(tag)) return undefined;
  return tag === "sup" || align === "super" ? "raised" : tag === "sub" || align === "sub" ? "lowered" : undefined;
}

/** Writes raised or lowered text so that it cannot be read as part of what stands before it: 10⁶, or else 10^(0.5). */
export function shifted(pieces: Piece[], shift: Shift, context: Context): Piece[] {
  const text = pieces
    .map((piece) => (isText(piece) ? piece.span.text : ""))
    .join("")
    .trim();
  if (isBlank(text) || CLEAR_ON_THE_LINE.test(text)) return pieces;
  const { sign, characters } = SHIFTS[shift];
  const isSimple = pieces.every((piece) => isText(piece) && !piece.follows && !piece.span.inline);
  if (isSimple && !/\p{L}{4}/u.test(text) && [...text].every((character) => characters.has(character))) {
    const shiftAll = (plain: string): string =>
      [...plain].map((character) => characters.get(character) ?? character).join("");
    return pieces.map((piece) =>
      isText(piece) ? { ...piece, span: { ...piece.span, text: shiftAll(piece.span.text) } } : piece,
    );
  }
  context.card.warn("superscript", "Raised or lowered text stands on the line, after ^ or _ if it is short.");
  const isShort = isSimple && text.length <= LONGEST_SHIFTED;
  return isShort
    ? [textPiece(`${sign}(`, context), ...pieces, textPiece(")", context)]
    : [textPiece(" ", context), ...pieces];
}
