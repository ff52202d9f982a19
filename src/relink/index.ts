import type { Block } from "../blocks/model.ts";
import { Gone } from "../notion/errors.ts";
import { targetOf } from "../plan/links.ts";
import { wantedPage } from "../plan/wanted.ts";
import { align, type Held, isCurrent, readBody, reconcilePage } from "../reconcile/index.ts";
import { type Connection, eachOf, forItem, type Run } from "../run.ts";

/** The pages with links into Guru, in every collection: this run may have brought or taken away their targets. */
function linkingItems({ state, failed }: Run): string[] {
  const unfinished = new Set(state.settings.get("extracting"));
  return state.pages.itemIds().filter((id) => {
    if (failed.has(id) || state.contents.links(id).length === 0 || state.pages.live(id)?.status !== "written")
      return false;
    const { leftOut, collectionId } = state.items.require(id);
    return !leftOut && !unfinished.has(collectionId);
  });
}

/** The sections that links lead to and whose blocks are not known, by the id of their card. */
function unknownSections({ state }: Run, itemIds: readonly string[]): Map<string, Set<string>> {
  const sections = new Map<string, Set<string>>();
  for (const item of itemIds.map((id) => state.items.require(id))) {
    for (const link of state.contents.links(item.id)) {
      const target = link.anchor && targetOf(state, item, link);
      if (!link.anchor || !target || state.pages.live(target)?.status !== "written" || state.items.get(target)?.leftOut)
        continue;
      if (state.pages.anchor(target, link.anchor)?.stale !== 0)
        sections.set(target, (sections.get(target) ?? new Set<string>()).add(link.anchor));
    }
  }
  return sections;
}

/** A card may use an id twice; as in a browser, the first counts. */
function collectBlockIds(held: readonly Held[], wanted: readonly Block[], ids: Map<string, string>): void {
  for (const [there, block] of align(held, wanted)) {
    if (!there || !block) continue;
    for (const anchor of block.anchors ?? []) if (!ids.has(anchor)) ids.set(anchor, there.id);
    collectBlockIds(there.children, block.children ?? [], ids);
  }
}

async function findSections(
  run: Run,
  connection: Connection,
  itemId: string,
  anchors: ReadonlySet<string>,
): Promise<void> {
  const { pages } = run.state;
  const { item, body } = wantedPage(run.state, itemId);
  const ids = new Map<string, string>();
  try {
    collectBlockIds((await readBody(connection, pages.liveId(itemId) ?? "", item.kind)).blocks, body, ids);
  } catch (error) {
    // Links to a page that is gone stay as they are. Validation reports the page.
    if (error instanceof Gone) return;
    throw error;
  }
  run.state.transaction(() => {
    for (const anchor of anchors) pages.putAnchor(itemId, anchor, ids.get(anchor) ?? null);
  });
}

/** Mends the links whose target, or whose target's block, did not exist when they were written. */
export async function relink(run: Run): Promise<void> {
  const connection = await run.connect();
  const { workers } = connection.notion;
  const linking = linkingItems(run);
  await eachOf(
    run,
    { label: "Finding linked sections", workers },
    [...unknownSections(run, linking)],
    ([id, anchors]) => forItem(run, id, "arrange", () => findSections(run, connection, id, anchors)),
  );
  const behind = linking.filter((id) => {
    const wanted = wantedPage(run.state, id);
    const current = isCurrent(run, connection, wanted);
    if (current) run.state.findings.replace(id, "load", wanted.findings);
    return !current;
  });
  await eachOf(run, { label: "Mending links", workers }, behind, (id) =>
    forItem(run, id, "load", () => reconcilePage(run, connection, id, { action: "relink" })),
  );
}
