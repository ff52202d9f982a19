// Guru leaves out a field that is unset, and each of its addresses leaves out some that are set. So a value that a card
// had is emptied only if both the listing and the card's own address lack it.

import type { GuruJson } from "../../archive/format/records.ts";
import { ItemFailure } from "../../core/errors.ts";
import type { Details } from "../../core/model/items.ts";
import type { ApiCard } from "./schemas.ts";

/** Each field of a reply, with the details that come from it. */
const CAN_BE_EMPTIED = {
  verifiers: ["verifiers"],
  verificationState: ["verification"],
  verificationType: ["hasNoInterval"],
  verificationInterval: ["verificationInterval"],
  lastVerified: ["lastVerified"],
  nextVerificationDate: ["nextVerification"],
  tags: ["tags"],
  cardTemplateId: ["template", "templateTitle"],
} as const;

/** No card loses these, or it does no harm to remember them. */
const LASTING = {
  preferredPhrase: [],
  slug: ["slug"],
  owner: ["owner"],
  dateCreated: ["created"],
  lastModified: ["modified"],
  lastViewed: ["lastViewed"],
  shareStatus: ["private", "public"],
  attachments: ["fileNames", "fileSizes"],
} as const;

type Fields = Partial<Record<keyof ApiCard, readonly (keyof Details)[]>>;

function absentValues(fields: Fields, card: ApiCard, known: Details = {}): Details {
  const given = new Set(Object.entries(card).flatMap(([field, value]) => (value === undefined ? [] : field)));
  const keys = Object.entries(fields).flatMap(([field, details]) => (given.has(field) ? [] : details));
  const isSet = (value: unknown): boolean => (Array.isArray(value) ? value.length > 0 : value !== undefined);
  return Object.fromEntries(keys.filter((key) => isSet(known[key])).map((key) => [key, known[key]]));
}

export function lacksKnownValue(card: ApiCard, known: Details | undefined): boolean {
  return Object.keys(absentValues(CAN_BE_EMPTIED, card, known)).length > 0;
}

/** `isSure` says that nothing speaks against the reply: it lacks no known value, or a second address lacks it too. */
export function withKnownValues(card: ApiCard, fresh: Details, known: Details | undefined, isSure: boolean): Details {
  const details = { ...fresh, ...absentValues({ ...LASTING, ...(!isSure && CAN_BE_EMPTIED) }, card, known) };
  return details.hasNoInterval ? { ...details, verificationInterval: undefined } : details;
}

/** Does the same for a listed card of an archive, which keeps Guru's fields as they came. `ask` reads its own address. */
export async function withKnownFields(
  fresh: GuruJson,
  known: GuruJson,
  ask: () => Promise<GuruJson | ItemFailure>,
): Promise<GuruJson> {
  const absent = (fields: Fields): string[] => Object.keys(fields).filter((key) => key in known && !(key in fresh));
  const from = (reply: GuruJson, fields: Fields): GuruJson =>
    Object.fromEntries(absent(fields).flatMap((key) => (key in reply ? [[key, reply[key]]] : [])));
  const own = absent(CAN_BE_EMPTIED).length > 0 ? await ask() : {};
  return { ...fresh, ...from(known, LASTING), ...from(own instanceof ItemFailure ? known : own, CAN_BE_EMPTIED) };
}
