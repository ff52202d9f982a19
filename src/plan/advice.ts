// This makes the commands that messages and obstacles name. Each runs as it stands, whatever the config and the earlier
// runs were, and brings nothing that a run was told to leave out.

import { existsSync } from "node:fs";
import { filterArguments, toArguments } from "../core/config/arguments.ts";
import { groupBy } from "../core/group.ts";
import { hasTrait } from "../core/kinds.ts";
import { isCalledAnyOf } from "../core/model/choose-collections.ts";
import type { ItemFinding } from "../core/model/findings.ts";
import type { State } from "../state/index.ts";
import { isHandedOver } from "./handover.ts";
import { isInNotion, isOpen, isWaiting, type LedgerLine, ledgerOf } from "./ledger.ts";
import { lacksConsent } from "./parents.ts";

/** A command, with the ids of the collections and cards that it is limited to. */
export interface Invocation {
  verb: "migrate" | "sync" | "validate" | "cutover" | "rollback";
  flags: string[];
  collections: string[];
  cards: string[];
}

/** What so many runs in a row have failed at needs a person. */
const MOST_FAILURES = 3;
const MOST_NAMED = 100;

export function failureKey({ kind, itemId }: ItemFinding): string {
  return `${kind} ${itemId}`;
}

export function argumentsOf({ verb, flags, collections, cards }: Invocation): string[] {
  return [verb, ...toArguments({ collection: collections, card: cards }), ...flags];
}

export class Advice {
  readonly #state: State;
  readonly #lines: Map<string, LedgerLine>;
  readonly #skipped: Set<string>;
  readonly #declined: Set<string>;
  readonly #failures: Record<string, number>;
  readonly #configCollections: string[];

  constructor(state: State) {
    const passedOver = Object.values(state.settings.get("passedOver") ?? {});
    this.#state = state;
    this.#lines = new Map(ledgerOf(state).map((line) => [line.id, line]));
    this.#skipped = new Set(passedOver.flatMap(({ skipped }) => skipped));
    this.#declined = new Set(passedOver.flatMap(({ declined }) => declined).filter((id) => !state.pages.get(id)));
    this.#failures = state.settings.get("failures") ?? {};
    this.#configCollections = state.settings.get("configCollections") ?? [];
  }

  lineOf(itemId = ""): LedgerLine | undefined {
    return this.#lines.get(itemId) ?? this.#lines.get(this.#state.items.get(itemId)?.collectionId ?? "");
  }

  /** An export or archive may have moved, and a released version did not record where it was. */
  lacksSource(itemId: string | undefined): boolean {
    const line = this.lineOf(itemId);
    return !!line && (line.source === "export" || !!line.fromArchive) && !line.from?.every((path) => existsSync(path));
  }

