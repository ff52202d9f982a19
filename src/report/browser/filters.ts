// The menus over the report's list. Each choice says how many cards it would leave.

import { tally } from "../../core/group.ts";
import { formatCount } from "../../core/text/text.ts";
import type { ReportCard } from "../model.ts";
import { find, inAddress } from "./dom.ts";

/** Each menu has the choices that a card is shown under. `*` is "Nobody" among owners, and "Any" among findings. */
const CHOICES: Record<string, (card: ReportCard) => string[]> = {
  collection: ({ collectionId, movedTo = collectionId }) => [collectionId, movedTo],
  owner: ({ owner }) => [owner ? `=${owner}` : "*"],
  status: ({ status }) => [status],
  finding: ({ problems, warnings }) => [...problems, ...warnings].flatMap(({ kind }) => [kind, "*"]),
};

const menus = Object.entries(CHOICES).map(([name, choicesOf]) => {
  const select = find(`#${name}`, HTMLSelectElement);
  return { name, choicesOf, select, labels: [...select.options].map(({ text }) => text) };
});

export function chosen(): Record<string, string> {
  return Object.fromEntries(menus.map(({ name, select }) => [name, select.value]));
}

/** An address from an earlier report may name a choice that is gone. That menu then filters nothing. */
export function chooseFromAddress(): void {
  for (const { name, select } of menus) {
    select.value = inAddress(name);
    if (select.selectedIndex < 0) select.selectedIndex = 0;
  }
}

function passing(cards: readonly ReportCard[], some: typeof menus): ReportCard[] {
  const set = some.flatMap(({ select: { value }, choicesOf }) => (value ? { value, choicesOf } : []));
  return cards.filter((card) => set.every(({ value, choicesOf }) => choicesOf(card).includes(value)));
}

/** Returns the cards that pass all menus, and counts anew. */
export function applyMenus(cards: readonly ReportCard[]): ReportCard[] {
  for (const menu of menus) {
    const left = passing(
      cards,
      menus.filter((other) => other !== menu),
    );
    const counts = tally(left.flatMap((card) => ["", ...new Set(menu.choicesOf(card))]));
    for (const [at, option] of [...menu.select.options].entries())
      option.text = `${menu.labels[at]} (${formatCount(counts.get(option.value) ?? 0)})`;
  }
  return passing(cards, menus);
}
