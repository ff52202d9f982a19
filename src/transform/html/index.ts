export { CARD_LIMITS } from "./card-limits.ts";
export { type Conversion, type ConvertOptions, convertCard, draftCard, finishDraft } from "./convert.ts";
export { originalHtml } from "./preview-html.ts";
