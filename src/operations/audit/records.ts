import { tally } from "../../core/group.ts";
import type { Item } from "../../core/model/items.ts";
import type { State } from "../../state/index.ts";
import { labelsOf } from "../../transform/records/labels.ts";

/** These cards are filled in alike, and could be the rows of a database. */
export interface RecordLike {
  template?: string;
  labels: string[];
  cardIds: string[];
}

const FEWEST_CARDS = 3;
const FEWEST_LABELS = 3;

/** Groups cards by their template, or else by the labels that they have in common with other cards. */
export function findRecordLikes(state: State, cards: readonly Item[]): RecordLike[] {
  const forms = cards.map((card) => {
    const labels = [...labelsOf(state.contents.blocks(card.id))].filter(
      ([, { section }]) => !section || card.details.template,
    );
    return { card, labels: new Map(labels.map(([key, { label }]) => [key, label.replace(/\s*:\s*$/, "").trim()])) };
  });
  const uses = tally(forms.flatMap(({ labels }) => [...labels.keys()]));
  const groups = new Map<string, RecordLike>();
  for (const { card, labels } of forms) {
    const shared = [...labels].filter(([key]) => (uses.get(key) ?? 0) >= FEWEST_CARDS);
    const template = card.details.templateTitle ?? card.details.template;
    if (shared.length < (template ? 2 : FEWEST_LABELS)) continue;
    const key =
      template ??
      shared
        .slice(0, FEWEST_LABELS)
        .map(([each]) => each)
        .join("\n");
    const group = groups.get(key) ?? { template, labels: shared.map(([, label]) => label), cardIds: [] };
    groups.set(key, group);
    group.cardIds.push(card.id);
  }
  return [...groups.values()].filter(({ cardIds }) => cardIds.length >= FEWEST_CARDS);
}
