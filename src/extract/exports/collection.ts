import { posix } from "node:path";
import { ItemFailure } from "../../core/errors.ts";
import { CARD_LIMITS } from "../../core/model/card-size.ts";
import { type Finding, problem, warning } from "../../core/model/findings.ts";
import { type ItemKind, isUuid, refOf } from "../../core/model/guru-urls.ts";
import { forEachInTurn } from "../../core/net/concurrency.ts";
import { scopedRef } from "../../plan/links.ts";
import type { ExtractContext } from "../context.ts";
import type { Extracted, Snapshot } from "../snapshot.ts";
import { type BundleFile, otherPathsOf, readText } from "./bundle.ts";
import { type ExportedCollection, exportedCollection, provisionalId, slugIn, withKnownDetails } from "./identity.ts";
import { type Entry, type Metadata, readMetadata } from "./metadata.ts";
import { type Bundles, bundleIdFor } from "./namesakes.ts";

type Files = Map<string, BundleFile>;

/** A part is one card, folder, board or board group of an export. Its files share a name. */
interface Part {
  key: string;
  /** What its name may have been meant to be, in a ZIP that does not say in which code page it is. */
  otherKeys?: string[];
  metadata: Metadata;
  body?: [path: string, file: BundleFile];
  findings: Finding[];
}

const FOLDER_KINDS = ["folders", "boards", "board-groups"];

async function metadataOf(path: string, file: BundleFile, findings: Finding[]): Promise<Metadata> {
  try {
    return await readMetadata(file);
  } catch (error) {
    if (!(error instanceof ItemFailure)) throw error;
    findings.push(
      problem("export-file", `The title, tags and contents list in ${path} are missing, since ${error.message}.`),
    );
    return {};
  }
}

async function partsIn(files: Files, folder: string): Promise<Map<string, Part>> {
  const parts = new Map<string, Part>();
  for (const [path, file] of [...files].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const [, top, key, extension] = /^([^/]+)\/(.+)\.(ya?ml|html?|md|markdown)$/i.exec(path) ?? [];
    if (top?.toLowerCase() !== folder || !key || !extension) continue;
    const part = parts.get(key) ?? {
      key,
      otherKeys: otherPathsOf(file).map((each) => posix.parse(each).name),
      metadata: {},
      findings: [],
    };
    parts.set(key, part);
    if (/^y/i.test(extension)) part.metadata = await metadataOf(path, file, part.findings);
    else if (!part.body?.[1].size) part.body = [path, file];
  }
  return parts;
}

function guruIdOf({ key, metadata }: Part): string | undefined {
  return [metadata.externalid?.trim(), key].find((id) => id && isUuid(id))?.toLowerCase();
}

/** Reads one collection of an export, in the layout with folders or the older one with boards. */
class CollectionReader {
  readonly #context: ExtractContext;
  readonly #snapshot: Snapshot;
  readonly #files: Files;
  readonly #collectionId: string;
  /** The item ids by `<folder of the export>/<file name>`. */
  readonly #ids = new Map<string, string>();
  readonly #taken = new Set<string>();
  readonly #findings: [itemId: string, Finding][] = [];

  constructor(context: ExtractContext, snapshot: Snapshot, files: Files, collectionId: string) {
    this.#context = context;
    this.#snapshot = snapshot;
    this.#files = files;
    this.#collectionId = collectionId;
  }

