// Notion's own owner and verification. Pages in a wiki have them, and so do rows if a person has added them to the database.

import type { PageObjectResponse } from "@notionhq/client";

/** The names of the two properties follow the user's language, and this id does not. */
export const OWNER_ID = "verification_owner";

export interface NotionVerification {
  propertyId: string;
  state: "verified" | "expired" | "unverified";
  verifiedBy: string | undefined;
  /** It is missing where the page has no such property. */
  owners: string[] | undefined;
  /** This stays the same until somebody verifies the page anew or takes that back, also when it expires. */
  mark: string;
}

export const UNVERIFIED_MARK = "unverified";

export function verificationOn({ properties }: Pick<PageObjectResponse, "properties">): NotionVerification | undefined {
  const all = Object.values(properties);
  const [property, owner] = [all.find((each) => each.type === "verification"), all.find(({ id }) => id === OWNER_ID)];
  if (!property) return undefined;
  const { state = "unverified", date, verified_by } = property.verification ?? {};
  const times = [date?.start, date?.end].map((time) => (time ? Math.floor(Date.parse(time) / 60_000) : ""));
  return {
    propertyId: property.id,
    state,
    verifiedBy: verified_by?.id,
    owners: owner?.type === "people" ? owner.people.map(({ id }) => id) : undefined,
    mark: state === "unverified" ? UNVERIFIED_MARK : `verified ${times}`,
  };
}
