export { bodyWasEdited, bothLinks, conflict, isForced, lateCopies, trashed } from "./conflicts.ts";
export { diffBlocks, type Edit, type Position } from "./diff.ts";
export { filesToRetry, filesToStore, hashesIn, storeFiles } from "./files.ts";
export { type Body, blocksOf, flattenHeld, type Held, readBody, type Subpage } from "./held.ts";
export { isCurrent, type Opening, reconcilePage, recordWritten } from "./page.ts";
export { readProperties } from "./properties.ts";
export { locateSections } from "./sections.ts";
export { copiesOf, listIfThere, type Stray, sameTitle, straysIn } from "./strays.ts";
export { appendPosition } from "./writer.ts";
