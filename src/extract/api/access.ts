import { type Finding, warning } from "../../core/model/findings.ts";
import type { GuruClient } from "./client.ts";
import { unlessDenied } from "./collections.ts";
import { accessShape } from "./schemas.ts";

/** Returns the groups that may read a collection, or undefined if Guru does not tell this token. */
export async function readersOf(guru: GuruClient, collectionId: string): Promise<string[] | undefined> {
  const grants = await unlessDenied(guru.all(`/collections/${encodeURIComponent(collectionId)}/groups`, accessShape));
  return grants?.flatMap(({ groupName, group }) => groupName ?? group?.name ?? []);
}

export function isRestricted(readers: readonly string[] | undefined): boolean {
  return readers !== undefined && !readers.some((name) => /^all members$/i.test(name));
}

export function restrictedWarning(readers: readonly string[]): Finding {
  return warning(
    "restricted-collection",
    `In Guru only ${readers.join(", ") || "its owners"} may read it. Permissions do not carry over: everybody who can ` +
      "see the parent page will see it. Migrate it under a parent that is shared with them alone, with a --state of its own.",
  );
}
