import type { Block } from "../core/blocks/model.ts";
import { type Properties, showValue } from "../core/blocks/properties.ts";
import { type Finding, type FindingData, problem } from "../core/model/findings.ts";
import type { LastEdit } from "../notion/authors.ts";
import type { TrashAbove } from "../notion/trash-above.ts";
import type { ReadOptions, Slot } from "../pages/reconcile/index.ts";
import {
  blocksOf,
  flattenSlots,
  noteReported,
  type ShownValues,
  tracePage,
  traceValues,
  workIn,
} from "../pages/reconcile/index.ts";
import { expectedPage } from "../plan/expected-page.ts";
import { isHandedOver } from "../plan/handover.ts";
import type { StageContext } from "../run.ts";
import type { LivePage, State } from "../state/index.ts";
import { describeAccepted, describeEdits } from "./differences.ts";
import { type Accepted, judgeBlocks, judgeValues } from "./judge.ts";
import { isUnsettled } from "./missing-page.ts";

export const BY_PEOPLE: FindingData = { cause: "people" };

export interface Validating extends StageContext {
  /** The run writes, and so has warned of the edits that it merged. They are no problem of its own. */
  afterMerge: boolean;
  trash: TrashAbove;
  /** What this run has seen on a page besides the card: a difference, or only merged edits. */
  unequal: Map<string, "differs" | "excused">;
  /** Tells whether an item's page is looked for in this run. Any other counts as found. */
  isSought(itemId: string): boolean;
  /** These items have a page outside the trash. Each comes with the page's last editor, if that was seen. */
  found: Map<string, string | undefined>;
}

function acceptedOn({ state, afterMerge }: Validating, { itemId }: LivePage): Accepted {
  return {
    kept: state.facts.work(itemId, "kept"),
    excused: afterMerge ? state.facts.work(itemId, "merged") : new Set(),
  };
}

/** Replaces what the last such look at a page had found. */
export function recordLook(
  { state, unequal }: Validating,
  itemId: string,
  source: "values" | "validate",
  findings: readonly Finding[],
  hasExcused: boolean,
): void {
  state.findings.replace(itemId, source, findings);
  if (findings.some((finding) => state.findings.weigh({ ...finding, itemId }).severity === "problem"))
    unequal.set(itemId, "differs");
  else if (hasExcused && !unequal.has(itemId)) unequal.set(itemId, "excused");
}

function allAccepted(state: State, { itemId }: LivePage, slots: readonly Slot[]): Accepted {
  const keys = workIn(flattenSlots(slots)).map(({ key }) => key);
  return { kept: new Set([...state.facts.work(itemId, "kept"), ...keys]), excused: new Set() };
}

/** Compares a page's values with its card's, as far as `actual` has them, and reports the differences. */
export function checkValues(context: Validating, record: LivePage, shown: ShownValues, expected: Properties): void {
  const { state } = context;
  const judgement = judgeValues(traceValues(context, record, shown, expected), acceptedOn(context, record));
  const lacking = Object.entries(expected).filter(([id]) => !shown.actual[id]);
  const findings = [
    ...judgement.differences.map(({ id, actual, expected: value, change, work }) => {
      const [has, should] = [showValue(actual), showValue(value)];
      const extras = { key: work.key, data: change === "edited" ? BY_PEOPLE : undefined };
      return id === "title"
        ? problem("title-differs", `Its page is called ${has} in Notion, and should be called ${should}.`, extras)
        : problem(
            "property-differs",
            `Its property "${actual.name}" holds ${has} in Notion, and should hold ${should}.`,
            extras,
          );
    }),
    ...lacking.map(([id, { name }]) =>
      problem("property-differs", `Its property "${name}" was deleted, or has another type.`, {
        key: id,
        data: { cause: "schema" },
      }),
    ),
    ...describeAccepted(judgement),
  ];
  recordLook(context, record.itemId, "values", findings, judgement.hasExcused);
  noteReported(state, record.itemId, judgement.work);
}

export function checkTitle(context: Validating, itemId: string, title: string, page: LastEdit): void {
  const record = context.state.pages.live(itemId);
  const expected = expectedPage(context.state, itemId, []).properties.title;
  if (!record || !expected || isUnsettled(context, itemId)) return;
  checkValues(context, record, { actual: { title: { type: "title", value: title } }, page }, { title: expected });
}

export interface BlockCheck {
  findings: Finding[];
  /** The blocks as Notion has them, if they differ from the card's. */
  observed: Block[] | undefined;
  /** The page has edits that are no problem yet, so it does not count as read back. */
  isExcused: boolean;
}

/** Reads a page's blocks and files back, and compares them with its card's. */
export async function checkBlocks(
  context: Validating,
  record: LivePage,
  body: readonly Block[],
  listed: ReadOptions["listed"],
): Promise<BlockCheck> {
  const { slots, blocks } = await tracePage(context, record, { expected: body, files: "measure", listed });
  // On a page that was handed over, nothing that people do is a difference, or needs to be accepted.
  const isTheirs = isHandedOver(context.state, record.itemId);
  const accepted = isTheirs ? allAccepted(context.state, record, slots) : acceptedOn(context, record);
  const judgement = judgeBlocks(record.pageId, slots, body, accepted);
  noteReported(context.state, record.itemId, judgement.work);
  const differs = judgement.differences.length > 0 || judgement.hasKept || judgement.hasExcused;
  return {
    findings: [
      ...describeEdits(judgement.differences).map((finding) => ({
        ...finding,
        data: judgement.work.length > 0 ? BY_PEOPLE : undefined,
      })),
      ...describeAccepted({ ...judgement, hasKept: judgement.hasKept && !isTheirs }),
    ],
    observed: differs ? blocksOf(blocks) : undefined,
    isExcused: judgement.hasExcused,
  };
}