  /** Ids that are not Guru's, such as `c-1`, may stand in several exports for different cards. */
  #idFor(kind: ItemKind, folder: string, part: Part): string {
    const { items } = this.#context.state;
    const made = provisionalId(this.#collectionId, folder, part.key);
    const earlier = items.byRef(scopedRef(this.#collectionId, refOf(kind, part.key)));
    const own = kind === "card" ? part.metadata.externalid?.trim() || part.key : made;
    const isFree = (items.get(own)?.collectionId ?? this.#collectionId) === this.#collectionId;
    const id = [guruIdOf(part), earlier, isFree ? own : made].find((each) => each && !this.#taken.has(each)) ?? made;
    this.#taken.add(id);
    for (const key of part.otherKeys ?? [])
      if (!this.#ids.has(`${folder}/${key}`)) this.#ids.set(`${folder}/${key}`, id);
    this.#ids.set(`${folder}/${part.key}`, id);
    return id;
  }

  #item(kind: ItemKind, folder: string, part: Part, content: string): Extracted {
    const id = this.#idFor(kind, folder, part);
    const { title = part.key, tags, externalurl } = part.metadata;
    const details = { slug: slugIn(externalurl), tags: tags?.filter(Boolean), provisional: !isUuid(id) || undefined };
    for (const finding of part.findings) this.#findings.push([id, finding]);
    return withKnownDetails(this.#context.state, {
      id,
      kind,
      collectionId: this.#collectionId,
      title,
      details,
      content,
    });
  }

  async #card(part: Part): Promise<Extracted> {
    const [path = `cards/${part.key}.html`, file] = part.body ?? [];
    const onGuess = (remark: string): void => void part.findings.push(warning("encoding", `${path} ${remark}`));
    try {
      if (!file) throw new ItemFailure("export", "it is not in the export");
      const card = this.#item("card", "cards", part, await readText(file, CARD_LIMITS.total, onGuess));
      return /\.html?$/i.test(path) ? card : { ...card, format: "markdown" };
    } catch (error) {
      if (!(error instanceof ItemFailure)) throw error;
      part.findings.push(problem("export-file", `The content in ${path} is missing, since ${error.message}.`));
      const guruId = guruIdOf(part);
      const known = guruId && this.#context.state.contents.source(guruId)?.content;
      return this.#item(
        "card",
        "cards",
        part,
        known ?? "<blockquote>⚠️ The content of this card could not be read from the export.</blockquote>",
      );
    }
  }

  #lookUp({ id, type = "" }: Entry): string | undefined {
    if (id === undefined) return undefined;
    const preferred = { card: "cards", folder: "folders", board: "boards", section: "board-groups" }[
      type.toLowerCase()
    ];
    const folders = preferred === "cards" ? [preferred] : [preferred, ...FOLDER_KINDS, "cards"];
    const found = folders.map((folder) => this.#ids.get(`${folder}/${id}`)).find(Boolean);
    return found ?? (isUuid(id) && this.#taken.has(id.toLowerCase()) ? id.toLowerCase() : undefined);
  }

  /** Records what a folder holds, and makes a folder of each section that is written out inside it. */
  #place(parentId: string, entries: readonly Entry[], folders: Extracted[], lists: Map<string, string[]>): void {
    const ids = entries.flatMap((entry, index) => {
      let id = this.#lookUp(entry);
      if (!id && entry.type?.toLowerCase() !== "card" && (entry.title || entry.items)) {
        const twins = entries.slice(0, index).filter((each) => each.title === entry.title).length;
        const section = {
          key: entry.id ?? `${parentId} ${entry.title} ${twins}`,
          metadata: { title: entry.title },
          findings: [],
        };
        const folder = this.#item("folder", "folders", section, "");
        id = folders[folders.push(folder) - 1]?.id;
      }
      if (id && entry.items && !lists.get(id)?.length) this.#place(id, entry.items, folders, lists);
      if (!id)
        this.#findings.push([
          parentId,
          warning("export-file", `It lists ${entry.type ?? "an item"} "${entry.id}", which is not in the export.`),
        ]);
      return id ?? [];
    });
    lists.set(parentId, ids);
  }

  async #storeFolders(top: readonly Entry[]): Promise<void> {
    const folders: Extracted[] = [];
    const listed = new Map<string, Entry[]>();
    for (const kind of FOLDER_KINDS) {
      for (const part of (await partsIn(this.#files, kind)).values()) {
        const folder = this.#item("folder", kind, part, part.metadata.description ?? "");
        const boards = part.metadata.boards?.map((board) => ({ type: "board", ...board }));
        folders.push(folder);
        listed.set(folder.id, boards ?? part.metadata.items ?? []);
      }
    }
    const lists = new Map<string, string[]>();
    for (const [id, entries] of [[this.#collectionId, top] as const, ...listed]) {
      if (entries.length > 0 || !lists.has(id)) this.#place(id, entries, folders, lists);
    }
    await this.#snapshot.put(folders, () => {
      for (const [id, children] of lists) this.#context.state.items.setEntries(id, children);
    });
  }

  async store(cards: readonly Part[], top: readonly Entry[]): Promise<string[]> {
    const { state } = this.#context;
    const cardIds: string[] = [];
    await forEachInTurn(this.#context, "Reading cards", cards, async (part) => {
      const card = await this.#card(part);
      await this.#snapshot.put([card]);
      cardIds.push(card.id);
    });
    await this.#storeFolders(top);
    state.transaction(() => {
      for (const [path, id] of this.#ids) {
        const ref = refOf(path.startsWith("cards/") ? "card" : "folder", path.slice(path.indexOf("/") + 1));
        state.items.alias(scopedRef(this.#collectionId, ref), id);
      }
      for (const [id, finding] of this.#findings) state.findings.add(id, "extract", finding);
    });
    return cardIds;
  }
}

/** `files` are those under the collection's own folder. */
export async function openCollection(
  context: ExtractContext,
  snapshot: Snapshot,
  files: Files,
  name: string,
  bundles: Bundles,
): Promise<ExportedCollection & { cardIds: string[] }> {
  const findings: Finding[] = [];
  const [path, file] = [...files].find(([each]) => /^collection\.ya?ml$/i.test(each)) ?? [];
  const metadata = path && file ? await metadataOf(path, file, findings) : {};
  const cards = [...(await partsIn(files, "cards")).values()];
  const title = metadata.title?.trim() || name;
  const named = cards.map((part) => ({
    key: part.key,
    title: part.metadata.title ?? part.key,
    guruId: guruIdOf(part),
  }));
  const id = bundleIdFor(context, { name, title, cards: named }, bundles.opened);
  const cardIds: string[] = [];
  const store = async (): Promise<void> => {
    context.state.ledger.update(id, { exportName: name });
    await snapshot.put([withKnownDetails(context.state, exportedCollection(id, title, metadata.description))]);
    for (const finding of findings) context.state.findings.add(id, "extract", finding);
    cardIds.push(...(await new CollectionReader(context, snapshot, files, id).store(cards, metadata.items ?? [])));
    for (const cardId of cardIds) bundles.storedCards.add(cardId);
  };
  const list = (): Pick<Extracted, "id" | "title" | "details">[] =>
    named.map(({ key, title, guruId }) => ({ id: guruId ?? provisionalId(id, "cards", key), title, details: {} }));
  return { id, title, store, cards: list, cardIds };
}
