import type { Block, Format } from "../core/blocks/model.ts";
import { flatten, spansOf } from "../core/blocks/tree.ts";
import { digest } from "../core/digest.ts";
import { Stop } from "../core/errors.ts";
import { isUuid, refOf, shortIdOf } from "../core/model/guru-urls.ts";
import type { Details, Item, LeftOut } from "../core/model/items.ts";
import { EDITION, tagNames } from "../core/model/items.ts";
import type { Scope } from "../core/model/scope.ts";
import { isBlank, printable } from "../core/text/text.ts";
import { VERSION } from "../core/version.ts";
import { formerTitleRef } from "../plan/additions.ts";
import { admitCollections } from "../plan/admission.ts";
import { handOver, isHandedOver } from "../plan/handover.ts";
import { fileKey } from "../plan/media.ts";
import type { FileUse, State } from "../state/index.ts";
import { CARD_LIMITS, draftCard } from "../transform/html/index.ts";
import type { ExtractContext, Purpose } from "./context.ts";
import { applyFilters } from "./filters.ts";

/** This is a collection, folder or card as a source gives it. `content` is a card's body, or a description. */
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
    const asked = known?.leftOut === null && state.pages.liveId(id) ? known.details : {};
    if (details.private && !options.includePrivate && !asked.private) return "private";
    return details.archived && !options.includeArchived && !asked.archived ? "archived" : null;
  }

  /** Lets links find an item, also one in a collection that is not being extracted. */
  alias({ kind, id, details }: Pick<Item, "kind" | "id" | "details">): void {
    for (const name of [id, shortIdOf(details.slug)]) if (name) this.#context.state.items.alias(refOf(kind, name), id);
  }

  /** An export has no short ids, but its links often show one beside a UUID. */
  #learnShortIds(blocks: readonly Block[]): void {
    const { items } = this.#context.state;
    for (const { guru } of blocks.flatMap((block) => spansOf(block).flat())) {
      const ids = guru?.refs.filter((ref) => ref.startsWith("card:")).map((ref) => ref.slice("card:".length)) ?? [];
      const uuid = ids.find(isUuid);
      if (uuid)
        for (const id of ids) if (!isUuid(id) && !items.byRef(refOf("card", id))) items.alias(refOf("card", id), uuid);
    }
  }

  /**
   * Converts the card, since only the converter knows where a card can name a file, and keeps the draft for
   * `transform`. Embedded files go into the cache at once. Returns the writes to the state that are left to do.
   */
  async #readContent(item: Extracted): Promise<() => void> {
    const { state, cache, options } = this.#context;
    const content = storable(item.content);
    const source = {
      digest: digest([VERSION, item.collectionId, item.format, content]),
      format: item.format ?? null,
      content,
    };
    const isWhole = ({ origin, address }: FileUse): boolean => {
      const file = origin === "embedded" ? state.files.get(address) : undefined;
      return !file || ("hash" in file && cache.has(file));
    };
    if (state.contents.sourceDigest(item.id) === source.digest && state.files.usesOf(item.id).every(isWhole))
      return () => {};
    const { embedded, ...draft } = draftCard(content, item.format);
    const blocks = flatten(draft.blocks);
    for (const { address, bytes, contentType } of embedded) {
      state.files.put(address, { ...(await cache.put([bytes])), contentType });
    }
    const uses = blocks.flatMap((block) =>
      block.type === "attachment" ? [{ ...block, address: fileKey(block, item.collectionId) }] : [],
    );
    return () => {
      state.contents.putSource(item.id, source, draft);
      state.files.setUses(item.id, uses);
      if (options.from.length > 0) this.#learnShortIds(blocks);
    };
  }

  async #prepare(extracted: Extracted): Promise<() => void> {
    const { state } = this.#context;
    const { id, kind, collectionId } = extracted;
    const details: Details = { ...extracted.details, form: EDITION };
    const known = state.items.get(id);
    const leftOut = this.#leftOut(extracted, known);
    const title = isBlank(extracted.title) ? "Untitled" : printable(extracted.title.replace(/[\t\r\n]+/g, " "));
    // A private card keeps only its ids, so that it can be counted, and the title that its page in Notion has already.
    const secret = {
      title: known && state.pages.liveId(id) ? known.title : "",
      details: { slug: shortIdOf(details.slug), private: true },
    };
    const storeContent = leftOut ? () => state.contents.forget(id) : await this.#readContent(extracted);
    const hasChanged = known && state.pages.get(id) && differs(state, known, { ...extracted, title });
    return () => {
      if (hasChanged) state.merges.set(id, "changedInGuru", true);
      if (known && known.details.form !== EDITION && state.pages.live(id)?.digest)
        state.merges.set(id, "hasOldForm", true);
      if (known && known.title !== title && state.pages.liveId(id))
        state.items.alias(formerTitleRef(id, known.title), id);
      if (hasChanged && !isHandedOver(state, id)) state.findings.forgetAccepted(id);
      state.items.put({ id, kind, collectionId, leftOut, ...(leftOut === "private" ? secret : { title, details }) });
      this.alias(extracted);
      storeContent();
    };
  }

  /** Stores the items, and does `also`, in one transaction. */
  async put(items: readonly Extracted[], also: () => void = () => {}): Promise<void> {
    const writes: (() => void)[] = [];
    for (const item of items) writes.push(await this.#prepare(item));
    this.#context.signal.throwIfAborted();
    this.#context.state.transaction(() => {
      for (const write of writes) write();
      also();
    });
  }

  /**
   * Returns those of the chosen collections that are to be read. Until `finish`, the later stages refuse them: half a
   * snapshot looks like deleted cards.
   */
  async begin(chosen: readonly string[]): Promise<readonly string[]> {
    const { state } = this.#context;
    const { settings, findings, ledger } = state;
    if (this.purpose === "sync" && chosen.length === 0)
      throw new Stop(
        "nothing-migrated",
        'None of these collections is in Notion yet. Run "guru-to-notion migrate" first.',
      );
    const collectionIds =
      this.purpose === "migrate" || this.purpose === "sync"
        ? await admitCollections(this.#context, chosen, { syncing: this.syncing })
        : chosen;
    state.transaction(() => {
      settings.set("extracting", [...new Set([...(settings.get("extracting") ?? []), ...collectionIds])]);
      for (const id of collectionIds) {
        findings.clear(id, "extract");
        ledger.update(id, { unfinished: "reading" });
      }
    });
    return collectionIds;
  }

  /** Applies the filters, and returns the scope for the later stages. */
  finish(collectionIds: readonly string[]): Scope {
    const { state } = this.#context;
    const { settings, items } = state;
    const skipped = applyFilters(this.#context, collectionIds, this.syncing);
    const stored = collectionIds.filter((each) => items.get(each));
    for (const id of stored) {
      // A page that has come into such a collection since has no digest that could fit, so its move is reported.
      if (isHandedOver(state, id)) state.transaction(() => handOver(state, id, () => ""));
      const times = items
        .within(id)
        .flatMap((item) => (item.leftOut ? [] : (items.require(item.id).details.modified ?? [])));
      items.setWatermark(id, { listed: times.sort().at(-1) ?? null });
    }
    settings.set(
      "extracting",
      settings.get("extracting")?.filter((id) => !collectionIds.includes(id)),
    );
    return { collectionIds: stored, skipped };
  }
}
