import { ignoring } from "../../core/errors.ts";
import { NotFoundError } from "../../notion/errors.ts";
import { expectedPage } from "../../plan/expected-page.ts";
import { linkedItemId } from "../../plan/links.ts";
import { forEachIsolated, type PageContext, type StageContext } from "../../run.ts";
import type { State } from "../../state/index.ts";
import { mergeBlocks } from "./merge.ts";
import { flattenNotes } from "./trace.ts";
import { tracePage } from "./trace-page.ts";

/** Returns the sections that links lead to and whose blocks are not known, by the id of their card. */
function unknownSections(state: State, itemIds: readonly string[]): Map<string, Set<string>> {
  const sections = new Map<string, Set<string>>();
  for (const item of itemIds.map((id) => state.items.require(id))) {
    for (const link of state.contents.links(item.id)) {
      const target = link.anchor && linkedItemId(state, item, link);
      if (!link.anchor || !target || state.items.get(target)?.leftOut !== null) continue;
      const status = state.pages.live(target)?.status;
      if (status !== "written" && status !== "adopted") continue;
      if (state.pages.anchor(target, link.anchor)?.stale !== 0)
        sections.set(target, (sections.get(target) ?? new Set<string>()).add(link.anchor));
    }
  }
  return sections;
}

async function findSections(context: PageContext, itemId: string, anchors: ReadonlySet<string>): Promise<void> {
  const { pages } = context.state;
  const { body } = expectedPage(context.state, itemId);
  const record = pages.live(itemId);
  if (!record) return;
  const tracing = { expected: body, trustsFiles: true, keep: context.options.validate };
  const traced = await tracePage(context, record, tracing).catch(ignoring(NotFoundError));
  // Links to a page that is gone stay as they are. Validation reports the page.
  if (!traced) return;
  const { notes } = mergeBlocks(record.pageId, traced.slots, body, { cardChanged: true, keepsNotion: true });
  const ids = new Map<string, string>();
  // A card may use an id twice; as in a browser, the first counts.
  for (const { id, block } of flattenNotes(notes).reverse())
    if (id) for (const anchor of block?.anchors ?? []) ids.set(anchor, id);

  context.state.transaction(() => {
    for (const anchor of anchors) pages.putAnchor(itemId, anchor, ids.get(anchor) ?? null);
  });
}

/** Learns the block ids of the sections that these items link to. Notion names no ids when a page is created. */
export async function locateSections(context: StageContext, itemIds: readonly string[]): Promise<void> {
  const sections = unknownSections(context.state, itemIds);
  await forEachIsolated(context, "Finding linked sections", "arrange", [...sections.keys()], (id) =>
    findSections(context, id, sections.get(id) ?? new Set()),
  );
}
