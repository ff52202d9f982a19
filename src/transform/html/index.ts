export { CARD_LIMITS } from "./card-limits.ts";
export { type Conversion, type ConvertOptions, convertCard } from "./convert.ts";
export { originalHtml } from "./preview-html.ts";
