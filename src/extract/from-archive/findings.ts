// These say what it means for a migration that its archive is damaged, or lacks something.

import { type AccountRecord, describeMissing, type Missing } from "../../archive/format/records.ts";
import { type Finding, problem, warning } from "../../core/model/findings.ts";
import { rowSettingsOf } from "../../plan/database-specs.ts";
import type { StateAndOptions } from "../../run.ts";
import { wantsTemplates } from "../templates.ts";

export function damage(what: string, path: string): Finding {
  return problem(
    "archive",
    `${what} cannot be read: ${path} in the archive is damaged or missing. Take that file from a copy of the archive.`,
  );
}

/** Returns the finding that the same fault of the API would give. */
function findingFor(context: StateAndOptions, collectionId: string, missing: Missing): Finding | undefined {
  const { part, isDenied, isProblem } = missing;
  const message = describeMissing(missing);
  if (part === "cards") return isProblem ? problem("card-unreadable", message) : warning("card-unreadable", message);
  if (part === "folders")
    return isDenied ? warning("folders-unlisted", message) : problem("folder-unreadable", message);
  if (part === "archived") return (context.options.includeArchived ? problem : warning)("archive-unlisted", message);
  if (part === "templates" && wantsTemplates(context, collectionId)) return problem("templates-unlisted", message);
  if (part !== "comments" || rowSettingsOf(context).comments === "none") return undefined;
  return isDenied ? warning("comments-unlisted", message) : problem("comments-unreadable", message);
}

export function reportMissing(context: StateAndOptions, account: AccountRecord, collectionId: string): void {
  const { state } = context;
  for (const missing of account.missing.filter((each) => (each.collectionId ?? collectionId) === collectionId)) {
    const finding = findingFor(context, collectionId, missing);
    const { cardId = "" } = missing;
    if (finding) state.findings.add(state.items.get(cardId) ? cardId : collectionId, "extract", finding);
  }
}
