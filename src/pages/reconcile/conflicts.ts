import type { PageObjectResponse } from "@notionhq/client";
import { notionUrl } from "../../core/blocks/links.ts";
import type { Properties } from "../../core/blocks/properties.ts";
import { treeDigest } from "../../core/blocks/signature.ts";
import { flatten } from "../../core/blocks/tree.ts";
import type { Options } from "../../core/config/options.ts";
import { ItemFailure } from "../../core/errors.ts";
import type { Item } from "../../core/model/items.ts";
import type { PageContext } from "../../run.ts";
import type { LivePage } from "../../state/index.ts";
import { usualUrl } from "../plan/header.ts";
import { namesItem } from "../plan/match-names.ts";
import { fingerprint, valueKey } from "../plan/refused-content.ts";
import { diffBlocks } from "./diff.ts";
import { blocksOf, flattenNotionBlocks, type NotionBlock } from "./read-page.ts";

export function isForced({ force }: Options, item: Item): boolean {
  return typeof force === "boolean" ? force : force.some((name) => namesItem(name, item));
}

export function bothLinks(item: Item, pageId: string): string {
  return `Notion: ${notionUrl(pageId)} Guru: ${usualUrl(item)}`;
}

export function conflict(item: Item, pageId: string, consequence = "so it was not updated"): ItemFailure {
  const advice = `Carry the edit over to Guru, or give it up with "sync --force ${item.id}".`;
  return new ItemFailure(
    "conflict",
    `Its page was edited in Notion, ${consequence}. ${advice} ${bothLinks(item, pageId)}`,
  );
}

export function trashed(item: Item, pageId: string): ItemFailure {
  const advice = `Restore it in Notion, or bring it back with "sync --force ${item.id}".`;
  return new ItemFailure(
    "trashed",
    `Its page, or one above it, is in Notion's trash or no longer shared. ${advice} ${bothLinks(item, pageId)}`,
  );
}

export function propertyFingerprints(properties: Properties): string[] {
  return Object.entries(properties).map(([id, value]) => valueKey(id, value));
}

/**
 * Returns the blocks that stand twice because a write was saved after this tool had looked for it and sent it again.
 * Returns undefined if the page differs in any other way.
 */
export function lateCopies(
  context: Pick<PageContext, "state" | "workspace">,
  record: LivePage,
  actual: readonly NotionBlock[],
): NotionBlock[] | undefined {
  const { workspace } = context;
  const body = context.state.pages.body(record.itemId);
  const sent = new Set(flatten(body).map(fingerprint));
  const edits = diffBlocks(record.pageId, actual, body);
  const copies = edits.flatMap((edit) => (edit.kind === "remove" ? [edit.actual] : []));
  const isCopy = ({ block, editedBy }: NotionBlock): boolean =>
    sent.has(fingerprint(block)) && editedBy === workspace.userId;
  return copies.length === edits.length && flattenNotionBlocks(copies).every(isCopy) ? copies : undefined;
}

/**
 * Tells whether a page holds what this tool did not put there. Content decides, not Notion's "last edited by": that
 * forgets a person's edit as soon as the tool writes again, and names the person for both when the token is a personal
 * one.
 */
export function bodyWasEdited(
  context: Pick<PageContext, "state" | "workspace">,
  record: LivePage,
  page: PageObjectResponse,
  actual: readonly NotionBlock[],
): boolean {
  if (record.status === "written") {
    if (treeDigest(blocksOf(actual)) === record.digest) return false;
    return record.unclearWriteAt === null || !lateCopies(context, record, actual);
  }
  const all = flattenNotionBlocks(actual);
  // The state does not know what an adopted page held, so its last editors are all there is to go by.
  if (record.status === "adopted")
    return [page.last_edited_by.id, ...all.map(({ editedBy }) => editedBy)].some(
      (id) => id !== context.workspace.botId,
    );
  const sent = new Set(context.state.pages.sentFingerprints(record.itemId));
  return all.some(({ block }) => !sent.has(fingerprint(block)));
}

/** Tells whether a person set one of the values that are about to be replaced. */
export function propertiesWereEdited(
  context: Pick<PageContext, "state" | "workspace">,
  record: LivePage,
  page: PageObjectResponse,
  replaced: Properties,
): boolean {
  const { workspace } = context;
  const known = Object.fromEntries(Object.entries(replaced).filter(([id]) => id in record.properties));
  if (record.status === "adopted" && Object.keys(replaced).length > 0)
    return page.last_edited_by.id !== workspace.botId;
  const sent = new Set([
    ...propertyFingerprints(record.properties),
    ...context.state.pages.sentFingerprints(record.itemId),
  ]);
  return propertyFingerprints(known).some((each) => !sent.has(each));
}
