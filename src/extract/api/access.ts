// This reads who may read what in Guru: for holding restricted collections back, and for the sharing checklist.

import type { GuruJson } from "../../archive/format/records.ts";
import { ItemFailure, orFailure } from "../../core/errors.ts";
import { describePerson, isDropped, isFolderInGuru } from "../../core/model/items.ts";
import { type Control, forEachConcurrently } from "../../core/net/concurrency.ts";
import { recordReaders } from "../../plan/admission.ts";
import type { Run } from "../../run.ts";
import type { Group } from "../../state/index.ts";
import { wholeList } from "./beyond-cards.ts";
import { at, type GuruClient, isDenial } from "./client.ts";
import type { Account } from "./collections.ts";
import { grantShape, memberShape, parseEach } from "./schemas.ts";

type Reading = Control & Pick<Run, "state">;

/** A collection whose readers are not known counts as restricted. */
export function isRestricted(
  readers: readonly Group[] | undefined,
  { everybodyId }: Pick<Account, "everybodyId">,
): boolean {
  return !readers?.some(({ id, name }) => /^all members$/i.test(name) || (!!id && id === everybodyId));
}

/** Records who may read each collection. It is asked of all, so that no advice leads to publishing a restricted one. */
export async function readCollectionReaders(context: Reading, guru: GuruClient, account: Account): Promise<void> {
  await forEachConcurrently(context, { workers: 4 }, account.collections, async ({ id }) => {
    const grants = await orFailure(guru.all(at`/collections/${id}/groups`, grantShape));
    // A collection token is not expected to be told, and has its one collection on purpose.
    if (account.limited && isDenial(grants)) return;
    const readers = grants instanceof ItemFailure ? undefined : grants;
    recordReaders(context.state, id, {
      readers,
      readersRefusal: grants instanceof ItemFailure ? grants.message : undefined,
      restricted: isRestricted(readers, account),
    });
  });
}

/** Guru may refuse or fail for all folders alike, so the rest are not asked about after this many failures in a row. */
const FOLDERS_TRIED = 3;

async function readFolderReaders(context: Reading, guru: GuruClient, collectionIds: readonly string[]): Promise<void> {
  const { items, ledger } = context.state;
  let failures = 0;
  for (const collectionId of collectionIds) {
    const folders = items
      .detailedWithin(collectionId)
      .filter((item) => isFolderInGuru(item) && (!item.leftOut || isDropped(item.leftOut)));
    const read = new Map<string, Group[]>();
    await forEachConcurrently(context, { workers: 4 }, folders, async ({ id }) => {
      if (failures >= FOLDERS_TRIED) return;
      const grants = await orFailure(guru.all(at`/folders/${id}/permissions`, grantShape));
      failures = grants instanceof ItemFailure ? failures + 1 : 0;
      if (!(grants instanceof ItemFailure)) read.set(id, grants);
    });
    const granted = folders.flatMap(({ id }) => (read.get(id)?.length ? [[id, read.get(id)]] : []));
    ledger.update(collectionId, {
      folderReaders: Object.fromEntries(granted),
      hasUnreadGrants: read.size < folders.length || undefined,
    });
  }
}

/** Where Guru `listed` no members for a group, they are looked up in the list of all people, which names the groups of each. */
export async function membersOf(
  groupId: string,
  listed: GuruJson[] | ItemFailure,
  everybody: () => Promise<GuruJson[] | ItemFailure> | GuruJson[],
): Promise<GuruJson[] | ItemFailure> {
  if (!(listed instanceof ItemFailure) && listed.length > 0) return listed;
  const all = await everybody();
  const named = (all instanceof ItemFailure ? [] : all).filter((member) =>
    memberShape.parse(member).groups?.some(({ id }) => id === groupId),
  );
  return named.length > 0 ? named : listed;
}

async function readMembers(context: Reading, guru: GuruClient, groupIds: readonly string[]): Promise<void> {
  const members = { ...context.state.settings.get("members") };
  let everybody: Promise<GuruJson[] | ItemFailure> | undefined;
  await forEachConcurrently(context, { workers: 4 }, groupIds, async (id) => {
    const listed = await wholeList(guru, at`/groups/${id}/members`);
    const found = await membersOf(id, listed, () => (everybody ??= wholeList(guru, "/members")));
    if (found instanceof ItemFailure) delete members[id];
    else members[id] = parseEach(memberShape, found).map(({ id: email, user }) => describePerson(user ?? { email }));
  });
  context.state.settings.set("members", members);
}

/** Records the grants on the folders of these collections, and the members of every group that may read any of it. */
export async function readSharing(context: Reading, guru: GuruClient, collectionIds: readonly string[]): Promise<void> {
  await readFolderReaders(context, guru, collectionIds);
  const groups = collectionIds.flatMap((id) => {
    const { readers = [], folderReaders = {} } = context.state.ledger.get(id) ?? {};
    return [...readers, ...Object.values(folderReaders).flat()];
  });
  // The checklist also says with whom to share the parent that a collection waits for.
  const known = context.state.settings.get("members") ?? {};
  const waiting = context.state.ledger.all().flatMap(({ held, readers = [] }) => (held ? readers : []));
  const unread = waiting.filter(({ id = "" }) => !Object.hasOwn(known, id));
  await readMembers(context, guru, [...new Set([...groups, ...unread].flatMap(({ id }) => id ?? []))]);
}
