import type { RowSettings } from "../../core/config/schema.ts";
import { groupBy } from "../../core/group.ts";
import { collectionsCalled, foldName } from "../../core/model/choose-collections.ts";
import { type Finding, warning } from "../../core/model/findings.ts";
import type { Item } from "../../core/model/items.ts";
import type { Scope } from "../../core/model/scope.ts";
import { suggest } from "../../core/text/suggest.ts";
import { quote } from "../../core/text/text.ts";
import { cleanTitle, contentOf } from "../../plan/cleanup.ts";
import { allDatabaseSpecs, type DatabaseSpec, databaseSpecs, rowSettingsOf } from "../../plan/database-specs.ts";
import { mergedInto, rootOf } from "../../plan/decided.ts";
import { layoutOf } from "../../plan/destinations.ts";
import { isHandedOver } from "../../plan/handover.ts";
import { linkedItemId } from "../../plan/links.ts";
import { hasTag, inFolder } from "../../plan/match-names.ts";
import type { Run } from "../../run.ts";
import type { LedgerEntry, State } from "../../state/index.ts";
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

/** A text names a card as Guru does, as the clean-up has reworded that, or by the title of one that is merged into it. */
function titleIndex(state: State): FieldContext["titled"] {
  const indexes = new Map<string, Map<string, { id: string }[]>>();
  const namesOf = ({ id }: { id: string }): { id: string; name: string }[] => {
    const cards = [id, ...mergedInto(state, id)].map((each) => state.items.require(each));
    const names = cards.flatMap((card) => [card.title, cleanTitle(state, card)]).map(foldName);
    return [...new Set(names)].map((name) => ({ id, name }));
  };
  return (databaseKey, title) => {
    const index =
      indexes.get(databaseKey) ?? groupBy(state.rows.cardsIn(databaseKey).flatMap(namesOf), ({ name }) => name);
    indexes.set(databaseKey, index);
    return index.get(foldName(title))?.map(({ id }) => id) ?? [];
  };
}

/** Stores the values of a record, and returns the keys of the labels that its card has. */
function readRecord(
  state: State,
  card: Item,
  spec: DatabaseSpec,
  rowSettings: RowSettings,
  titled: FieldContext["titled"],
): string[] {
  const labels = labelsOf(contentOf(state, card.id));
  const findings: Finding[] = [];
  const linked: FieldContext["linked"] = (key, link) => {
    const id = linkedItemId(state, card, link);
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
  return [...labels.keys()];
}

/**
 * Warns of a rule that matches no card, or of its labels that none of its cards has. Either is likely a typing error.
 */
function unmatchedParts(
  state: State,
  { title, match, fields }: DatabaseSpec,
  labels: ReadonlySet<string> | undefined,
): Finding[] {
  if (!match) return [];
  const rule = `The rule ${quote(title)} under "records"`;
  if (!labels) {
    const isYetToCome = collectionsCalled(state.ledger.all(), match.collection ?? "").some(
      ({ id, isOnlyPlanned }) => isOnlyPlanned || !state.items.get(id),
    );
    const message = `${rule} matches no card that was read. Check its "match", and whether an earlier rule takes its cards.`;
    return isYetToCome ? [] : [warning("record-unmatched", message)];
  }
  return fields.flatMap(({ label, name }) =>
    label === undefined || labels.has(labelKey(label))
      ? []
      : [
          warning(
            "record-unmatched",
            `${rule} reads ${quote(name)} from the label ${quote(label)}, which none of its cards has.${suggest(labelKey(label), [...labels])}`,
          ),
        ],
  );
}

/** Decides which cards are rows of which database, and reads the fields of the structured records. */
export function assignRows(context: Pick<Run, "state" | "options" | "findings">, scope: Scope): void {
  const { state } = context;
  const rowSettings = rowSettingsOf(context);
  state.transaction(() => {
    state.settings.set("mapping", rowSettings);
    const specs = allDatabaseSpecs(context);
    const usedBy = ({ id, parentId }: LedgerEntry): DatabaseSpec[] =>
      specs.filter((spec) => spec.parentId === parentId && (spec.match || layoutOf(context, id) === "database"));
    const byRoot = new Map(state.ledger.all().map((entry) => [entry.id, usedBy(entry)]));
    for (const collectionId of scope.collectionIds) {
      for (const { id, kind, leftOut } of state.items.within(collectionId)) {
        if (kind !== "card" || leftOut || isHandedOver(state, id)) continue;
        const card = state.items.require(id);
        const spec = card.details.asTemplate
          ? undefined
          : byRoot.get(rootOf(state, card))?.find(({ match }) => !match || matches(state, card, match));
        state.rows.put(id, spec && { databaseKey: spec.key, fields: {} });
        if (!spec?.match) state.findings.replace(id, "fields", []);
      }
    }
    // Fields are read last, and in every collection, since this run may have brought the card that a relation names.
    const titled = titleIndex(state);
    const labels = new Map<string, Set<string>>();
    for (const spec of allDatabaseSpecs(context).filter(({ match }) => match)) {
      for (const { id } of state.rows.cardsIn(spec.key)) {
        const seen = labels.get(spec.baseKey) ?? new Set();
        labels.set(spec.baseKey, seen);
        for (const label of readRecord(state, state.items.require(id), spec, rowSettings, titled)) seen.add(label);
      }
    }
    context.findings.push(
      ...databaseSpecs(rowSettings).flatMap((spec) => unmatchedParts(state, spec, labels.get(spec.key))),
    );
  });
}
