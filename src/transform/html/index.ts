export { type Conversion, type ConvertOptions, convertCard, convertFolded } from "./convert.ts";
export { withoutEditorNames } from "./editor-names.ts";
export { type Addresses, type CardFile, filesNamedIn, linkedText, StandaloneCard } from "./standalone.ts";
