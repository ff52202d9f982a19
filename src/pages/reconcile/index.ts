export { conflict } from "./conflicts.ts";
export { type Edit, insertedBy, type Position, removedBy } from "./edits.ts";
export { type Inspection, inspectPage, moveOut } from "./inspect-page.ts";
export { removeLateBlocks } from "./late-blocks.ts";
export { listAlong } from "./list-along.ts";
export { type Merge, mergeBlocks } from "./merge.ts";
export { noteStoredValues, type ShownValues, type TracedValue, traceValues } from "./merge-values.ts";
export { filesToRetry, filesToStore, hashesIn, storeFiles } from "./page-files.ts";
export { recordCurrent, recordWritten } from "./page-record.ts";
export { COMMENTS_UNSEEN, PeoplesComments } from "./peoples-comments.ts";
export { peoplesValues, peoplesVerification } from "./peoples-values.ts";
export { blocksOf, type Listed, type NotionBlock, type ReadOptions, type Subpage } from "./read-page.ts";
export { readProperties } from "./read-properties.ts";
export { reconcilePage } from "./reconcile-page.ts";
export { locateSections } from "./section-links.ts";
export { appendPosition } from "./send-edits.ts";
export { digestOfWork, readContents } from "./subpages.ts";
export { flattenSlots, giveUp, isPeoples, type Slot } from "./trace.ts";
export { tracePage } from "./trace-page.ts";
export { isStrayRow } from "./unknown-handover.ts";
export {
  copiesOf,
  markerIn,
  sameTitle,
  type UnrecordedPage,
  unrecordedPagesIn,
} from "./unrecorded-pages.ts";
export {
  givenUpBy,
  listWork,
  nameOfBlock,
  noteReported,
  type Stance,
  type Work,
  workIn,
} from "./work.ts";
export { writeValues } from "./write-values.ts";
