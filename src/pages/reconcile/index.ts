export { bodyWasEdited, bothLinks, conflict, isForced, lateCopies, trashed } from "./conflicts.ts";
export { diffBlocks, type Edit, type Position } from "./diff.ts";
export { filesToRetry, filesToStore, hashesIn, storeFiles } from "./page-files.ts";
export { type Body, blocksOf, flattenNotionBlocks, type NotionBlock, readBody, type Subpage } from "./read-page.ts";
export { readProperties } from "./read-properties.ts";
export { isCurrent, type Opening, reconcilePage, recordWritten } from "./reconcile-page.ts";
export { locateSections } from "./section-links.ts";
export { appendPosition } from "./send-edits.ts";
export { copiesOf, listIfThere, sameTitle, type UnrecordedPage, unrecordedPagesIn } from "./unrecorded-pages.ts";
