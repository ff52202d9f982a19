// These read Guru's replies in an archive as the extractor reads them from the API.

import type { AccountRecord, CollectionRecord } from "../../archive/format/records.ts";
import type { Person } from "../../core/model/items.ts";
import { type ApiFolder, folderShape, memberShape, parseEach, tagCategoryShape } from "../api/schemas.ts";
import { indexCategories, type TagCategories } from "../api/tags.ts";

export function archivedCategories({ tagCategories }: AccountRecord): TagCategories | undefined {
  return tagCategories && indexCategories(parseEach(tagCategoryShape, tagCategories));
}

export function archivedFolders({ folders }: CollectionRecord): ApiFolder[] {
  return parseEach(folderShape, folders);
}

export function archivedMembers({ groupMembers }: AccountRecord, groupId: string | undefined): Person[] | undefined {
  if (!groupId || !Object.hasOwn(groupMembers, groupId)) return undefined;
  return parseEach(memberShape, groupMembers[groupId]).map(({ id: email, user }) => user ?? { email });
}
