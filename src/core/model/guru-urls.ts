import type { GuruLink } from "../blocks/model.ts";
import { percentDecode } from "../text/text.ts";

export const GURU_APP = "https://app.getguru.com";

export type ItemKind = "collection" | "folder" | "card";

const KINDS: Record<string, ItemKind> = {
  card: "card",
  cards: "card",
  folder: "folder",
  folders: "folder",
  board: "folder",
  boards: "folder",
  "board-groups": "folder",
  collection: "collection",
  collections: "collection",
};

export function isUuid(text: string): boolean {
  return /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i.test(text);
}

/** The key by which links name an item, such as `card:<id>`. Short ids are case-sensitive, and UUIDs are not. */
export function refOf(kind: ItemKind, id: string): string {
  return `${kind}:${isUuid(id) ? id.toLowerCase() : id}`;
}

/** Returns `iR5nWx7T` for the slug `iR5nWx7T/Refund-policy`. The title part goes stale after a rename. */
export function shortIdOf(slug: string | undefined): string | undefined {
  return slug?.split("/")[0] || undefined;
}

/** Returns the keys by which an item's addresses name it. */
export function refsOf(kind: ItemKind, id: string, slug: string | undefined): string[] {
  return [id, shortIdOf(slug)].flatMap((name) => (name ? refOf(kind, name) : []));
}

/** These name the target in the query of a redirect. Any other part of a query, such as a form's field, is no target. */
const TARGET = /^(u|q|a|r|to|link|href|goto|continue|next|relaystate|fromuri|ur[il]|(target|dest|redir|return)\w*)$/i;
const OWN_HOST = /^https?:\/\/(?!(?:www|help|developer|community|blog|status)\.)[\w.-]+\.getguru\.com(?:[/?#:]|$)/i;

/** Proofpoint writes an address with `-` for `%` and `_` for `/`, and Sophos writes it in base 64. */
function decodeTarget(value: string): string {
  if (/^https?-3A/i.test(value)) return percentDecode(value.replace(/-/g, "%").replace(/_/g, "/"));
  const base64 = /^aHR0(?:[\w+/-]{4})+(?:[\w+/-]{2,3})?(?==*$)/.exec(value)?.[0];
  return base64 ? atob(base64.replaceAll("-", "+").replaceAll("_", "/")) : value;
}

/** Returns the addresses that a redirect or a mail filter may hold: in its query, in its path, or between marks. */
function addressesWithin(address: string): string[] {
  if (!URL.canParse(address)) return [];
  const { pathname, search, searchParams } = new URL(address);
  if (/\b(share|intent|search|new|create)/i.test(pathname.slice(0, 30))) return [];
  const inQuery = [...searchParams].flatMap(([name, value]) => (TARGET.test(name) ? value : []));
  return [
    ...inQuery.map(decodeTarget),
    percentDecode(search.slice(1)),
    ...pathname.split("/").map(percentDecode),
    /\/_{2,3}(https?:.+?)_{2,3}[;.]/.exec(address)?.[1]?.replace("*", "#") ?? "",
  ].filter((each) => /^https?:\/\/./i.test(each));
}

/**
 * Returns the address into Guru that another holds, or else the address itself. Mail filters and Google wrap links in
 * their own, and real cards hold `…/card/https://app.getguru.com/card/…`.
 */
export function unwrap(address: string): string {
  if (!/getguru/i.test(address)) return address;
  if (OWN_HOST.test(address))
    return address.replace(/^(?:https?:\/\/app\.getguru\.com\/cards?\/)+(?=https?:\/\/)/i, "");
  const inner = addressesWithin(address).map(unwrap);
  return inner.find((each) => OWN_HOST.test(each)) ?? address;
}

/** Guru's earlier app had its paths after `#/`, and called a card a fact. */
function modernise(address: string): string {
  return address
    .replace(/^((?:https?:)?\/\/app\.getguru\.com)\/?(?:\?[^#]*)?#!?\//i, "$1/")
    .replace(/^((?:https?:)?\/\/app\.getguru\.com)\/facts\//i, "$1/card/");
}

/** Tells whether an address ends with the company's account. Guru's own web site and manuals do not. */
export function leadsIntoGuru(address: string): boolean {
  // Mimecast's links hide their target, and name only its host.
  return OWN_HOST.test(unwrap(address)) || /^https:[^?]*mimecast[^?]*\?domain=app\.getguru\.com$/i.test(address);
}

/** Reads an address in Guru's app, or an export's relative `cards/<id>` and `folders/<id>`. */
export function parseGuruLink(address: string): GuruLink | undefined {
  const match =
    /^(?:(?:https?:)?\/\/app\.getguru\.com\/|(?:\.{0,2}\/)*)([\w-]+)\/([^/?#]+)[^?#]*(\?[^#]*)?(?:#(.*))?$/is.exec(
      modernise(unwrap(address.trim())),
    );
  const [, section, id, query, fragment] = match ?? [];
  const kind = section && Object.hasOwn(KINDS, section) ? KINDS[section] : undefined;
  if (!kind || !id) return undefined;
  const own = refOf(kind, percentDecode(id).replace(/\.(html?|md|ya?ml)$/i, ""));
  const active = new URLSearchParams(query).get("activeCard");
  // A folder with an active card shows that card: its folder is no stand-in for it.
  const refs = active ? [refOf("card", active), ...(kind === "card" ? [own] : [])] : [own];
  return fragment ? { refs, anchor: percentDecode(fragment) } : { refs };
}

const CARD_ID =
  /(?:app\.getguru\.com\/(?:#!?\/)?(?:cards?|facts)\/|app\.getguru\.com%2Fcards?%2F|[?&;]activeCard=|guru-card-id=["']?)([\w-]{6,36})(?![\w:-])/g;

/** Returns the ids and short ids of the cards that a text seems to link to, without converting it. */
export function cardIdsIn(source: string): string[] {
  // A part of a text keeps the whole in memory, and a copy does not.
  return [...source.matchAll(CARD_ID)].map(([, id = ""]) => Buffer.from(id).toString());
}

export function attachmentIdOf(address: string): string | undefined {
  return /^https?:\/\/(?:content\.)?api\.getguru\.com\/files\/(?:view|gt|dn)\/([\w-]+)/i.exec(unwrap(address))?.[1];
}

/** Returns the address under which a file is known, whichever of its addresses a card has. */
export function attachmentUrl(id: string): string {
  return `https://content.api.getguru.com/files/view/${id}`;
}

/** Tells whether a picture is on one of Guru's other hosts, or on the storage behind its older uploads. */
export function isGuruAsset(address: string): boolean {
  return /^https?:\/\/(?:(?!app\.)[\w.-]+\.getguru\.com\/|cdn\.filepicker\.io\/api\/file\/)/i.test(address);
}

export function guruUrl(kind: ItemKind, slugOrId: string): string {
  const path = slugOrId.toWellFormed().split("/").map(encodeURIComponent).join("/");
  return `${GURU_APP}/${kind === "card" ? "card" : `${kind}s`}/${path}`;
}
