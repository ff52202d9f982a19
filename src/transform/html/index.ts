export { CARD_LIMITS } from "./card-limits.ts";
export { type Conversion, type ConvertOptions, convertCard, draftCard, finishDraft } from "./convert.ts";

export { type Addresses, type CardFile, filesNamedIn, linkedText, StandaloneCard } from "./standalone.ts";
