import type { RowSettings } from "../../core/config/schema.ts";
import { foldName } from "../../core/model/choose-collections.ts";
import { type Finding, warning } from "../../core/model/findings.ts";
import type { Item } from "../../core/model/items.ts";
import type { Scope } from "../../core/model/scope.ts";
import { type DatabaseSpec, databaseSpecs, layoutOf, rowSettingsOf } from "../../pages/plan/database-specs.ts";
import { targetOf } from "../../pages/plan/links.ts";
import { hasTag, inFolder } from "../../pages/plan/match-names.ts";
import { itemsInScope } from "../../pages/plan/outline.ts";
import type { StateAndOptions } from "../../run.ts";
import type { State } from "../../state/index.ts";
import { type FieldContext, readField } from "./fields.ts";
import { labelKey, labelsOf } from "./labels.ts";

function matches(
  state: State,
  card: Item,
  { collection, folder, tag, template }: NonNullable<DatabaseSpec["match"]>,
): boolean {
  const isOneOf = (wanted: string | undefined, names: (string | undefined)[]): boolean =>
    wanted === undefined || names.some((name) => name !== undefined && foldName(name) === foldName(wanted));
  return (
    isOneOf(collection, [card.collectionId, state.items.require(card.collectionId).title]) &&
    isOneOf(template, [card.details.template, card.details.templateTitle]) &&
    (tag === undefined || hasTag(card, tag)) &&
    (folder === undefined || inFolder(state, card, folder))
  );
}

function titleIndex(state: State): FieldContext["titled"] {
  const indexes = new Map<string, Map<string, string[]>>();
  return (databaseKey, title) => {
    let index = indexes.get(databaseKey);
    if (!index) {
      index = new Map();
      for (const card of state.rows.cardsIn(databaseKey))
        index.set(foldName(card.title), [...(index.get(foldName(card.title)) ?? []), card.id]);
      indexes.set(databaseKey, index);
    }
    return index.get(foldName(title)) ?? [];
  };
}

function readRecord(
  state: State,
  card: Item,
  spec: DatabaseSpec,
  rowSettings: RowSettings,
  titled: FieldContext["titled"],
): void {
  const labels = labelsOf(state.contents.blocks(card.id));
  const findings: Finding[] = [];
  const linked: FieldContext["linked"] = (key, link) => {
    const id = targetOf(state, card, link);
    return id && state.rows.databaseOf(id) === key ? id : undefined;
  };
  const fields = spec.fields.flatMap((field) => {
    if (field.label === undefined) return [];
    const fault = (reason: string): number =>
      findings.push(
        warning("field-unparsed", `The property "${field.name}" lacks a value: ${reason}. The page's text has it.`),
      );
    return [
      [
        field.key,
        readField(field, labels.get(labelKey(field.label))?.value ?? [], { ...rowSettings, linked, titled, fault }),
      ],
    ];
  });
  state.rows.put(card.id, { databaseKey: spec.key, fields: Object.fromEntries(fields) });
  state.findings.replace(card.id, "fields", findings);
}

/** Decides which cards are rows of which database, and reads the fields of the structured records. */
export function assignRows(context: StateAndOptions, scope: Scope): void {
  const { state } = context;
  const rowSettings = rowSettingsOf(context);
  const specs = databaseSpecs(rowSettings).filter(({ match }) => match || layoutOf(context) === "database");
  state.transaction(() => {
    state.settings.set("mapping", rowSettings);
    for (const { id } of itemsInScope(state, scope).filter(({ kind }) => kind === "card")) {
      const spec = specs.find(({ match }) => !match || matches(state, state.items.require(id), match));
      state.rows.put(id, spec && { databaseKey: spec.key, fields: {} });
      if (!spec?.match) state.findings.replace(id, "fields", []);
    }
    // Fields are read last, and in every collection, since this run may have brought the card that a relation names.
    const titled = titleIndex(state);
    for (const spec of specs.filter(({ match }) => match)) {
      for (const { id } of state.rows.cardsIn(spec.key))
        readRecord(state, state.items.require(id), spec, rowSettings, titled);
    }
  });
}
