import { bareId, notionUrl } from "../core/blocks/links.ts";
import type { GuruLink, Span } from "../core/blocks/model.ts";
import { type Finding, warning } from "../core/model/findings.ts";
import { leadsIntoGuru } from "../core/model/guru-urls.ts";
import type { ItemSummary } from "../core/model/items.ts";
import { quote } from "../core/text/text.ts";
import type { State } from "../state/index.ts";
import { survivorOf } from "./decided.ts";

type From = Pick<ItemSummary, "id" | "collectionId">;

/** An export's `cards/c-1` means a different card in each export. */
export function scopedRef(collectionId: string, ref: string): string {
  return `${collectionId}/${ref}`;
}

/** Returns the id of the item that a link names, if Guru or an export has told of it. */
export function namedItemId(state: State, from: From, { refs }: GuruLink): string | undefined {
  if (refs.length === 0) return from.id;
  const ids = refs.flatMap(
    (ref) => state.items.byRef(scopedRef(from.collectionId, ref)) ?? state.items.byRef(ref) ?? [],
  );
  return ids.find((id) => state.items.get(id)) ?? ids[0];
}

/** Returns the id of the item that a link is to lead to. For one that is merged, that is the one that stays. */
export function linkedItemId(state: State, from: From, link: GuruLink): string | undefined {
  const id = namedItemId(state, from, link);
  return id && survivorOf(state, id);
}

export function guruLinkWarning(url: string, where = "The link"): Finding {
  return warning(
    "guru-link",
    `${where} to ${quote(url, 120)} leads into Guru, to something that does not move. It ends with the account.`,
  );
}

function unmoved(state: State, targetId: string | undefined, url: string): Finding {
  const target = targetId === undefined ? undefined : state.items.get(targetId);
  const link = `The link to ${quote(url, 120)} keeps its Guru address`;
  if (!targetId) return warning("dead-link", `${link}: its target is deleted, or was not in the source.`);
  if (!target) return warning("link-not-moved", `${link} until the collection of its target is migrated.`);
  return warning(
    "link-not-moved",
    `${link}: its target ${target.leftOut ? `is left out (${target.leftOut})` : state.pages.isDeleted(target.id) ? "was deleted in Notion" : "has no page yet"}.`,
  );
}

/** Turns a link into Guru into a link to the Notion page, or to the very block, as far as those exist yet. */
export function resolveLink(state: State, from: From, span: Span, findings: Finding[]): Span {
  const { guru, ...plain } = span;
  if (!guru) {
    if (span.url && leadsIntoGuru(span.url)) findings.push(guruLinkWarning(span.url));
    return span;
  }
  const targetId = linkedItemId(state, from, guru);
  const pageId = targetId && state.pages.liveId(targetId);
  if (!targetId || !pageId) {
    if (plain.url) findings.push(unmoved(state, targetId, plain.url));
    return plain;
  }
  const section = guru.anchor ? state.pages.anchor(targetId, guru.anchor) : undefined;
  if (section?.blockId === null)
    findings.push(
      warning(
        "dead-section-link",
        `The section ${quote(`#${guru.anchor}`)} is not in the card that is linked, so the link leads to the top of its page.`,
      ),
    );
  return { ...plain, url: notionUrl(pageId, section?.blockId ?? undefined) };
}

/** Returns the name under which the state knows whose page this was, after a rollback or people have trashed it. */
export function formerPageRef(pageId: string): string {
  return `former-page:${bareId(pageId)}`;
}
