import { nameOf } from "../../core/model/items.ts";
import type { Scope } from "../../core/model/scope.ts";
import { itemsInScope } from "../../plan/folders.ts";
import { usualUrl } from "../../plan/header.ts";
import { spreadsheet } from "../../report/csv.ts";
import type { State } from "../../state/index.ts";
import type { Audit } from "./index.ts";
import { isStale } from "./survey.ts";

/** Returns the audit's work list as CSV: the stale cards, duplicates and dead links, each owner's together. */
export function workList(state: State, scope: Scope, { duplicates, collections }: Audit): string {
  const stale = itemsInScope(state, scope)
    .map(({ id }) => state.items.require(id))
    .filter((item) => item.kind === "card" && isStale(item));
  const tasks = [
    ...stale.map(({ id, details: { modified, verification } }) => ({
      cardId: id,
      task: "stale",
      detail: [verification === "STALE" && "Stale in Guru", modified && `Last modified ${modified.slice(0, 10)}`]
        .filter(Boolean)
        .join(". "),
    })),
    ...duplicates.flatMap(({ cardIds }) =>
      cardIds.map((cardId) => {
        const others = cardIds
          .slice(0, 6)
          .filter((id) => id !== cardId)
          .slice(0, 5);
        const more = cardIds.length - 1 - others.length;
        return {
          cardId,
          task: "duplicate",
          detail: `Same text, or nearly, as ${others.map((id) => usualUrl(state.items.require(id))).join(" ")}${more > 0 ? ` and ${more} more` : ""}`,
        };
      }),
    ),
    ...collections.flatMap(({ deadLinks }) =>
      deadLinks.map(({ cardId, url }) => ({ cardId, task: "dead link", detail: url })),
    ),
  ];
  const rows = tasks.map(({ cardId, task, detail }) => {
    const card = state.items.require(cardId);
    const { owner } = card.details;
    return [
      owner ? nameOf(owner) : "",
      owner?.email ?? "",
      task,
      card.title,
      state.items.require(card.collectionId).title,
      detail,
      usualUrl(card),
    ];
  });
  // The cards that nobody owns come last.
  rows.sort(
    ([a = "", aEmail = ""], [b = "", bEmail = ""]) =>
      Number(!a) - Number(!b) || a.localeCompare(b) || aEmail.localeCompare(bEmail),
  );
  return spreadsheet(["Owner", "E-mail", "Task", "Card", "Collection", "Detail", "Guru URL"], rows);
}
