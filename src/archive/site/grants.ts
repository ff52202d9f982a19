import { z } from "zod";
import { describePerson, type Person } from "../../core/model/items.ts";
import { maybe, parseEach, text, userShape } from "../../extract/api/schemas.ts";
import type { GuruJson } from "../format/records.ts";

const groupShape = maybe(z.object({ id: text, name: text }));

const shape = z.object({
  id: text,
  groupId: text,
  groupName: text,
  group: groupShape,
  userGroup: groupShape,
  user: userShape,
  role: text,
  permissionType: text,
  objectRole: maybe(z.object({ name: text })),
  removed: maybe(z.boolean()),
});

/** A grant lets a group or one person read something. */
export interface Grant {
  name: string;
  role: string;
  groupId?: string | undefined;
  person?: Person | undefined;
}

/** Reads the grants on a collection, folder, private card or Page, which Guru words in four ways. */
export function grantsOf(replies: readonly GuruJson[] | undefined): Grant[] {
  return parseEach(shape, replies)
    .filter(({ removed }) => !removed)
    .map(({ id, groupId, groupName, group, userGroup, user, role, permissionType, objectRole }) => ({
      name: user ? describePerson(user) : (groupName ?? group?.name ?? userGroup?.name ?? id ?? "An unnamed group"),
      role: objectRole?.name ?? role ?? permissionType ?? "",
      groupId: user ? undefined : (groupId ?? group?.id ?? userGroup?.id ?? id),
      person: user,
    }));
}

export function grantNames(replies: readonly GuruJson[] | undefined): string {
  return grantsOf(replies)
    .map(({ name }) => name)
    .join(", ");
}
