// A template becomes a page as a card does, in a folder "Templates" at the end of its collection.

import { type Finding, problem, warning } from "../core/model/findings.ts";
import { templatesFolderOf } from "../core/model/items.ts";
import { plural } from "../core/text/text.ts";
import type { StateAndOptions } from "../run.ts";
import type { State } from "../state/index.ts";
import { type ApiTemplate, cardDetails } from "./api/schemas.ts";
import { spellTags } from "./api/tags.ts";
import type { Extracted, Snapshot } from "./snapshot.ts";

/** Once a collection's templates are in Notion, they stay in step without the flag. */
export function wantsTemplates({ state, options }: StateAndOptions, collectionId: string): boolean {
  return options.includeTemplates || state.pages.liveId(templatesFolderOf(collectionId)) !== undefined;
}

export function templateItem(template: ApiTemplate, collectionId: string): Extracted {
  const { id, templateTitle, cardTitle, description, createdBy, content = "" } = template;
  return {
    id,
    kind: "card",
    collectionId,
    title: templateTitle ?? cardTitle ?? "",
    details: {
      ...cardDetails(template),
      owner: createdBy,
      tags: spellTags(template, undefined),
      asTemplate: { description: description || undefined, cardTitle: cardTitle || undefined },
    },
    content,
  };
}

/** Stores templates of one collection, and files them with those that the state has already. */
export async function storeTemplates(
  { items }: State,
  snapshot: Snapshot,
  collectionId: string,
  templates: readonly Extracted[],
): Promise<void> {
  if (templates.length === 0) return;
  const id = templatesFolderOf(collectionId);
  const folder: Extracted = { id, kind: "folder", collectionId, title: "Templates", details: {}, content: "" };
  await snapshot.put([folder, ...templates], () => {
    for (const template of templates) items.addEntry(id, template.id);
  });
}

export function templatesMissing(what: string, reason: string): Finding {
  return problem("templates-unlisted", `Guru does not hand over ${what} (${reason}).`);
}

/** Returns a warning if some templates belong to no collection, since those have no place in Notion. */
export function homelessTemplates(count: number): Finding[] {
  const message = `${plural(count, "template")} in no collection did not move. "archive" keeps all templates.`;
  return count > 0 ? [warning("templates-unlisted", message)] : [];
}
