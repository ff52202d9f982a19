import { ItemFailure } from "../../core/errors.ts";
import { forEachConcurrently } from "../../core/net/concurrency.ts";
import { quote } from "../../core/text/text.ts";
import { wholeList } from "../../extract/api/beyond-cards.ts";
import { at, isHiddenByArchiving } from "../../extract/api/client.ts";
import type { ArchiveContext, Wanted } from "../context.ts";
import { type GuruJson, guruJson } from "../format/records.ts";
import type { CopiedCard } from "./cards.ts";

/** The order of Guru's list is not known, so a version without a number gets its place by its date. */
function byNumber(versions: readonly GuruJson[]): Map<number, GuruJson> {
  const byDate = versions.toSorted((a, b) => String(a.lastModified).localeCompare(String(b.lastModified)));
  return new Map(byDate.map((each, index) => [typeof each.version === "number" ? each.version : index + 1, each]));
}

async function copyVersionsOf(context: ArchiveContext, card: CopiedCard): Promise<void> {
  const { id, collectionId, title, stamp, isArchived } = card;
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
  const history = await gaps.ask("versions", () => wholeList(guru, path));
  const part = isHiddenByArchiving(history, isArchived) ? "archived" : "versions";
  const listed = gaps.take({ ...about("the history"), part }, history);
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
