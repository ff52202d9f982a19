import { ItemFailure } from "../../core/errors.ts";
import { forEachConcurrently } from "../../core/net/concurrency.ts";
import { quote } from "../../core/text/text.ts";
import { at } from "../../extract/api/client.ts";
import type { Wanted } from "../context.ts";
import { type ArchiveContext, copyList } from "../context.ts";
import { type GuruJson, guruJson } from "../format/records.ts";
import type { CopiedCard } from "./cards.ts";

/** The order of Guru's list is not known, so a version without a number gets its place by its date. */
function byNumber(versions: readonly GuruJson[]): Map<number, GuruJson> {
  const byDate = versions.toSorted((a, b) => String(a.lastModified).localeCompare(String(b.lastModified)));
  return new Map(byDate.map((each, index) => [typeof each.version === "number" ? each.version : index + 1, each]));
}

async function copyVersionsOf(context: ArchiveContext, { id, collectionId, title, stamp }: CopiedCard): Promise<void> {
  const { archive, guru, gaps } = context;
  const earlier = archive.get("versions", id);
  if (earlier?.stamp === stamp) return;
  const path = at`/cards/${id}/versions`;
  const about = (what: string): Wanted => ({
    part: "versions",
    what: `${what} of the card ${quote(title)}`,
    cardId: id,
    collectionId,
  });
  const listed = await copyList(context, path, about("the history"), "versions");
  if (!listed) return;
  const versions = byNumber(earlier?.replies ?? []);
  let isWhole = true;
  for (const [version, entry] of byNumber(listed)) {
    const hasContent = (each: GuruJson | undefined): boolean => typeof each?.content === "string";
    if (!hasContent(entry) && hasContent(versions.get(version))) continue;
    const fetched = hasContent(entry)
      ? entry
      : await gaps.ask("version", () => guru.one(`${path}/${version}`, guruJson));
    const answer =
      fetched instanceof ItemFailure || hasContent(fetched)
        ? fetched
        : new ItemFailure("guru", "it comes without content");
    const full = gaps.take(about(`version ${version}`), answer);
    isWhole &&= full !== undefined;
    versions.set(version, { ...entry, ...full, version, boards: undefined });
  }
  const replies = [...versions].sort(([a], [b]) => a - b).map(([, each]) => each);
  archive.put("versions", { id, stamp: isWhole ? stamp : undefined, replies });
}

/** Keeps the history of each card that has changed since it was last kept. */
export function copyVersions(context: ArchiveContext, cards: readonly CopiedCard[]): Promise<void> {
  return forEachConcurrently(context, { label: "Reading the history of cards", workers: 4 }, cards, (card) =>
    copyVersionsOf(context, card),
  );
}
