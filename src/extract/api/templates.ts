import { ItemFailure, orFailure } from "../../core/errors.ts";
import { quote } from "../../core/text/text.ts";
import type { State } from "../../state/index.ts";
import type { ExtractContext } from "../context.ts";
import type { Extracted, Snapshot } from "../snapshot.ts";
import { homelessTemplates, storeTemplates, templateItem, templatesMissing, wantsTemplates } from "../templates.ts";
import { at, type GuruClient, isDenial } from "./client.ts";
import { type ApiTemplate, templateShape } from "./schemas.ts";

function fetchTemplate(guru: GuruClient, id: string): Promise<ApiTemplate | ItemFailure> {
  return orFailure(guru.one(at`/templates/cards/${id}`, templateShape));
}

async function withContent(guru: GuruClient, listed: ApiTemplate): Promise<ApiTemplate | ItemFailure> {
  const template = listed.content === undefined ? await fetchTemplate(guru, listed.id) : listed;
  if (template instanceof ItemFailure || template.content !== undefined || !template.jsonContent) return template;
  return new ItemFailure("guru", "it comes without HTML");
}

/** Only Guru's own word makes a template deleted. */
async function leaveOutUnlisted(
  { items }: State,
  guru: GuruClient,
  collectionId: string,
  listed: readonly ApiTemplate[],
): Promise<void> {
  for (const { id, leftOut, details } of items.detailedWithin(collectionId)) {
    if (leftOut === "deleted" || !details.asTemplate) continue;
    const now = listed.find((template) => template.id === id) ?? (await fetchTemplate(guru, id));
    if (isDenial(now) && now.status === 404) items.leaveOut(id, "deleted");
    else if (!(now instanceof ItemFailure) && now.collection?.id !== collectionId) items.leaveOut(id, "moved");
  }
}

/** Stores the templates of those collections that are to have theirs in Notion. */
export async function readTemplates(
  context: ExtractContext,
  guru: GuruClient,
  snapshot: Snapshot,
  collectionIds: readonly string[],
): Promise<void> {
  const { state } = context;
  const wanting = collectionIds.filter((id) => wantsTemplates(context, id));
  if (wanting.length === 0) return;
  const listed = await orFailure(guru.all("/templates/cards", templateShape));
  if (listed instanceof ItemFailure) {
    for (const id of wanting) state.findings.add(id, "extract", templatesMissing("its templates", listed.message));
    return;
  }
  context.findings.push(...homelessTemplates(listed.filter(({ collection }) => !collection).length));
  for (const collectionId of wanting) {
    const templates: Extracted[] = [];
    for (const entry of listed.filter(({ collection }) => collection?.id === collectionId)) {
      const template = await withContent(guru, entry);
      if (template instanceof ItemFailure) {
        const what = `the template ${quote(entry.templateTitle ?? entry.id)}`;
        state.findings.add(collectionId, "extract", templatesMissing(what, template.message));
      } else templates.push(templateItem(template, collectionId));
    }
    await storeTemplates(state, snapshot, collectionId, templates);
    await leaveOutUnlisted(state, guru, collectionId, listed);
  }
}
