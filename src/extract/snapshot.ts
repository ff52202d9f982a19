import { setImmediate } from "node:timers/promises";
import type { Format } from "../core/blocks/model.ts";
import { digest } from "../core/digest.ts";
import { Stop } from "../core/errors.ts";
import { CARD_LIMITS } from "../core/model/card-size.ts";
import { refsOf, shortIdOf } from "../core/model/guru-urls.ts";
import { type Details, EDITION, type Item, isInItsCollection, type LeftOut, tagNames } from "../core/model/items.ts";
import type { Scope } from "../core/model/scope.ts";
import { isBlank, printable } from "../core/text/text.ts";
import { VERSION } from "../core/version.ts";
import { formerTitleRef } from "../plan/additions.ts";
import { admitCollections } from "../plan/admission.ts";
import { handOver, isHandedOver } from "../plan/handover.ts";
import { hasBegun } from "../plan/ledger.ts";
import { settleDecisions } from "../plan/settle.ts";
import type { State } from "../state/index.ts";
import type { ExtractContext, Purpose } from "./context.ts";
import { applyFilters, rememberFilter } from "./filters.ts";

/** A collection, folder or card as a source gives it. `content` is a card's body, or a description. */
export interface Extracted extends Omit<Item, "leftOut"> {
  content: string;
  format?: Format;
}

/** A page shows these facts. Others, which a later version may learn to read, are no change of the card. */
const SHOWN_FACTS = [
  "owner",
  "verifiers",
  "verification",
  "modified",
  "lastVerified",
  "nextVerification",
  "private",
  "archived",
  "asTemplate",
] as const;

/** Tells whether the source gives something else than it did before, however this version converts it. */
function differs(state: State, known: Item, now: Extracted): boolean {
  const facts = ({ title, collectionId, details }: Omit<Item, "leftOut">): string =>
    digest([title, collectionId, tagNames(details), ...SHOWN_FACTS.map((key) => details[key])]);
  return facts(known) !== facts(now) || state.contents.source(known.id)?.content !== storable(now.content);
}

function storable(content: string): string {
  return content.slice(0, CARD_LIMITS.total + 1).toWellFormed();
}

/** Puts what a source gives into the state, whichever source it is. */
export class Snapshot {
  readonly #context: ExtractContext;
  readonly purpose: Purpose;
  /** This is about the collections that are in Notion already. */
  readonly syncing: boolean;

  constructor(context: ExtractContext, purpose: Purpose) {
    this.#context = context;
    this.purpose = purpose;
    this.syncing = purpose === "sync" || purpose === "cutover";
  }

