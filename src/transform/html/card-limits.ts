import { ItemFailure } from "../../core/errors.ts";
import { CARD_LIMITS } from "../../core/model/card-size.ts";
import { formatCount } from "../../core/text/text.ts";

export function tooDeep(): ItemFailure {
  return new ItemFailure("card-too-deep", `Its elements nest more than ${CARD_LIMITS.nesting} levels deep.`);
}

export function tooLarge(): ItemFailure {
  const [markup, total] = [CARD_LIMITS.markup / 1e6, CARD_LIMITS.total / 1e6];
  return new ItemFailure(
    "card-too-large",
    `It is larger than a card may be: ${markup} MB of markup, ${total} MB with embedded pictures, ${formatCount(CARD_LIMITS.parts)} elements, styles or lines, a million cells a table.`,
  );
}

/** Refuses a text in which a global pattern matches more often than a card may have parts. */
export function limitParts(text: string, part: RegExp): void {
  if (text.length <= CARD_LIMITS.parts) return;
  part.lastIndex = 0;
  for (let count = 1; part.test(text); count++) if (count > CARD_LIMITS.parts) throw tooLarge();
}
