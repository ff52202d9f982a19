import { ItemFailure } from "../../core/errors.ts";
import { CARD_LIMITS } from "../../core/model/card-size.ts";

export function tooDeep(): ItemFailure {
  return new ItemFailure("card-too-deep", `Its elements nest more than ${CARD_LIMITS.nesting} levels deep.`);
}

export function tooLarge(): ItemFailure {
  const [markup, total] = [CARD_LIMITS.markup / 1e6, CARD_LIMITS.total / 1e6];
  return new ItemFailure(
    "card-too-large",
    `It is larger than a card may be: ${markup} MB of markup, ${total} MB with embedded pictures, a million cells a table.`,
  );
}
