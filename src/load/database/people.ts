import type { UserObjectResponse } from "@notionhq/client";
import { ignoring } from "../../core/errors.ts";
import { foldName } from "../../core/model/choose-collections.ts";
import { type Finding, warning } from "../../core/model/findings.ts";
import { isUuid } from "../../core/model/guru-urls.ts";
import { describePerson } from "../../core/model/items.ts";
import { plural } from "../../core/text/text.ts";
import { readAll } from "../../notion/calls.ts";
import type { Notion } from "../../notion/client.ts";
import { Forbidden, RejectedError } from "../../notion/errors.ts";
import { rowSettingsOf } from "../../plan/database-specs.ts";
import { asDecided } from "../../plan/decided.ts";
import type { Outline } from "../../plan/outline.ts";
import { userIdOf } from "../../plan/row-properties.ts";
import type { StageContext } from "../../run.ts";

async function listUsers(notion: Notion): Promise<UserObjectResponse[] | undefined> {
  const listing = readAll(notion, (client, start_cursor) => client.users.list({ start_cursor }));
  return (await listing.catch(ignoring(Forbidden, RejectedError)))?.filter(({ type }) => type === "person");
}

/** Returns user ids by e-mail address, and by each name that only one user has. */
function indexOf(users: readonly UserObjectResponse[]): Map<string, string> {
  const entries = users.flatMap((user) =>
    [user.type === "person" && user.person.email, user.name].flatMap((key) =>
      key ? [[foldName(key), user.id] as const] : [],
    ),
  );
  const index = new Map(entries);
  for (const [key, id] of entries) if (index.get(key) !== id) index.delete(key);
  return index;
}

/** Warns, for each collection, of the people that its cards name and Notion does not have. */
function reportUnmatched(context: Pick<StageContext, "state" | "options" | "scope">, outline: Outline): void {
  const { state, scope } = context;
  const { notionVerification } = rowSettingsOf(context);
  for (const collectionId of scope.collectionIds) {
    const counts = new Map<string, number>();
    for (const { id } of outline.items.filter(
      (item) => item.unit === collectionId && (outline.databaseKeys.has(item.id) || notionVerification),
    )) {
      const { owner, verifiers = [] } = asDecided(state, state.items.require(id)).details;
      const unmatched = [...(owner ? [owner] : []), ...verifiers].filter((person) => !userIdOf(state, person));
      for (const name of new Set(unmatched.map(describePerson))) counts.set(name, (counts.get(name) ?? 0) + 1);
    }
    const findings = [...counts].map(
      ([name, count]): Finding =>
        warning(
          "person-not-in-notion",
          `${name} owns or verifies ${plural(count, "card")} and is not a user in Notion, so is kept as text. "people" in the config can name somebody in their place.`,
        ),
    );
    state.findings.replace(collectionId, "people", findings);
  }
}

/** Learns who is who in Notion. Where the token may not ask, what an earlier run learnt stays. */
export async function matchPeople(context: StageContext, outline: Outline): Promise<void> {
  const { databases } = context.state;
  const users = await listUsers(context.notion);
  const hasAddresses = users?.some((user) => user.type === "person" && user.person.email);
  const index = users && hasAddresses ? indexOf(users) : new Map(databases.people().map(({ name, id }) => [name, id]));
  if (!users || (users.length > 0 && !hasAddresses)) {
    const advice =
      'Give the connection the capability to read users with their e-mail addresses, or name user ids under "people" in the config.';
    context.findings.push(
      warning(
        "users-unlisted",
        `This Notion token cannot list users by e-mail address, so owners and verifiers are kept as text. ${advice}`,
      ),
    );
  }
  for (const [inGuru, inNotion] of Object.entries(rowSettingsOf(context).people ?? {})) {
    const id = isUuid(inNotion) ? inNotion : index.get(foldName(inNotion));
    if (id) for (const key of [foldName(inGuru), `group ${foldName(inGuru)}`]) index.set(key, id);
    else if (!context.options.dryRun)
      context.findings.push(
        warning("person-not-in-notion", `"people" in the config names ${inNotion}, who is not a known user in Notion.`),
      );
  }
  context.state.transaction(() => {
    databases.setPeople(index);
    // A first dry run knows nobody in Notion.
    if (!context.options.dryRun || index.size > 0) reportUnmatched(context, outline);
  });
}
