import { z } from "zod";
import type { Details, Person } from "../../core/model/items.ts";
import { parseDate } from "../../core/text/dates.ts";

/** Guru leaves out what is unset, and its specification is not exact: only an id is ever relied on. */
export function maybe<T extends z.ZodType>(type: T): z.ZodCatch<z.ZodOptional<T>> {
  return type.optional().catch(undefined);
}

export const text = maybe(z.string());

export const date = text.transform((value) => {
  const parsed = parseDate(value ?? "");
  return "iso" in parsed ? parsed.iso : undefined;
});

export const userShape = maybe(
  z.object({ email: text, firstName: text, lastName: text }).transform(
    ({ email, firstName, lastName }): Person => ({
      name: [firstName, lastName].filter(Boolean).join(" ") || undefined,
      email,
    }),
  ),
);

/** This keeps the fields that it does not know, for the archive. So do the shapes of the account and of a folder. */
export const collectionShape = z.looseObject({
  id: z.string(),
  name: text,
  slug: text,
  description: text,
  homeBoardSlug: text,
  emoji: text,
  collectionType: text,
  collectionTypeDetail: text,
  cards: maybe(z.number()),
});

export const whoamiShape = z.looseObject({
  tokenType: text,
  team: maybe(z.looseObject({ id: text, name: text, allMembersGroupId: text })),
  collection: maybe(collectionShape),
});

export const folderShape = z.looseObject({
  id: z.string(),
  type: text,
  title: text,
  slug: text,
  description: text,
  home: maybe(z.boolean()),
  collection: maybe(z.object({ id: z.string() })),
});

const verifierShape = z.object({ user: userShape, userGroup: maybe(z.object({ name: text })) });

export const cardShape = z.object({
  id: z.string(),
  preferredPhrase: text,
  content: text,
  slug: text,
  collection: maybe(z.object({ id: z.string() })),
  boards: maybe(z.array(folderShape)),
  tags: maybe(z.array(z.object({ id: text, value: text, categoryId: text, categoryName: text }))),
  owner: userShape,
  originalOwner: userShape,
  verifiers: maybe(z.array(verifierShape)),
  verificationState: text,
  verificationType: text,
  verificationInterval: maybe(z.number().positive()),
  dateCreated: date,
  lastModified: date,
  lastViewed: date,
  lastVerified: date,
  nextVerificationDate: date,
  shareStatus: text,
  archived: maybe(z.boolean()),
  cardTemplateId: text,
  attachments: maybe(z.array(z.object({ id: text, link: text, filename: text, size: maybe(z.number()) }))),
});

export const groupShape = z.object({ id: text, name: text });

/** A grant on a collection names its group in two ways, and one on a folder in the second alone. */
export const grantShape = z
  .object({ groupId: text, groupName: text, group: maybe(groupShape), role: text })
  .transform(({ groupId, groupName, group, role }) => ({
    id: groupId ?? group?.id,
    name: groupName ?? group?.name ?? "An unnamed group",
    ...(role === "COLL_ADMIN" && { isOwner: true as const }),
  }));

export const memberShape = z.object({ id: text, user: userShape, groups: maybe(z.array(groupShape)) });

export const statsShape = z.object({ stats: z.object({ "team-card-count": z.object({ count: z.number() }) }) });

export const tagCategoryShape = z.object({
  id: z.string(),
  name: text,
  defaultCategory: maybe(z.boolean()),
  tags: maybe(z.array(z.object({ id: z.string() }))),
});

export const templateShape = cardShape.extend({
  templateTitle: text,
  cardTitle: text,
  description: text,
  jsonContent: text,
  createdBy: userShape,
});

export const replyShape = z.object({
  id: z.string(),
  content: text,
  owner: userShape,
  dateCreated: date,
  deleted: maybe(z.boolean()),
});

export const threadShape = replyShape.extend({
  status: text,
  totalReplies: maybe(z.number()),
  replies: maybe(z.array(replyShape)),
  card: maybe(z.object({ id: z.string() })),
});

export type ApiCollection = z.output<typeof collectionShape>;
export type ApiFolder = z.output<typeof folderShape>;
export type ApiTagCategory = z.output<typeof tagCategoryShape>;
export type ApiTemplate = z.output<typeof templateShape>;
export type ApiThread = z.output<typeof threadShape>;
export type ApiCard = z.output<typeof cardShape>;

export function cardDetails(card: ApiCard): Details {
  const names = (card.attachments ?? []).flatMap(({ id, filename }) => (id && filename ? [[id, filename]] : []));
  const sizes = (card.attachments ?? []).flatMap(({ id, size }) => (id && size ? [[id, size]] : []));
  const hasNoInterval = /^(ABSOLUTE|MANUAL)$/.test(card.verificationType ?? "") || undefined;
  return {
    slug: card.slug,
    owner: card.owner ?? card.originalOwner,
    verifiers: card.verifiers?.flatMap(
      ({ user, userGroup }) => user ?? (userGroup ? { name: userGroup.name, group: true } : []),
    ),
    verification: card.verificationState,
    verificationInterval: hasNoInterval ? undefined : card.verificationInterval,
    hasNoInterval,
    created: card.dateCreated,
    modified: card.lastModified,
    lastViewed: card.lastViewed,
    lastVerified: card.lastVerified,
    nextVerification: card.nextVerificationDate,
    private: card.shareStatus === "PRIVATE" || undefined,
    archived: card.archived || undefined,
    public: card.shareStatus === "PUBLIC" || undefined,
    template: card.cardTemplateId,
    fileSizes: sizes.length > 0 ? Object.fromEntries(sizes) : undefined,
    fileNames: names.length > 0 ? Object.fromEntries(names) : undefined,
  };
}

export function parseEach<T>(shape: z.ZodType<T>, replies: readonly unknown[] = []): T[] {
  return replies.flatMap((reply) => {
    const { data } = shape.safeParse(reply);
    return data === undefined ? [] : [data];
  });
}
