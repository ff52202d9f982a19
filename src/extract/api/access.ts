import { ItemFailure } from "../../core/errors.ts";
import { type Finding, warning } from "../../core/model/findings.ts";
import type { GuruClient } from "./client.ts";
import { orFailure } from "./client.ts";
import { accessShape } from "./schemas.ts";

/** Returns the groups that may read a collection, or why Guru does not tell. */
export async function readersOf(guru: GuruClient, collectionId: string): Promise<string[] | ItemFailure> {
  const grants = await orFailure(guru.all(`/collections/${encodeURIComponent(collectionId)}/groups`, accessShape));
  return grants instanceof ItemFailure
    ? grants
    : grants.flatMap(({ groupName, group }) => groupName ?? group?.name ?? []);
}

export function isRestricted(readers: readonly string[] | undefined): boolean {
  return readers !== undefined && !readers.some((name) => /^all members$/i.test(name));
}

/** Returns the warning about who may read a collection, if it needs one. */
export function accessWarning(readers: readonly string[] | ItemFailure): Finding | undefined {
  if (readers instanceof ItemFailure)
    return warning(
      "readers-unlisted",
      `Guru does not say which groups may read it (${readers.message}). Look in Guru whether it is restricted: everybody who can see the parent page will see it.`,
    );
  if (!isRestricted(readers)) return undefined;
  return warning(
    "restricted-collection",
    `In Guru only ${readers.join(", ") || "its owners"} may read it. Permissions do not carry over: everybody who can ` +
      "see the parent page will see it. Migrate it under a parent that is shared with them alone, with a --state of its own.",
  );
}
