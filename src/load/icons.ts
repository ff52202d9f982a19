import type { PageObjectResponse } from "@notionhq/client";
import { warning } from "../core/model/findings.ts";
import { findPage } from "../notion/calls.ts";
import { RejectedError } from "../notion/errors.ts";
import { iconOf } from "../plan/additions.ts";
import type { Outline } from "../plan/outline.ts";
import { forEachIsolated, type StageContext } from "../run.ts";

/** Notion may add or drop the mark that asks for an emoji's coloured form. */
function shows(icon: PageObjectResponse["icon"] | undefined, emoji: string | undefined): boolean {
  const bare = (text: string | undefined): string | undefined => text?.replaceAll("\ufe0f", "");
  return icon ? icon.type === "emoji" && bare(icon.emoji) === bare(emoji) : emoji === undefined;
}

async function updateIcon(context: StageContext, itemId: string, emoji: string | undefined): Promise<void> {
  const { state, notion } = context;
  const page = await findPage(notion, state.pages.requireLiveId(itemId));
  if (!page || page.in_trash) return;
  try {
    if (shows(page.icon, state.facts.get(itemId, "icon"))) {
      await notion.silently.updatePage({ page_id: page.id, icon: emoji ? { emoji } : null });
      context.recordAction(itemId, "update");
    }
  } catch (error) {
    if (!(error instanceof RejectedError)) throw error;
    context.findings.push(
      warning("addition-refused", `Notion refused its icon (${error.message}). Choose one by hand.`, { itemId }),
    );
  }
  state.facts.set(itemId, "icon", emoji);
}

/** Gives the pages of folders and collections the icons that they were not made with. One that a person chose or removed stays so. */
export async function updateIcons(context: StageContext, outline: Outline): Promise<void> {
  const { state, failed, scope } = context;
  const due = outline.items
    .filter(({ id, kind }) => kind !== "card" && state.pages.liveId(id) && !failed.has(id) && !scope.skipped.has(id))
    .map(({ id }) => ({ id, emoji: iconOf(state, state.items.require(id)) }))
    .filter(({ id, emoji }) => emoji !== state.facts.get(id, "icon"));
  await forEachIsolated(context, "Setting icons", "arrange", due, ({ id, emoji }) => updateIcon(context, id, emoji));
}
