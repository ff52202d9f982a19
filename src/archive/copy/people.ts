import { forEachConcurrently } from "../../core/net/concurrency.ts";
import { quote } from "../../core/text/text.ts";
import { membersOf } from "../../extract/api/access.ts";
import { titleOf, wholeList } from "../../extract/api/beyond-cards.ts";
import { at } from "../../extract/api/client.ts";
import { grantShape } from "../../extract/api/schemas.ts";
import { type ArchiveContext, copyList } from "../context.ts";
import { type AccountRecord, type CollectionRecord, sortedObject } from "../format/records.ts";

type People = Pick<AccountRecord, "groups" | "members" | "groupMembers">;

/** Returns the ids of the groups that may read anything of these collections. */
function grantedGroups(collections: readonly CollectionRecord[]): Map<string, string> {
  const grants = collections.flatMap(({ readers = [], folderReaders }) => [
    ...readers,
    ...Object.values(folderReaders).flat(),
  ]);
  return new Map(grants.map((grant) => grantShape.parse(grant)).flatMap(({ id, name }) => (id ? [[id, name]] : [])));
}

/** Returns the team's people and groups. What Guru does not tell this time stays as an earlier run found it. */
export async function readPeople(
  context: ArchiveContext,
  collections: readonly CollectionRecord[],
  earlier: People | undefined,
): Promise<People> {
  const { guru, gaps } = context;
  const groups =
    (await copyList(context, "/groups", { part: "access", what: "the list of groups" })) ?? earlier?.groups;
  const members =
    (await copyList(context, "/members", { part: "access", what: "the list of people" })) ?? earlier?.members;
  const names = grantedGroups(collections);
  for (const group of groups ?? []) if (typeof group.id === "string") names.set(group.id, titleOf(group));
  const groupMembers = new Map(Object.entries(earlier?.groupMembers ?? {}));
  await forEachConcurrently(context, { label: "Reading groups", workers: 4 }, [...names], async ([id, name]) => {
    const answer = await gaps.ask("groups", () => wholeList(guru, at`/groups/${id}/members`));
    const what = `the members of the group ${quote(name)}`;
    const found = gaps.take({ part: "access", what }, await membersOf(id, answer, () => members ?? []));
    if (found) groupMembers.set(id, found);
  });
  return { groups, members, groupMembers: sortedObject(groupMembers) };
}