  hasFailedTooOften(finding: ItemFinding): boolean {
    // A page that is spared for people's work has not failed, however many runs have spared it.
    return finding.data?.cause !== "prune" && (this.#failures[failureKey(finding)] ?? 0) >= MOST_FAILURES;
  }

  wasDeclined(itemId = ""): boolean {
    return this.#declined.has(itemId);
  }

  /** A `migrate` brings whatever its own filter lets through, so it gets the one that the collection had. */
  migrate(collectionId: string, ...flags: string[]): Invocation {
    const { settings } = this.#state;
    const { from, askedWith = [] } = this.lineOf(collectionId) ?? {};
    const filter = settings.get("filters")?.[collectionId]?.at(-1);
    const repeated = [...filterArguments(filter?.fromFlags ?? filter ?? {}), ...toArguments({ from }), ...askedWith];
    return {
      verb: "migrate",
      flags: [...flags, ...repeated, ...(settings.get("destinationFlags") ?? [])],
      collections: [collectionId],
      cards: [],
    };
  }

  /** Returns a `sync` that reaches the item. It names a card where a plain one would skip it, or bring a declined one. */
  sync(itemId: string | undefined, ...flags: string[]): Invocation {
    const line = this.lineOf(itemId);
    const isMissing =
      line && (isWaiting(line) || this.#state.settings.get("reallyMigrated")?.includes(line.id) === false);
    if (isMissing) return this.migrate(line.id, ...flags);
    const isOutsideConfig = line && this.#configCollections.length > 0 && !isCalledAnyOf(line, this.#configCollections);
    return {
      verb: "sync",
      flags: [...flags, ...toArguments({ from: line?.from }), ...((line?.unfinished && line.askedWith) || [])],
      collections: isOutsideConfig ? [line.id] : [],
      cards: itemId && (this.#skipped.has(itemId) || this.#declined.size > 0) ? [itemId] : [],
    };
  }

  /** Returns a command that reads the source which the item came from, or else the one that the last export was. */
  reading(verb: Invocation["verb"], itemId: string | undefined, ...flags: string[]): Invocation {
    const line = this.lineOf(itemId) ?? [...this.#lines.values()].findLast(({ from }) => from);
    return { verb, flags: [...flags, ...toArguments({ from: line?.from })], collections: [], cards: [] };
  }

  /** Only a person can say who may see a restricted collection in Notion. */
  needsOwnParent(collectionId: string): boolean {
    return lacksConsent(this.#state, collectionId) && !this.#state.items.droppedAs(collectionId);
  }

  /** It names the collections that were agreed to, since a wider finish would hand the others over too. */
  finish(): Invocation {
    const { settings } = this.#state;
    const agreed = settings.get("finishing") ?? [];
    return {
      ...this.reading("cutover", agreed[0], "--finish", "--yes"),
      collections: settings.get("guruIsClosed") ? [] : agreed,
    };
  }

  /** Returns the command that brings a collection, or the cards that have moved into it, as far as one does. */
  #bring(collectionId: string): Invocation | null {
    const line = this.lineOf(collectionId);
    if (line?.standing === "migrated") return this.sync(line.id);
    return !line || this.needsOwnParent(line.id) ? null : this.migrate(line.id);
  }

  /** Returns the command that clears an obstacle and gives up nobody's work, or null if a person has to act first. */
  invocationFor(finding: ItemFinding & { source?: string }): Invocation | null {
    const { kind, itemId = "", source, data: { cause } = {} } = finding;
    const { items, pages } = this.#state;
    const keep = (): Invocation | null =>
      isHandedOver(this.#state, itemId) ? null : this.sync(itemId, "--keep", itemId);
    if (this.lacksSource(itemId) || this.hasFailedTooOften(finding)) return null;
    if (cause === "people" || cause === "prune") return keep();
    if (cause && ["rollback", "home", "database", "row-values", "hand-over"].includes(cause)) return null;
    if (kind === "trashed" || kind === "conflict" || kind === "page-moved" || kind === "edit-merged") return keep();
    if (kind === "not-migrated") return this.#bring(itemId);
    if (kind === "finish-unfinished") return this.finish();
    if (kind === "moved-away") {
      const home = this.lineOf(items.unreadHomeOf(itemId));
      return home && isOpen(home) ? this.#bring(home.id) : keep();
    }
    // An export does not say that a card is gone.
    if (kind === "page-without-card" && this.lineOf(itemId)?.from) return null;
    if (kind === "gone-dropped") return this.sync(itemId);
    if (hasTrait(kind, "leftBehind")) return this.sync(itemId, "--prune");
    if (cause === "never-asked") return [...this.#lines.values()].some(isInNotion) ? this.sync(undefined) : null;
    if (!hasTrait(kind, "retried") && cause !== "schema") return null;
    if (source === "validate")
      return { verb: "validate", flags: [], collections: this.sync(itemId).collections, cards: [] };
    // A page that is under one which people deleted has nowhere to be made.
    const isHomeless =
      !pages.liveId(itemId) && pages.isDeleted(this.lineOf(itemId)?.id ?? "") && !this.#state.rows.databaseOf(itemId);
    return this.wasDeclined(itemId) || isHomeless ? null : this.sync(finding.itemId);
  }

  /** A bare `migrate` reads every collection with no filter, and may ask about a restricted one. */
  #isSameAsBare({ verb, collections }: Invocation): boolean {
    const open = [...this.#lines.values()].filter(isOpen);
    const filters = this.#state.settings.get("filters") ?? {};
    const isPlain = (line: LedgerLine): boolean =>
      collections.includes(line.id) ||
      (line.standing === "migrated" && !line.newlyRestricted && !line.from && !filters[line.id]?.length);
    const isFree =
      this.#configCollections.length + this.#declined.size === 0 && !this.#state.settings.get("reallyMigrated");
    return (
      verb === "migrate" &&
      collections.length > 1 &&
      isFree &&
      open.every(isPlain) &&
      (open.length === collections.length ||
        collections.every((id) => !filters[id]?.length && !this.lineOf(id)?.askedWith))
    );
  }

  /** Returns the arguments for each invocation. Those that differ only in what they are limited to become one command. */
  commandsFor(invocations: readonly (Invocation | null)[]): Map<Invocation, string[]> {
    const groups = groupBy(
      invocations.filter((each) => each !== null),
      ({ verb, flags, collections, cards }) => JSON.stringify([verb, flags, collections.length > 0, cards.length > 0]),
    );
    const commands = new Map<Invocation, string[]>();
    for (const group of groups.values())
      while (group[0]) {
        const [first, part] = [group[0], group.splice(0, group[0].cards.length > 0 ? MOST_NAMED : group.length)];
        const all = (key: "collections" | "cards"): string[] => [
          ...new Set(part.flatMap((invocation) => invocation[key])),
        ];
        const joined = { ...first, collections: all("collections"), cards: all("cards") };
        const command = argumentsOf(this.#isSameAsBare(joined) ? { ...joined, collections: [] } : joined);
        for (const invocation of part) commands.set(invocation, command);
      }
    return commands;
  }
}
