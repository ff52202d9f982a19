/** Each of these is an object as Guru would send it, with what its own requests give in the fields named here. */
export interface BeyondCardsOfStandIn {
  templates?: ({ id: string } & Record<string, unknown>)[];
  drafts?: ({ id: string } & Record<string, unknown>)[];
  announcements?: ({ alertId: string; receipts?: object[] } & Record<string, unknown>)[];
  pages?: ({ id: string; parentPageId?: string; grants?: object[] } & Record<string, unknown>)[];
}

/** Answers the requests for drafts, announcements and Pages. The lists of Pages lack their content, as Guru's may. */
export function answerBeyondCards(
  { drafts = [], announcements = [], pages = [] }: BeyondCardsOfStandIn,
  [resource, id, part]: readonly string[],
  query: URLSearchParams,
): object | object[] | undefined {
  if (resource === "drafts") return id === "search" ? drafts : drafts.find((draft) => draft.id === id);
  if (resource === "pagedrafts") return [];
  if (resource === "announcements") {
    if (part) return announcements.find(({ alertId }) => alertId === id)?.receipts ?? [];
    return query.get("view")?.endsWith("SENT") ? announcements.map(({ receipts: _, ...sent }) => sent) : [];
  }
  const heads = pages.map(({ jsonContent: _, grants: __, ...head }) => head);
  const below = (parentId: string | undefined): object[] =>
    heads
      .filter(({ parentPageId }) => parentPageId === parentId)
      .map((head) => ({ ...head, subPages: below(head.id) }));
  if (!id) return heads;
  if (id === "nested") return { id: "root", title: "Home", subPages: below(undefined) };
  const { grants = [], ...page } = pages.find((each) => each.id === id) ?? {};
  return "id" in page ? (part ? grants : page) : undefined;
}