  #leftOut({ id, details }: Extracted, known: Item | undefined): LeftOut | null {
    const { options, state } = this.#context;
    // A card that was asked for while private or archived stays in step without the flag.
    const asked = known && isInItsCollection(known) && state.pages.liveId(id) ? known.details : {};
    if (details.private && !options.includePrivate && !asked.private) return "private";
    return details.archived && !options.includeArchived && !asked.archived ? "archived" : null;
  }

  /** Lets links find an item, also one in a collection that is not being extracted. */
  alias({ kind, id, details }: Pick<Item, "kind" | "id" | "details">): void {
    for (const ref of refsOf(kind, id, details.slug)) this.#context.state.items.alias(ref, id);
  }

  #store(extracted: Extracted): void {
    const { state } = this.#context;
    const { id, kind, collectionId, format } = extracted;
    const details: Details = { ...extracted.details, form: EDITION };
    const known = state.items.get(id);
    const leftOut = this.#leftOut(extracted, known);
    const title = isBlank(extracted.title) ? "Untitled" : printable(extracted.title.replace(/[\t\r\n]+/g, " "));
    // A private card keeps only its ids, so that it can be counted, and the title that its page in Notion has already.
    const secret = {
      title: known && state.pages.liveId(id) ? known.title : "",
      details: { slug: shortIdOf(details.slug), private: true },
    };
    const hasChanged = known && state.pages.get(id) && differs(state, known, { ...extracted, title });
    if (hasChanged) state.facts.set(id, "changedInGuru", true);
    if (known && known.details.form !== EDITION && state.pages.live(id)?.digest)
      state.facts.set(id, "hasOldForm", true);
    if (known && known.title !== title && state.pages.liveId(id))
      state.items.alias(formerTitleRef(id, known.title), id);
    if (hasChanged && !isHandedOver(state, id)) state.findings.forgetAccepted(id);
    state.items.put({ id, kind, collectionId, leftOut, ...(leftOut === "private" ? secret : { title, details }) });
    this.alias(extracted);
    const content = storable(extracted.content);
    // With the version in the digest, a new converter gets to see every card again.
    const source = { digest: digest([VERSION, collectionId, format, content]), format: format ?? null, content };
    if (leftOut) state.contents.forget(id);
    else if (state.contents.sourceDigest(id) !== source.digest) state.contents.putSource(id, source);
  }

  /** Notes a card of a collection that is not read. Its title is for mapping.csv, which is passed on. */
  noteUnread({ id, collectionId, title, details }: Omit<Extracted, "kind" | "content">): void {
    const { ledger, items } = this.#context.state;
    const { excluded, restricted } = ledger.get(collectionId) ?? {};
    const mayShow = excluded && !restricted && !details.private;
    const slug = mayShow ? details.slug : shortIdOf(details.slug);
    items.putUnread(id, collectionId, {
      title: mayShow ? printable(title) : "",
      details: { slug, public: details.public },
    });
  }

  async put(items: readonly Extracted[], also: () => void = () => {}): Promise<void> {
    // Reading an export waits for nothing, and Ctrl-C would not be heard.
    await setImmediate();
    this.#context.signal.throwIfAborted();
    this.#context.state.transaction(() => {
      for (const item of items) this.#store(item);
      also();
    });
  }

  /**
   * Returns those of the chosen collections that are to be read. Until `finish`, the later stages refuse them: half a
   * snapshot looks like deleted cards.
   */
  async begin(chosen: readonly string[]): Promise<readonly string[]> {
    const { state, options } = this.#context;
    const { settings, findings, ledger } = state;
    const { reading, destination } = options.given;
    if (this.purpose === "sync" && chosen.length + options.excludedCollections.length === 0)
      throw new Stop(
        "nothing-migrated",
        'None of these collections is in Notion yet. Run the same command with "migrate" in place of "sync".',
      );
    const collectionIds =
      this.purpose === "migrate" || this.purpose === "sync"
        ? await admitCollections(this.#context, chosen, { syncing: this.syncing })
        : chosen;
    state.transaction(() => {
      settings.set("extracting", [...new Set([...(settings.get("extracting") ?? []), ...collectionIds])]);
      for (const id of collectionIds) {
        findings.clear([id], "extract");
        const isOnlyPlanned = this.purpose === "plan" && (ledger.get(id)?.isOnlyPlanned || !state.items.get(id));
        ledger.update(id, { unfinished: "reading", isOnlyPlanned: isOnlyPlanned || undefined });
      }
      if (this.syncing || this.purpose === "plan") return;
      // A collection that is held back, or never gets written, is still to come as it was asked for.
      for (const id of chosen) {
        const isNew = !hasBegun(state, id);
        if (isNew) rememberFilter(this.#context, id);
        if (isNew || collectionIds.includes(id))
          ledger.update(id, { askedWith: reading.length > 0 ? reading : undefined });
      }
      if (destination.length > 0 && !ledger.all().some(({ id }) => state.pages.get(id)?.pageId))
        settings.set("destinationFlags", destination);
    });
    return collectionIds;
  }

  /** Applies the filters, and returns the scope for the later stages. */
  finish(collectionIds: readonly string[]): Scope {
    const { state } = this.#context;
    const { settings, items } = state;
    const skipped = applyFilters(this.#context, collectionIds, this.syncing || this.purpose === "plan");
    settleDecisions(state);
    const stored = collectionIds.filter((each) => items.get(each));
    for (const id of stored) {
      // A page that has come into such a collection since has no digest that could fit, so its move is reported.
      if (isHandedOver(state, id)) state.transaction(() => handOver(state, id, () => ""));
      const times = items.detailedWithin(id).flatMap(({ leftOut, details }) => (!leftOut && details.modified) || []);
      items.setWatermark(id, { listed: times.sort().at(-1) ?? null });
    }
    settings.set(
      "extracting",
      settings.get("extracting")?.filter((id) => !collectionIds.includes(id)),
    );
    return { collectionIds: stored, skipped };
  }
}
